import { crc32 } from 'node:zlib';
import { embed } from '@mailinlay/core';
import { folder } from '@mailinlay/testing';
import sharp from 'sharp';
import { expect } from 'vitest';
import { optimizeImages } from './index.js';

export const IMG = '<img src="a">';
export const shownAt = (width) => `<img src="a" width="${width}">`;

/** Sends one image through embed(), and describes the part that comes out. */
export async function optimized(content, html = IMG, options = {}, limits = {}) {
  const baseDir = folder({ a: content, 'a.svg': content });
  const { attachments, warnings } = await embed(html, {
    baseDir,
    limits,
    transform: optimizeImages(options),
  });
  const [part] = attachments;
  const header = await sharp(part.content)
    .metadata()
    .catch(() => ({}));
  return { ...header, ...part, warnings };
}

export async function colourAt(content, left, top, options = {}) {
  const pixel = sharp(content, { ignoreIcc: true, ...options }).extract({ left, top, width: 1, height: 1 });
  return [...(await pixel.toColourspace('srgb').ensureAlpha().raw().toBuffer())];
}

export function expectColour(actual, expected, tolerance = 8) {
  const error = Math.max(...expected.map((value, index) => Math.abs(value - actual[index])));
  expect(error, `${actual} is not ${expected}`).toBeLessThanOrEqual(tolerance);
}

/** Soft shapes with grain, which compress as a photograph does. */
export function photo(width, height, channels = 3) {
  let seed = 1;
  const data = Buffer.alloc(width * height * channels).map((_, index) => {
    const [x, y, channel] = [(index / channels) % width, index / channels / width, index % channels];
    seed = (seed * 48_271) % 2_147_483_647;
    return 120 + 90 * Math.sin(x / (23 + channel * 9)) * Math.cos(y / (41 - channel * 7)) + (seed % 24);
  });
  return sharp(data, { raw: { width, height, channels } });
}

export const flat = (background, width = 64, height = width) =>
  sharp({ create: { width, height, channels: 4, background } });
export const svg = (attributes, body = '<rect width="100%" height="100%" fill="#00f"/>') =>
  `<svg xmlns="http://www.w3.org/2000/svg" ${attributes}>${body}</svg>`;

export function withChunk(image, type, data) {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(type), Buffer.from(data), Buffer.alloc(4)]);
  chunk.writeUInt32BE(data.length);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return Buffer.concat([image.subarray(0, 33), chunk, image.subarray(33)]);
}
