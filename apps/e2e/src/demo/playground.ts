import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { folder } from '@mailinlay/testing';
import type { Browser, FrameLocator, Page } from 'playwright-core';
import { onTestFinished } from 'vitest';
import { openPage } from './open-page.js';

const MAIN = fileURLToPath(new URL('../../../demo/dist/main.js', import.meta.url));

/** Starts the demo as `npm start` does, and reads the addresses that it prints. */
async function startDemo(settings: Record<string, string>) {
  const demo = spawn(process.execPath, [MAIN], {
    env: { ...process.env, ...settings },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exit = once(demo, 'exit');
  const stop = async () => {
    demo.kill();
    await exit;
  };
  onTestFinished(stop);

  let smtpUrl = '';
  for await (const line of createInterface(demo.stdout)) {
    smtpUrl = /smtp:\/\/[\d.:]+/.exec(line)?.[0] ?? smtpUrl;
    if (line.startsWith('Playground: ')) return { url: line.slice('Playground: '.length), smtpUrl, stop };
  }
  throw new Error('The demo ended without printing its address.');
}

/** Starts the demo, and opens its page. */
export async function openPlayground(browser: Browser, width = 1440) {
  const DROP_DIR = folder();
  const { url, smtpUrl, stop } = await startDemo({ PORT: '0', SMTP_PORT: '0', DROP_DIR });
  const page = await openPage(browser, url, { width, height: 900 });
  await page.getByRole('heading', { name: 'Your cabin is booked' }).waitFor();

  async function restart(): Promise<void> {
    await stop();
    await startDemo({ PORT: new URL(url).port, SMTP_PORT: new URL(smtpUrl).port, DROP_DIR });
    await page.reload();
  }
  return { page, smtpUrl, stop, restart };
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

/** The widths of the embedded images in the open message, as Chromium decoded them. A background's hidden `img` is not one. */
export async function shownImages(page: Page): Promise<number[]> {
  const images = mailBody(page).locator('img[src^="data:"]:visible');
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

/** Drops files and folders from the disk, as the browser gets them from a file manager. */
export async function dropPaths(page: Page, files: string[]): Promise<void> {
  const session = await page.context().newCDPSession(page);
  const drag = { x: 300, y: 30, data: { items: [], files, dragOperationsMask: 1 } };
  await session.send('Input.dispatchDragEvent', { type: 'dragEnter', ...drag });
  await page.getByText('Drop images to use them').waitFor();
  // The first one only enters the target that has just appeared.
  for (const type of ['dragOver', 'dragOver', 'drop'] as const)
    await session.send('Input.dispatchDragEvent', { type, ...drag });
}
