import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { folder } from '@mailinlay/testing';
import type { Browser, FrameLocator, Page } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';

const MAIN = fileURLToPath(new URL('../../../demo/dist/main.js', import.meta.url));

/** Starts the demo as `npm start` does, and opens its page. A script error on the page fails the test. */
export async function openPlayground(browser: Browser, width = 1440) {
  const demo = spawn(process.execPath, [MAIN], {
    env: { ...process.env, PORT: '0', DROP_DIR: folder() },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exit = once(demo, 'exit');
  const stop = async () => {
    demo.kill();
    await exit;
  };
  const page = await browser.newPage({ viewport: { width, height: 900 } });
  const errors: Error[] = [];
  page.on('pageerror', (error) => errors.push(error));
  onTestFinished(async () => {
    await Promise.all([page.close(), stop()]);
    expect(errors).toEqual([]);
  });

  for await (const line of createInterface(demo.stdout)) {
    if (!line.startsWith('Playground: ')) continue;
    await page.goto(line.slice('Playground: '.length));
    await page.getByRole('heading', { name: 'Your cabin is booked' }).waitFor();
    return { page, stop };
  }
  throw new Error('The demo ended without printing its address.');
}

/** Sends the draft under a new subject, and waits until that message is open. */
export async function send(page: Page, subject: string): Promise<void> {
  await page.getByLabel('Subject').fill(subject);
  await page.getByRole('button', { name: 'Send over SMTP' }).click();
  await page.getByRole('heading', { name: subject, exact: true }).waitFor();
}

/** The body of the open message, which has a frame of its own inside inspect's preview. */
export function mailBody(page: Page): FrameLocator {
  return page.frameLocator('#message iframe').frameLocator('iframe');
}

/** The widths of the embedded images in the open message, as Chromium decoded them. */
export async function shownImages(page: Page): Promise<number[]> {
  const images = mailBody(page).locator('img[src^="data:"]');
  return images.evaluateAll((all: HTMLImageElement[]) => all.map((image) => image.naturalWidth));
}

export async function dropFile(page: Page, name: string, type: string, content: Buffer): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(file.bytes)], file.name, { type: file.type }));
      return transfer;
    },
    { name, type, bytes: [...content] },
  );
  await page.dispatchEvent('body', 'dragenter', { dataTransfer });
  await page.getByText('Drop images to use them').waitFor();
  await page.dispatchEvent('#drop-target', 'drop', { dataTransfer });
}
