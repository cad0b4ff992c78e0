import { readFileSync } from 'node:fs';
import { embed } from '@mailinlay/core';
import { folder, httpServer } from '@mailinlay/testing';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { launchChromium } from '../chromium.js';
import { seenWords } from './seen-words.js';

// Core's unit tests take their answers from these fixtures, and this checks that the answers are Chromium's.

vi.setConfig({ testTimeout: 120_000, hookTimeout: 180_000 });

const FIXTURES = new URL('../../../../packages/core/src/css/fixtures/', import.meta.url);
const read = (name) => Object.entries(JSON.parse(readFileSync(new URL(name, FIXTURES), 'utf8')));

let browser: Browser;
let page: Page;

beforeAll(async () => {
  browser = await launchChromium();
  page = await browser.newPage({ viewport: { width: 1000, height: 1000 } });
});
afterAll(() => browser?.close());

/** Goes to an empty page that has these stylesheets beside it. */
async function visitFolderOf(files) {
  const { url } = await httpServer((request, response) => {
    const css = files[request.url.slice(1)];
    response.writeHead(200, { 'content-type': css ? 'text/css' : 'text/html', 'cache-control': 'no-store' });
    response.end(css);
  });
  await page.goto(url);
}

test.each([...read('winners.json'), ...read('hiding.json')])('%s', async (_, { html, files, seen }) => {
  if (files) await visitFolderOf(files);
  expect((await seenWords(page, html)).join(' ')).toBe(seen);
  if (!files) return;

  // The sheets keep their order, layers and media once they are written into the HTML.
  const email = await embed(html, { baseDir: folder(files), remote: false });
  await page.goto('about:blank');
  expect((await seenWords(page, email.html)).join(' ')).toBe(seen);
});
