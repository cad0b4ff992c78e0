import { embed } from '@mailinlay/core';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { documented } from './documented.js';
import { startEvolution } from './drivers/evolution.js';
import { startRoundcube } from './drivers/roundcube.js';
import { startThunderbird } from './drivers/thunderbird.js';
import { assets, BLUE, GREEN, RED } from './samples/assets.js';
import { CONTROLS, MESSAGES, write } from './samples/messages.js';
import { REFERENCES } from './samples/references.js';
import { verdict } from './verdict.js';

vi.setConfig({ testTimeout: 240_000, hookTimeout: 300_000 });

const MODES = { both: ['compatible', 'self-contained'], any: ['compatible', 'self-contained', 'all'] };

/** By the heading of their column on the page. */
const STARTERS = {
  Thunderbird: startThunderbird,
  'Thunderbird, dark': () => startThunderbird({ isDark: true }),
  Roundcube: startRoundcube,
  Evolution: startEvolution,
};

const clients = new Map();
beforeAll(async () => {
  for (const [name, start] of Object.entries(STARTERS)) {
    clients.set(name, await start());
    console.info(name, clients.get(name).version);
  }
});
afterAll(() => Promise.all([...clients.values()].map((client) => client.close())));

/** Opens the message in each client that has a cell in the row. */
async function expectCells(row, message, colours) {
  const cells = Object.entries(row).filter(([column, cell]) => column in STARTERS && cell);
  const seen = cells.map(async ([name]) => [name, verdict(await clients.get(name).open(message), colours)]);
  expect(cells.length).toBeGreaterThanOrEqual(3);
  expect.soft(await Promise.all(seen)).toEqual(cells);
}

describe.each([
  ['Whole messages', MESSAGES],
  ['Controls', CONTROLS],
])('%s', (heading, samples) => {
  const rows = documented(heading);

  test('the page has a row for each', () => {
    expect(rows.map((row) => row.Message)).toEqual(Object.keys(samples));
  });

  test.each(rows.map((row) => [row.Message, row]))('%s', async (name, row) => {
    await expectCells(row, await samples[name](await assets()), [RED, GREEN, BLUE]);
  });
});

describe('References', () => {
  const rows = [...documented('Backgrounds'), ...documented('Other references')];

  test('the page has a row for each', () => {
    expect(new Set(rows.map((row) => row.Reference))).toEqual(new Set(Object.keys(REFERENCES)));
  });

  test.each(rows.map((row) => [row.Reference, row.Mode, row]))('%s (%s)', async (name, modes, row) => {
    const { cdn, options } = await assets();
    const opened = new Set();
    for (const mode of MODES[modes] ?? [modes]) {
      const email = await embed(REFERENCES[name](cdn), { ...options, mode });
      expect.soft(email.warnings.map(({ code }) => `\`${code}\``).join(', '), mode).toBe(row.Warning);
      // A cid is a hash of its part, so modes that give equal HTML give equal messages.
      if (opened.has(email.html)) continue;
      opened.add(email.html);
      await expectCells(row, await write(email), [RED]);
    }
  });
});
