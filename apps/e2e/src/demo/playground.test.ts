import { readFile } from 'node:fs/promises';
import { httpServer, png, treeOf } from '@mailinlay/testing';
import { strToU8, zipSync } from 'fflate';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { launchChromium } from '../chromium.js';
import { dropFile, mailBody, openPlayground, send, shownImages } from './playground.js';

vi.setConfig({ testTimeout: 120_000, hookTimeout: 60_000 });
const soon = <T>(read: () => Promise<T>) => expect.poll(read, { timeout: 30_000 });

let browser: Browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser.close());

test('the three samples are in the inbox, with images, text, tree, source and download', async () => {
  const { page } = await openPlayground(browser);
  const entries = page.getByRole('list', { name: 'Messages' }).getByRole('button');
  for (const [index, images] of [5, 3, 2].entries()) {
    await entries.nth(index).click();
    await soon(async () => (await shownImages(page)).filter(Boolean).length).toBe(images);
  }
  expect(await page.locator('.anatomy .leaf img').count()).toBe(2);
  expect(await page.locator('.leaf', { hasText: 'poster.png' }).innerText()).toMatch(/\d KB/);

  await page.getByRole('tab', { name: 'Text part' }).click();
  expect(await page.getByRole('tabpanel').innerText()).toContain('Midnight in Five-Four');
  await page.getByRole('tab', { name: 'Source' }).click();
  await soon(() => page.getByRole('tabpanel').innerText()).toMatch(
    /multipart\/related.*more lines of base64/s,
  );

  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByText('Download .eml').click(),
  ]);
  expect(download.suggestedFilename()).toMatch(/^your-ticket-.*\.eml$/);
  expect(await treeOf(await readFile(await download.path()))).toBe(
    'related(alternative(text/plain, text/html), image/png, image/png)',
  );
});

test('options change what arrives, and a warning leads to its line', async () => {
  const { page } = await openPlayground(browser);
  await page.getByLabel('Optimise images').uncheck();
  await page.getByLabel('Layout').selectOption('alternative');
  await send(page, 'As it is');
  expect(await page.locator('.multipart').first().getAttribute('data-type')).toBe('multipart/alternative');
  await soon(() => shownImages(page)).toContain(2400);

  await page.getByLabel('MJML', { exact: true }).check();
  await page.getByRole('button', { name: /^line \d+$/ }).click();
  const selected = await page
    .getByLabel('HTML source')
    .evaluate((area: HTMLTextAreaElement) => area.value.slice(area.selectionStart, area.selectionEnd));
  expect(selected).toContain('logo.svg');
});

test('a dropped image goes into each sample, and edits are kept', async () => {
  const { page } = await openPlayground(browser);
  const name = `it's <b>mine #1.png`;
  await dropFile(page, name, 'image/png', png(0x2040e0, 77));
  for (const kind of ['HTML', 'MJML', 'React Email']) {
    await page.getByLabel(kind, { exact: true }).check();
    await page.getByRole('button', { name: `Use ${name}` }).click();
    await send(page, `Mine in ${kind}`);
    expect(await page.locator('.anatomy').innerText()).toContain('77 × 77');
  }
  await page.getByLabel('HTML', { exact: true }).check();
  expect(await page.getByLabel('HTML source').inputValue()).not.toContain('lake.jpg');
  await page.getByText('Restore sample').click();
  expect(await page.getByLabel('HTML source').inputValue()).toContain('lake.jpg');
});

test('the comparison shows three trees, and only ours has no problem', async () => {
  const { page } = await openPlayground(browser);
  await page.getByRole('link', { name: 'Why the tree matters' }).click();
  const column = (name: string) => page.getByRole('article', { name }).innerText();
  expect(await column('Images as attachments')).toMatch(/Error.*multipart\/mixed/s);
  expect(await column('Images, but no text')).toMatch(/\(nothing\).*Warning/s);
  expect(await column('As Mailinlay builds it')).toContain('No problems found');
});

test("a stranger's .eml is checked, stays text, runs nothing and fetches nothing", async () => {
  const { page } = await openPlayground(browser);
  const outside = await httpServer((_, response) => response.end());
  const markup = `<img src=${outside.url}/name>`;
  const eml = `Subject: ${markup}
Content-Type: multipart/mixed; boundary=b

--b
Content-Type: text/html

<p id="word">Quiet</p><script>word.textContent = 'Ran'</script><img src="cid:a@b">
<img src="${outside.url}/pixel"><link rel="stylesheet" href="${outside.url}/sheet">
<a href="${outside.url}/link" target="_self">Away</a>
--b
Content-Type: image/png; name="<i>name.png"
Content-ID: <a@b>
Content-Transfer-Encoding: base64

${png().toString('base64')}
--b--
`;
  await dropFile(page, 'strange.eml', 'message/rfc822', Buffer.from(eml));
  await page.getByRole('heading', { name: markup }).waitFor();
  expect(await page.locator('.anatomy').innerText()).toMatch(/Error.*MIME TREE.*<i>name\.png/s);
  expect(await page.locator('#message iframe').getAttribute('sandbox')).toBe('');
  const frame = mailBody(page);
  expect(await frame.locator('#word').innerText()).toBe('Quiet');
  await frame.getByText('Away').click();
  await send(page, 'Afterwards');
  expect(outside.requests).toEqual([]);
});

