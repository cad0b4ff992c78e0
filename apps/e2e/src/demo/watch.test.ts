import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { folder, httpServer, png } from '@mailinlay/testing';
import type { Browser } from 'playwright-core';
import { PNG } from 'pngjs';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { launchChromium } from '../chromium.js';
import { openPage } from './open-page.js';

const BIN = fileURLToPath(new URL('../../../../packages/cli/bin.js', import.meta.url));

vi.setConfig({ testTimeout: 120_000, hookTimeout: 60_000 });
const soon = <T>(read: () => Promise<T>) => expect.poll(read, { timeout: 30_000 });

let browser: Browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser.close());

async function startWatch(cwd: string, port: string) {
  const child = spawn(
    process.execPath,
    [BIN, 'preview', 'a.html', '--watch', '--no-remote', '--port', port],
    { cwd },
  );
  const exit = once(child, 'exit');
  const stop = async () => {
    child.kill();
    await exit;
  };
  onTestFinished(stop);
  const [url = ''] = /http:\S+/.exec(String(await once(child.stdout, 'data'))) ?? [];
  return { url, stop };
}

async function openWatch(files: Record<string, string | Buffer>, width = 1280) {
  const cwd = folder(files);
  const { url, stop } = await startWatch(cwd, '0');
  const page = await openPage(browser, url, { width, height: 800 });
  const mail = page.frameLocator('iframe').frameLocator('iframe');
  const save = (name: string, content: string | Buffer) => writeFileSync(join(cwd, name), content);
  return { page, mail, save, stop, restart: () => startWatch(cwd, new URL(url).port) };
}

test('shows the message, its text, weight and faults, and follows each save', async () => {
  const { page, mail, save } = await openWatch({ 'a.html': '<p>Hello</p>\n<img src="a.png" alt="">' });
  await page.getByText('a.html:2').waitFor();
  expect(await page.getByRole('status').innerText()).toBe('1 error, 0 warnings');

  save('a.png', png(0xff0000, 40));
  await page.getByText('No problems found').waitFor();
  await soon(() => mail.locator('img').evaluate((image: HTMLImageElement) => image.naturalWidth)).toBe(40);
  expect(await page.locator('body').innerText()).toMatch(/B of HTML and 1 embedded part.*a\.png/s);

  await page.getByRole('tab', { name: 'Text part' }).click();
  save('a.html', '<p>Goodbye</p>');
  await soon(() => page.getByRole('tabpanel').innerText()).toContain('Goodbye');
});

test('keeps the last message in view after an error, and outlives a restart', async () => {
  const { page, mail, save, stop, restart } = await openWatch({ 'a.html': '<p>Hello</p>' }, 360);
  await mail.getByText('Hello').waitFor();
  save('a.html', '');
  const error = page.getByText('EMPTY_HTML');
  await error.waitFor();
  await mail.getByText('Hello').waitFor();
  expect((await error.boundingBox())?.y).toBeLessThan(400);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);

  await stop();
  await page.getByText('The watch has stopped').waitFor();
  save('a.html', '<p>Back</p>');
  await restart();
  await mail.getByText('Back').waitFor();
});

test('the mail runs no script and fetches nothing, and its words stay text', async () => {
  const { url, requests } = await httpServer((_, response) => response.end(png()));
  const { page, mail } = await openWatch({
    'a.html': `<title>&lt;u>Subject</title><link rel="stylesheet" href="${url}/a.css"><p id="words">Safe</p>
      <script>words.textContent = 'Ran'</script><img src="${url}/a.png" onerror="words.textContent = 'Ran'">
      <iframe src="${url}/frame"></iframe><img src="&lt;u>gone.png">`,
  });
  await page.getByText('"<u>gone.png"').waitFor();
  await page.frameLocator('iframe').getByText('<u>Subject').waitFor();
  await soon(() => mail.locator('body').evaluate(() => document.readyState)).toBe('complete');
  expect(await mail.locator('body').evaluate(() => origin)).toBe('null');
  expect([await mail.locator('#words').innerText(), requests]).toEqual(['Safe', []]);
});

test('in a browser, each tile of selftest is green and as wide as its bar', async () => {
  const eml = execFileSync(process.execPath, [BIN, 'selftest', '-o', '-'], { stdio: 'pipe' });
  const page = await browser.newPage({ viewport: { width: 360, height: 5000 } });
  onTestFinished(() => page.close());
  await page.setContent(String(execFileSync(process.execPath, [BIN, 'preview', '-'], { input: eml })));
  // The sandboxed frame may be painted after the page has loaded. Tile 17 is VML, for Outlook alone.
  await soon(async () => tileWidths(await page.screenshot())).toEqual([...Array(16).fill(160), 0, 160]);
});

/** How wide the green is above each blue bar. */
function tileWidths(screenshot: Buffer): number[] {
  const { width, height, data } = PNG.sync.read(screenshot);
  const colourAt = (x: number, y: number) => {
    const [red = 0, green = 0, blue = 0] = data.subarray((y * width + x) * 4);
    return blue - red > 150 ? 'blue' : green - red > 40 ? 'green' : 'other';
  };
  const rows = Array.from({ length: height }, (_, y) =>
    Array.from({ length: width }, (_, x) => colourAt(x, y)),
  );
  const greenWidth = (y: number) => {
    const row = rows[y] ?? [];
    return row.includes('green') ? row.lastIndexOf('green') - row.indexOf('green') + 1 : 0;
  };
  const isBar = (y: number) => rows[y]?.filter((colour) => colour === 'blue').length === 160;
  const bars = [...rows.keys()].filter((y) => isBar(y) && !isBar(y - 1));
  return bars.map((y) => greenWidth(y - 30));
}
