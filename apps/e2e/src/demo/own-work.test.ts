import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { folder, png } from '@mailinlay/testing';
import { createTransport } from 'nodemailer';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { launchChromium } from '../chromium.js';
import { dropFile, dropPaths, openPlayground, send, shownImages } from './playground.js';

vi.setConfig({ testTimeout: 120_000, hookTimeout: 60_000 });
const soon = <T>(read: () => Promise<T>) => expect.poll(read, { timeout: 30_000 });
const click = (page: Page, name: string | RegExp) => page.getByRole('button', { name }).click();
const alerts = async (page: Page) => (await page.getByRole('alert').allInnerTexts()).join('\n');

let browser: Browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser.close());

test('after a restart, the address, the inbox, the draft and its images are the same', async () => {
  const { page, smtpUrl, restart } = await openPlayground(browser);
  const inbox = () => page.getByRole('list', { name: 'Messages' }).getByRole('button').allInnerTexts();
  const mail = { from: 'a@example.com', to: 'b@example.com', text: 'Hello' };
  await createTransport(smtpUrl).sendMail({ ...mail, subject: 'From my app' });
  await page.getByLabel('HTML source').fill('<p>Mine</p><img src="hero.png" alt="">');
  await page.getByLabel('Layout').selectOption('alternative');
  await dropFile(page, 'hero.png', 'image/png', png(0x2040e0, 77));
  await page.getByRole('button', { name: 'Use hero.png' }).waitFor();
  await send(page, 'My draft');
  await soon(inbox).toHaveLength(5);
  const before = await inbox();

  await restart();
  await soon(inbox).toEqual(before);
  expect(await page.locator('#smtp-url').innerText()).toBe(smtpUrl);
  expect(await page.getByLabel('Subject').inputValue()).toBe('My draft');
  await send(page, 'Again');
  await soon(() => shownImages(page)).toEqual([77]);
  expect(await page.locator('.multipart').first().getAttribute('data-type')).toBe('multipart/alternative');
});

test('pasted HTML names the images that it lacks, finds them once added, and loses no text', async () => {
  const { page } = await openPlayground(browser);
  const source = page.getByLabel('HTML source');
  const html = '<body>\n<img src="images/hero.png" width="600">\n<img src="logo.svg" alt="">\n</body>';
  await source.fill(html);
  await click(page, 'Send over SMTP');
  await soon(() => alerts(page)).toMatch(/Add images.*images\/hero\.png line 2.*logo\.svg line 3/s);
  await click(page, 'line 2');

  const svg =
    '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><rect width="9" height="9"/></svg>';
  const files = folder({ 'bad.png': 'text', 'hero.png': png(0x2040e0, 77), 'logo.svg': svg });
  await dropPaths(
    page,
    ['bad.png', 'hero.png', 'logo.svg'].map((name) => join(files, name)),
  );
  await click(page, 'Use logo.svg');
  expect(await alerts(page)).toMatch(/bad\.png.*not an image/s);
  expect(await source.inputValue()).toBe(html.replace('600">', '600"><img src="logo.svg" alt="">'));
  await page.keyboard.press('Control+z');
  expect(await source.inputValue()).toBe(html);
  await send(page, 'Mine');
  await soon(() => shownImages(page)).toEqual([77, expect.any(Number)]);

  await click(page, 'Restore sample');
  await source.press('x');
  await click(page, 'Restore sample');
  await page.reload();
  await click(page, 'Earlier draft');
  await click(page, 'Earlier draft');
  expect(await source.inputValue()).toBe(html);
});

test('a dropped folder opens its email with its files, and what is not taken is named', async () => {
  const { page } = await openPlayground(browser);
  const work = folder({
    'spring/index.mjml': `<mjml><mj-head><mj-title>Spring</mj-title></mj-head><mj-body><mj-section><mj-column>
      <mj-include path="parts/hero.mjml" /></mj-column></mj-section></mj-body></mjml>`,
    'spring/old.html': Buffer.from('<meta charset="windows-1252"><p>Grüße', 'latin1'),
    'spring/parts/hero.mjml': '<mj-image src="../images/hero.png" />',
    'spring/images/hero.png': png(0x20e040, 55),
    'spring/notes.txt': 'Ask about the colours',
  });
  mkdirSync(join(work, 'nothing'));
  await dropPaths(page, [join(work, 'spring'), join(work, 'nothing')]);
  await soon(() => alerts(page)).toMatch(/"nothing" was not taken.*There are 2 emails.*spring\/notes\.txt/s);
  expect((await page.locator('.choices button').allInnerTexts()).sort()).toEqual(['index.mjml', 'old.html']);
  await click(page, 'spring/index.mjml');
  await soon(() => page.getByLabel('Subject').inputValue()).toBe('Spring');
  await send(page, 'Spring');
  await soon(() => shownImages(page)).toEqual([55]);
  await click(page, 'Remove all');
  await soon(() => page.locator('#uploads li').count()).toBe(0);

  await dropPaths(page, [join(work, 'spring/old.html')]);
  await soon(() => page.getByLabel('HTML source').inputValue()).toContain('Grüße');
});

test('it says what the preview hides, and what a repair could not do', async () => {
  const { page } = await openPlayground(browser);
  const raw = await createTransport({ streamTransport: true, buffer: true }).sendMail({
    from: 'a@example.com',
    subject: 'Broken',
    html: '<p>Hello</p><img src="cid:a@b" alt=""><img src="https://example.com/a.png" alt="">',
    attachments: [{ filename: 'a.png', content: png(), headers: { 'Content-ID': '<a@b>' } }],
  });
  await dropFile(page, 'broken.eml', 'message/rfc822', raw.message as Buffer);
  await page.getByText('This preview shows what the sender meant').waitFor();
  await click(page, 'Repair this message');
  await page.getByRole('button', { name: /Broken Partly repaired/ }).waitFor();
  expect(await page.locator('.anatomy').innerText()).toMatch(
    /downloads nothing.*mailinlay build.*REMOTE_IMAGE/s,
  );
  expect(await page.getByText('This preview shows').count()).toBe(0);
});