test('a dropped zip arrives with its images, once one of its emails is chosen', async () => {
  const { page } = await openPlayground(browser);
  const zip = zipSync({
    'export/<b>spring.html': strToU8('<title>Spring</title><p>Hello</p><img src="images/grün.png" alt="">'),
    'export/autumn.html': strToU8('<title>Autumn</title>'),
    'export/images/grün.png': png(0x20e040, 55),
    '__MACOSX/export/._autumn.html': new Uint8Array(4),
  });
  await dropFile(page, 'export', '', Buffer.from(zip));
  await page.getByRole('alert').filter({ hasText: 'holds 2 emails' }).waitFor();
  await page.getByRole('button', { name: 'export/<b>spring.html' }).click();
  await page.getByRole('heading', { name: 'Spring' }).waitFor();
  await soon(() => shownImages(page)).toEqual([55]);
  expect(await page.locator('.anatomy').innerText()).toMatch(/No warnings.*No problems found/s);
});

test('a dropped .eml that has problems can be repaired', async () => {
  const { page } = await openPlayground(browser);
  const eml = `From: jo@example.com
Subject: Broken
Content-Type: multipart/mixed; boundary=b

--b
Content-Type: text/html

<p>Hello</p><img src="cid:a@b" alt="">
--b
Content-Type: image/png
Content-ID: <a@b>
Content-Transfer-Encoding: base64

${png(0x2040e0, 66).toString('base64')}
--b--
`;
  const repair = page.getByRole('button', { name: 'Repair this message' });
  expect(await repair.count()).toBe(0);
  await dropFile(page, 'broken.eml', 'message/rfc822', Buffer.from(eml));
  await repair.click();
  await page.getByRole('button', { name: /Broken Repaired/ }).waitFor();
  expect(await page.locator('.anatomy').innerText()).toMatch(/multipart\/related.*No problems found/s);
  await soon(() => shownImages(page)).toEqual([66]);
  expect(await repair.count()).toBe(0);
});

test('it works by keyboard alone', async () => {
  const { page } = await openPlayground(browser);
  const tabTo = async (selector: string) => {
    for (let presses = 0; presses < 40; presses++) {
      await page.keyboard.press('Tab');
      if (await page.locator(`${selector}:focus`).count()) return;
    }
    throw new Error(`Tab does not reach ${selector}.`);
  };
  await tabTo('[name=kind]');
  await page.keyboard.press('ArrowRight');
  await tabTo('#subject');
  await page.keyboard.type('Typed');
  await tabTo('#source');
  await page.keyboard.press('Control+Enter');
  await page.getByRole('heading', { name: 'Typed' }).waitFor();
  await tabTo('#send');
  await tabTo('#messages button');
  await tabTo('[role=tab]');
  await page.keyboard.press('ArrowRight');
  expect(await page.getByRole('tabpanel', { name: 'Text part' }).innerText()).toContain('A copper moon');
});

test('it fits a narrow window, and brings what arrived into view', async () => {
  const { page } = await openPlayground(browser, 360);
  const pageWidth = () => page.evaluate(() => document.documentElement.scrollWidth);
  await send(page, 'Long'.repeat(30));
  const top = async () => (await page.getByRole('tablist').boundingBox())?.y;
  await soon(top).toBeLessThan(450);
  expect(await pageWidth()).toBe(360);
  await page.getByRole('link', { name: 'Why the tree matters' }).click();
  await page.getByRole('article', { name: 'As Mailinlay builds it' }).waitFor();
  expect(await pageWidth()).toBe(360);
});

test('empty, busy and error states say what is going on', async () => {
  const { page, stop } = await openPlayground(browser);
  const alert = (text: string | RegExp) => page.getByRole('alert').filter({ hasText: text }).waitFor();
  await page.getByRole('button', { name: 'Clear' }).click();
  await page.getByText('The inbox is empty').waitFor();

  await dropFile(page, 'notes.txt', 'text/plain', Buffer.from('Just some notes'));
  await alert('notes.txt');

  const held = new Promise<() => unknown>((resolve) =>
    page.route('**/api/send', (route) => resolve(() => route.continue()), { times: 1 }),
  );
  await page.getByLabel('HTML source').fill('<p>Hello</p>\n<img src="gone.png">');
  await page.getByRole('button', { name: 'Send over SMTP' }).click();
  await page.getByRole('button', { name: 'Sending…' }).waitFor();
  await (await held)();
  await alert(/FILE_NOT_FOUND.*line 2/);

  await page.getByLabel('React Email').check();
  await page.getByLabel('Props').fill('{ "event": ');
  await page.getByRole('button', { name: 'Send over SMTP' }).click();
  await alert('JSON is not valid');

  await stop();
  await page.getByRole('button', { name: 'Send over SMTP' }).click();
  await alert('The demo does not answer');
});
