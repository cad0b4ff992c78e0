import { embed } from '@mailinlay/core';
import Handlebars from 'handlebars';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { launchChromium } from '../chromium.js';
import { seenWords } from './seen-words.js';
import { CODE, newsletter, RECEIPT, TEMPLATES, welcome } from './templates.js';

vi.setConfig({ testTimeout: 120_000, hookTimeout: 180_000 });

const textOf = async (html: string) => (await embed(html, { remote: false })).text ?? '';

let browser: Browser;
let page: Page;

beforeAll(async () => {
  browser = await launchChromium();
  page = await browser.newPage({ viewport: { width: 1000, height: 4000 } });
  await page.route('**', (route) => route.abort());
});
afterAll(() => browser?.close());

test.each(Object.entries(TEMPLATES))(
  'has the words that Chromium shows, and no others: %s',
  async (_, make) => {
    // An address and an `alt` are in the text without being drawn.
    const html = (await make()).replace(/\s(?:href|alt)="[^"]*"/g, '');
    const seen = await seenWords(page, html);
    expect(seen.length).toBeGreaterThan(5);
    expect((await textOf(html)).match(/[\p{L}\p{N}]+/gu)).toEqual(seen);
  },
);

test('a template that is embedded once gives a text that Handlebars fills in', async () => {
  const lines = [
    { item: 'Assam', note: 'loose', charge: '$8' },
    { item: 'Mug', refund: '$5' },
  ];
  const fill = Handlebars.compile(await textOf(RECEIPT), { noEscape: true });
  expect(fill({ name: 'Jo', lines, total: '$3', url: 'https://tea.example/?o=1&k=2' })).toBe(`Thank you, Jo

Harbour Tea
4 Quay Lane

Item | Charge | Refund
Assam (loose) | $8 |${' '}
Mug |  | $5
Total |  | $3

Kettles are ~~$40~~ $19.99 this week.

See your order (https://tea.example/?o=1&k=2)`);
});

test("React Email's code can be pasted, and its rows make a table", async () => {
  expect(await textOf(await welcome())).toBe(`Run npm start and paste this:

${CODE}

Plan    | Seats | Price
Team    |     5 |   $40
Support |       |    $9

Get started (https://keys.example/start)`);
});

test('MJML reads column by column', async () => {
  expect(
    await textOf(await newsletter()),
  ).toBe(`Walks (https://walks.example/) Maps (https://walks.example/maps)

The ridge

Steep at first, then level.

- Boots
- Water

Join us (https://walks.example/join)

Walk  | Miles
Ridge |     9
Marsh |    12

Blog (https://walks.example/blog)`);
});
