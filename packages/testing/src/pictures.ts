import { createHash } from 'node:crypto';
import { PNG } from 'pngjs';

/** A PNG of one colour, such as `0xe01010`. */
export function png(colour = 0xe01010, width = 8, height = width): Buffer {
  const image = new PNG({ width, height });
  image.data.fill(Buffer.from([colour >> 16, (colour >> 8) & 255, colour & 255, 255]));
  return PNG.sync.write(image);
}

export function cidOf(content: Uint8Array | string): string {
  return `${createHash('sha256').update(content).digest('hex').slice(0, 32)}@inline`;
}
