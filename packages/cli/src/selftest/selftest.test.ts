import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folder, readMail, smtpServer, treeOf } from '@mailinlay/testing';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { mailinlay } from '../command.test.helper.js';
import { HEIGHT, WIDTH } from './tick.js';

const addresses = ['--from', 'me@example.com', '--to', 'me@example.com'];

test('sends one message through the server in SMTP_URL', async () => {
  const { url, inbox } = await smtpServer();
  const args = ['selftest', ...addresses, '--layout', 'alternative'];
  const { status, stderr } = await mailinlay(folder(), args, { env: { SMTP_URL: url } });
  expect([status, stderr, inbox.length]).toEqual([0, expect.stringMatching(/^Sent to me@example.com/), 1]);
  expect(await treeOf(inbox[0].raw)).toMatch(/^alternative\(text\/plain, related\(text\/html, image/);
});

test('with -o it sends nothing, and each picture is a sound image inside the message', async () => {
  const { url, inbox } = await smtpServer();
  const cwd = folder();
  await mailinlay(cwd, ['selftest', ...addresses, '-o', 'a.eml'], { env: { SMTP_URL: url } });
  const { html, attachments } = await readMail(readFileSync(join(cwd, 'a.eml')));
  expect(inbox).toEqual([]);
  expect(html).not.toMatch(/selftest:|https?:\/\/(?!www\.w3\.org\/2000\/svg)/);
  const tiles = new Set(attachments.map(({ filename }) => Number.parseInt(filename, 10)));
  // Tile 7 is an svg element, and 18 a style element.
  expect([...tiles].sort((a, b) => a - b)).toEqual([1, 2, 3, 4, 5, 6, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17]);
  for (const { content } of attachments) {
    const { info } = await sharp(content).raw().toBuffer({ resolveWithObject: true });
    expect(info.width / info.height).toBe(WIDTH / HEIGHT);
  }
});

test.each([
  [[], /--from and --to.*-o FILE/],
  [addresses, /--smtp or SMTP_URL/],
])('%j says what is missing', async (args, expected) => {
  const { status, stdout, stderr } = await mailinlay(folder(), ['selftest', ...args]);
  expect([status, stdout, stderr]).toEqual([1, '', expect.stringMatching(expected)]);
});
