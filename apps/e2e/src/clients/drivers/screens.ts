import type { Browser } from 'playwright-core';
import { PNG } from 'pngjs';

const WIDTHS = [700, 360];
const HEIGHT = 300;

/** Gives the pixels of some HTML on a wide screen and a narrow one. `images` maps a URL in it to its PNG. */
export type Render = (html: string, images: Readonly<Record<string, Buffer>>) => Promise<Buffer>;

/** The screens are frames of one page, because a screenshot can fail just after a navigation or a resize. */
export async function openScreens(browser: Browser): Promise<Render> {
  const viewport = { width: WIDTHS.reduce((sum, width) => sum + width), height: HEIGHT };
  const page = await browser.newPage({ viewport, offline: true });
  await page.setContent('<body style="margin:0;display:flex">');
  return async (source, images) => {
    // Chromium may ask for a background only after the load event, so each image is in the HTML itself.
    const html = Object.entries(images).reduce(
      (text, [url, png]) => text.replaceAll(url, `data:image/png;base64,${png.toString('base64')}`),
      source,
    );
    await page.evaluate(showInFrames, { html, widths: WIDTHS, height: HEIGHT });
    return PNG.sync.read(await page.screenshot()).data;
  };
}

/** Is sent to the page as source text, so it can use nothing from outside itself. */
async function showInFrames({ html, widths, height }: { html: string; widths: number[]; height: number }) {
  const frames = widths.map((width) =>
    Object.assign(document.createElement('iframe'), { width, height, style: 'border:0' }),
  );
  document.body.replaceChildren(...frames);
  const loads = frames.map((frame) => {
    const { document, CSSStyleSheet } = frame.contentWindow as Window & typeof globalThis;
    // Smoothing would make a clear corner's edge half clear, and that is darker where MJML paints twice.
    const sheet = new CSSStyleSheet();
    sheet.replaceSync('* { image-rendering: pixelated }');
    document.adoptedStyleSheets = [sheet];
    const loaded = new Promise((resolve) => frame.addEventListener('load', resolve));
    // Unlike srcdoc, this leaves HTML with no doctype in quirks mode.
    document.write(html);
    document.close();
    return loaded;
  });
  await Promise.all(loads);
}
