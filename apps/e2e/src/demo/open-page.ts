import type { Browser, Page, ViewportSize } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';

/** Opens a page for the length of one test. A script error on it fails the test. */
export async function openPage(browser: Browser, url: string, viewport: ViewportSize): Promise<Page> {
  const page = await browser.newPage({ viewport });
  const errors: Error[] = [];
  page.on('pageerror', (error) => errors.push(error));
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  await page.goto(url);
  return page;
}
