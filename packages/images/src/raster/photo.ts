import type { Pixels } from '../encode.js';

// JPEG's faults hide in the grain of a photo, and show beside letters and on plain colour.

const BLOCK = 16;
/** Of 255. A block whose tones span less has no detail to judge by. */
const DETAIL = 24;
/** Of the blocks with detail, up to 60% have a plain ground in a studio photo, and nearly all in a screenshot. */
const DRAWN_SHARE = 0.7;

/** Of 255: the change of tone, within two pixels, at the edge of a letter. */
const EDGE = 64;
const [LINE_HEIGHT, WIDEST_STROKE] = [32, 40];
/** About what two words have, counted in each row of pixels. */
const STROKES_IN_WORDS = 180;

/** It is no drawing or screenshot, and has no words set on it. */
export function isPhoto(pixels: Pixels): boolean {
  return !isDrawn(pixels) && !hasLettering(pixels);
}

/** Most of its detail lies on a plain ground. */
function isDrawn(pixels: Pixels): boolean {
  let [detailed, drawn] = [0, 0];
  for (let top = 0; top + BLOCK <= pixels.raw.height; top += BLOCK) {
    for (let left = 0; left + BLOCK <= pixels.raw.width; left += BLOCK) {
      const tones = tonesIn(pixels, left, top);
      if (tones.findLastIndex(Boolean) - tones.findIndex(Boolean) < DETAIL) continue;
      detailed++;
      if (tones.some((count, tone) => count + (tones[tone + 1] ?? 0) >= BLOCK ** 2 / 4)) drawn++;
    }
  }
  return drawn > detailed * DRAWN_SHARE;
}

/** How many pixels of a block have each tone of grey. */
function tonesIn({ data, raw }: Pixels, left: number, top: number): Uint16Array {
  const counts = new Uint16Array(256);
  for (let y = top; y < top + BLOCK; y++) {
    for (let x = left; x < left + BLOCK; x++) {
      const at = (y * raw.width + x) * raw.channels;
      const tone = ((data[at] ?? 0) + 2 * (data[at + 1] ?? 0) + (data[at + 2] ?? 0)) >> 2;
      counts[tone] = (counts[tone] ?? 0) + 1;
    }
  }
  return counts;
}

/** A line of text is many strokes side by side, a good share of them in one colour. */
function hasLettering(pixels: Pixels): boolean {
  for (let top = 0; top < pixels.raw.height; top += LINE_HEIGHT / 2) {
    const colours = strokeColours(pixels, top);
    const counts = new Map<number, number>();
    for (const colour of colours) counts.set(colour, (counts.get(colour) ?? 0) + 1);
    if (Math.max(...counts.values()) >= Math.max(STROKES_IN_WORDS, colours.length / 6)) return true;
  }
  return false;
}

/** The colour, in 12 bits, halfway between each two sharp edges that are close together in a row. */
function strokeColours({ data, raw: { width, height, channels } }: Pixels, top: number): number[] {
  const colours: number[] = [];
  for (let y = top; y < Math.min(top + LINE_HEIGHT, height); y++) {
    const at = (x: number, channel: number) => data[(y * width + x) * channels + channel] ?? 0;
    const change = (x: number, channel: number) => Math.abs(at(x - 1, channel) - at(x + 1, channel));
    for (let x = 1, lastEdge = -Infinity; x < width - 1; x++) {
      if (Math.max(change(x, 0), change(x, 1), change(x, 2)) < EDGE) continue;
      const middle = (lastEdge + x) >> 1;
      if (x - lastEdge > 1 && x - lastEdge <= WIDEST_STROKE)
        colours.push(((at(middle, 0) >> 4) << 8) | ((at(middle, 1) >> 4) << 4) | (at(middle, 2) >> 4));
      lastEdge = x;
    }
  }
  return colours;
}
