import { embed } from '@mailinlay/core';
import { describe, expect, test, vi } from 'vitest';
import { documented } from './documented.js';
import { spamRules } from './drivers/spamassassin.js';
import { assets } from './samples/assets.js';
import { MESSAGES, receipt, write } from './samples/messages.js';

vi.setConfig({ testTimeout: 180_000 });

const HARMLESS = documented('SpamAssassin').map((row) => row.Rule.replaceAll('`', ''));

async function complaints(message) {
  const rules = await spamRules(message);
  // Any HTML raises this one, so it proves that the rules were loaded and the body was read.
  expect(rules).toContain('HTML_MESSAGE');
  return rules.filter((rule) => !HARMLESS.includes(rule));
}

describe('SpamAssassin finds no fault with the structure, headers or text part', () => {
  test.each(Object.entries(MESSAGES))('%s', async (_, sample) => {
    expect(await complaints(await sample(await assets()))).toEqual([]);
  });

  test('a long subject and names that are not ASCII', async () => {
    const { cdn, options } = await assets();
    const message = await write(await embed(receipt(cdn), options), {
      from: 'Bücher am Hafen <news@example.com>',
      subject: 'Die Winterliste ist da: Seegeschichten, zwei Atlanten und ein Buch über den Leuchtturm',
    });
    expect(await complaints(message)).toEqual([]);
  });
});

test.each([
  ['no text part', false, 'MIME_HTML_ONLY'],
  ['a stub for a text part', 'Please enable HTML.', 'MPART_ALT_DIFF'],
])('control: %s is noticed', async (_, text, rule) => {
  const { cdn, options } = await assets();
  expect(await complaints(await write(await embed(receipt(cdn), { ...options, text })))).toContain(rule);
});
