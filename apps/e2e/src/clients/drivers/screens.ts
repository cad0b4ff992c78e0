import type { Browser } from 'playwright-core';
import { PNG } from 'pngjs';

const WIDTHS = [700, 360];
const HEIGHT = 300;

/** By the URL that the HTML gives it: a PNG, or the text of a stylesheet. */
export type Files = Readonly<Record<string, Buffer | string>>;

/** Shows HTML on a wide screen and a narrow one. */
export interface Screens {
  pixels(html: string, files: Files): Promise<Buffer>;
  /** Each picture that CSS or `background=` puts on an element once `removed` is gone, with its screen. */
  pictures(html: string, files: Files, removed: Removed): Promise<string[]>;
}

/** Selects the elements that are taken out, and those that lose their `background=`. */
export interface Removed {
  readonly elements?: string;
  readonly backgrounds?: string;
}

/** The screens are frames of one page, because a screenshot can fail just after a navigation or a resize. */
export async function openScreens(browser: Browser): Promise<Screens> {
  const viewport = { width: WIDTHS.reduce((sum, width) => sum + width), height: HEIGHT };
  const page = await browser.newPage({ viewport, offline: true });
  const frames = WIDTHS.map(
    (width) => `<iframe width="${width}" height="${HEIGHT}" style="border:0"></iframe>`,
  );
  await page.setContent(`<body style="margin:0;display:flex">${frames.join('')}`);
  const show = (html: string, files: Files) => page.evaluate(showInFrames, withFiles(html, files));
  return {
    async pixels(html, files) {
      await show(html, files);
      return PNG.sync.read(await page.screenshot()).data;
    },
    async pictures(html, files, removed) {
      await show(html, files);
      return page.evaluate(picturesInFrames, removed);
    },
  };
}

/** Chromium may ask for a background only after the load event, so each file is in the HTML itself. */
function withFiles(source: string, files: Files): string {
  const dataUri = (file: Buffer | string) =>
    typeof file === 'string'
      ? `data:text/css;base64,${btoa(withFiles(file, files))}`
      : `data:image/png;base64,${file.toString('base64')}`;
  return Object.entries(files).reduce(
    (text, [url, file]) => text.replaceAll(url, () => dataUri(file)),
    source,
  );
}

// These are sent to the page as source text, so they can use nothing from outside themselves.

async function showInFrames(html: string) {
  const loads = [...document.querySelectorAll('iframe')].map((frame) => {
    const { document, CSSStyleSheet } = frame.contentWindow as Window & typeof globalThis;
    // Without smoothing, a picture and its copy at twice the density give the same pixels.
    const sheet = new CSSStyleSheet();
    sheet.replaceSync('* { image-rendering: pixelated }');
    document.adoptedStyleSheets = [sheet];
    const loaded = new Promise((resolve) => frame.addEventListener('load', resolve, { once: true }));
    // Unlike srcdoc, this leaves HTML with no doctype in quirks mode.
    document.write(html);
    document.close();
    return loaded;
  });
  await Promise.all(loads);
}

function picturesInFrames({ elements = ':not(*)', backgrounds = ':not(*)' }: Removed): string[] {
  return [...document.querySelectorAll('iframe')].flatMap(({ contentDocument, width }) => {
    const all = (selector: string) => [...(contentDocument?.querySelectorAll(selector) ?? [])];
    for (const element of all(elements)) element.remove();
    for (const element of all(backgrounds)) element.removeAttribute('background');
    return all('*')
      .flatMap((element) => [null, '::before', '::after'].map((part) => getComputedStyle(element, part)))
      .flatMap((style) => `${style.backgroundImage}${style.listStyleImage}`.match(/data:[^"]+/g) ?? [])
      .map((uri) => `${width} ${uri}`);
  });
}
