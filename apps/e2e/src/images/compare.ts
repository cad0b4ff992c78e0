import { optimizeImages } from '@mailinlay/images';
import type { Page } from 'playwright-core';
import sharp from 'sharp';

/** In CSS pixels, on a screen with two pixels to each. */
export const SHOWN_WIDTH = 120;
/** Pixels are compared as the means of squares this wide, as no two programs smooth an edge alike. */
const SQUARE = 6;
/** Of 255. A square that is further off has something else in it. */
const OTHER_CONTENT = 56;
/** Of 255. Many squares that are further off mean another tone. */
const OTHER_TONE = 10;
const MAX_SHARE_OF_OTHER_TONE = 0.08;

export interface Image {
  readonly content: Buffer;
  readonly contentType: string;
  /** The `height` of its <img>, if that has one. */
  readonly displayHeight?: number;
}

/** What `optimizeImages()` sends for an image, and what it says. */
export async function optimize(image: Image): Promise<{ sent: Image; warnings: string[] }> {
  const warnings: string[] = [];
  const context = {
    signal: new AbortController().signal,
    warn: ({ message }: { message: string }) => void warnings.push(message),
  };
  const bytes = await optimizeImages()({ ...image, displayWidth: SHOWN_WIDTH, keepSize: false }, context);
  if (!bytes) return { sent: image, warnings };
  const content = Buffer.from(new Uint8Array(bytes));
  const { format } = await sharp(content, { failOn: 'none' }).metadata();
  return { sent: { ...image, content, contentType: `image/${format}` }, warnings };
}

/** Chromium's picture of an image in an <img>, on a colour that shows what is transparent. */
export async function screenshot(
  page: Page,
  { content, contentType, displayHeight }: Image,
): Promise<Buffer> {
  const height = await page.evaluate(
    async (attributes) => {
      const image = Object.assign(new Image(), attributes);
      image.style.cssText = 'position:absolute;left:0;top:0;background:#cdb';
      document.body.replaceChildren(image);
      await image.decode();
      return image.getBoundingClientRect().height;
    },
    {
      src: `data:${contentType};base64,${content.toString('base64')}`,
      width: SHOWN_WIDTH,
      ...(displayHeight && { height: displayHeight }),
    },
  );
  return page.screenshot({
    clip: { x: 0, y: 0, width: SHOWN_WIDTH, height: Math.max(1, Math.round(height)) },
  });
}

/** How two screenshots differ to the eye, or nothing if they do not. */
export async function difference(expected: Buffer, actual: Buffer): Promise<string | undefined> {
  const [a, b] = await Promise.all([squares(expected), squares(actual)]);
  if (Math.abs(a.height - b.height) > 2) return `${b.height} pixels high in place of ${a.height}`;
  const errors = a.means.slice(0, b.means.length).map((colour, square) => {
    return Math.max(...colour.map((value, channel) => Math.abs(value - (b.means[square]?.[channel] ?? 0))));
  });
  const worst = Math.max(...errors);
  if (worst > OTHER_CONTENT) return `a square is off by ${Math.round(worst)}`;
  const share = errors.filter((error) => error > OTHER_TONE).length / errors.length;
  return share > MAX_SHARE_OF_OTHER_TONE ? `${Math.round(share * 100)}% has another tone` : undefined;
}

async function squares(png: Buffer): Promise<{ height: number; means: number[][] }> {
  const { data, info } = await sharp(png).removeAlpha().raw().toBuffer({ resolveWithObject: true });
  const means: number[][] = [];
  for (let top = 0; top + SQUARE <= info.height; top += SQUARE) {
    for (let left = 0; left + SQUARE <= info.width; left += SQUARE) {
      const mean = (channel: number) => {
        let sum = 0;
        for (let y = top; y < top + SQUARE; y++)
          for (let x = left; x < left + SQUARE; x++) sum += data[(y * info.width + x) * 3 + channel] ?? 0;
        return sum / SQUARE ** 2;
      };
      means.push([mean(0), mean(1), mean(2)]);
    }
  }
  return { height: info.height, means };
}
