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

const MODES = ['compatible', 'self-contained', 'all'];

/** In the order of the page's columns. */
const STARTERS = { Thunderbird: startThunderbird, Roundcube: startRoundcube, Evolution: startEvolution };

const clients = [];
beforeAll(async () => {
  for (const [name, start] of Object.entries(STARTERS)) {
    clients.push(await start());
    console.info(name, clients.at(-1).version);
  }
});
afterAll(() => Promise.all(clients.map((client) => client.close())));

function verdicts(message, colours) {
  return Promise.all(clients.map(async (client) => verdict(await client.open(message), colours)));
}

describe.each([
  ['Whole messages', MESSAGES],
  ['Controls', CONTROLS],
])('%s', (heading, samples) => {
  const rows = documented(heading);

  test('the page has a row for each', () => {
    expect(rows.map(([name]) => name)).toEqual(Object.keys(samples));
  });

  test.each(rows)('%s', async (name, ...expected) => {
    const message = await samples[name](await assets());
    expect(await verdicts(message, [RED, GREEN, BLUE])).toEqual(expected);
  });
});

describe('References', () => {
  const rows = [...documented('Backgrounds'), ...documented('Other references')];
  const modesIn = (cell) => (cell === 'any' ? MODES : cell.split(', '));

  test('the page has a row for each, in each mode', () => {
    const listed = rows.flatMap(([name, modes]) => modesIn(modes).map((mode) => `${name}: ${mode}`));
    const all = Object.keys(REFERENCES).flatMap((name) => MODES.map((mode) => `${name}: ${mode}`));
    expect(listed.toSorted()).toEqual(all.toSorted());
  });

  test.each(rows)('%s (%s)', async (name, modes, ...expected) => {
    const warning = expected.pop();
    const { cdn, options } = await assets();
    const opened = new Set();
    for (const mode of modesIn(modes)) {
      const email = await embed(REFERENCES[name](cdn), { ...options, mode });
      expect.soft(email.warnings.map(({ code }) => `\`${code}\``).join(', '), mode).toBe(warning);
      // A cid is a hash of its part, so modes that give equal HTML give equal messages.
      if (opened.has(email.html)) continue;
      opened.add(email.html);
      expect.soft(await verdicts(await write(email), [RED]), mode).toEqual(expected);
    }
  });
});
