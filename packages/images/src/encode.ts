import sharp, { type Raw, type Sharp } from 'sharp';
import { withoutDensity } from './raster/metadata.js';

/** 8-bit sRGB, with or without alpha. They carry no metadata, so none can reach the output. */
export interface Pixels {
  readonly data: Buffer;
  readonly raw: Raw;
}

/** The root mean square error, of 255, up to which 256 colours pass for the original (40 dB). */
const UNSEEN_ERROR = 2.5;
/** Choosing a palette for more takes seconds. */
const MAX_PALETTE_PIXELS = 4_000_000;

export async function decode(image: Sharp, signal?: AbortSignal): Promise<Pixels> {
  signal?.throwIfAborted();
  const { data, info } = await image.toColourspace('srgb').raw().toBuffer({ resolveWithObject: true });
  signal?.throwIfAborted();
  return { data, raw: { width: info.width, height: info.height, channels: info.channels } };
}

export function isOpaque({ data, raw }: Pixels): boolean {
  if (raw.channels < 4) return true;
  for (let index = 3; index < data.length; index += 4) if (data[index] !== 255) return false;
  return true;
}

/** Something shows, and the page shows through it. A spacer has nothing to show. */
export function isCutOut(pixels: Pixels): boolean {
  return !isOpaque(pixels) && pixels.data.some((value, index) => index % 4 === 3 && value > 0);
}

export async function onBackground(pixels: Pixels, background: string | undefined): Promise<Pixels> {
  return background && isCutOut(pixels) ? decode(from(pixels).flatten({ background })) : pixels;
}

/** Colour at half resolution (`isCoarse`) is unseen on a dense image, but blurs red text on one shown 1:1. */
export function toJpeg(pixels: Pixels, quality: number, isCoarse: boolean): Promise<Buffer> {
  const chromaSubsampling = isCoarse && quality < 90 ? '4:2:0' : '4:4:4';
  return from(pixels).jpeg({ quality, mozjpeg: true, chromaSubsampling }).toBuffer();
}

/** With a palette where that is lighter and looks the same, and otherwise exact. */
export async function toPng(pixels: Pixels): Promise<Buffer> {
  return withoutDensity(await lightestPng(pixels));
}

async function lightestPng(pixels: Pixels): Promise<Buffer> {
  const image = isOpaque(pixels) ? from(pixels).removeAlpha() : from(pixels);
  const exact = await image.png({ adaptiveFiltering: true, compressionLevel: 9 }).toBuffer();
  if (pixels.raw.width * pixels.raw.height > MAX_PALETTE_PIXELS) return exact;
  const indexed = await from(pixels).png({ palette: true, effort: 4, compressionLevel: 9 }).toBuffer();
  if (indexed.length >= exact.length) return exact;
  return errorOf(pixels, await decode(sharp(indexed))) <= UNSEEN_ERROR ? indexed : exact;
}

function from({ data, raw }: Pixels): Sharp {
  return sharp(data, { raw, limitInputPixels: false });
}

/** Over the pixels that differ, so that a wide plain margin cannot hide a spoilt picture. */
function errorOf(a: Pixels, b: Pixels): number {
  let [sum, changed] = [0, 0];
  for (let pixel = 0; pixel < a.raw.width * a.raw.height; pixel++) {
    const [alphaA, alphaB] = [sample(a, pixel, 3), sample(b, pixel, 3)];
    let squares = (alphaA - alphaB) ** 2;
    for (let channel = 0; channel < 3; channel++) {
      squares += ((sample(a, pixel, channel) * alphaA - sample(b, pixel, channel) * alphaB) / 255) ** 2;
    }
    sum += squares / 3;
    if (squares > 0) changed++;
  }
  return changed && Math.sqrt(sum / changed);
}

function sample({ data, raw: { channels } }: Pixels, pixel: number, channel: number): number {
  return channel < channels ? (data[pixel * channels + channel] ?? 0) : 255;
}
