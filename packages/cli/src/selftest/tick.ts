// The picture of every tile: a white tick and frame on green. The frame shows when a client crops or repeats it.

import { crc32, deflateSync } from 'node:zlib';

export const WIDTH = 160;
export const HEIGHT = 60;
export const GREEN = '#15803d';

type Point = readonly [x: number, y: number];
type Stroke = { readonly from: Point; readonly to: Point; readonly width: number };

const STROKES: readonly Stroke[] = [
  { from: [64, 31], to: [75, 42], width: 7 },
  { from: [75, 42], to: [97, 19], width: 7 },
  { from: [5, 5], to: [155, 5], width: 2 },
  { from: [155, 5], to: [155, 55], width: 2 },
  { from: [155, 55], to: [5, 55], width: 2 },
  { from: [5, 55], to: [5, 5], width: 2 },
];

/** The steps from a picture's colour to white, which smooth the edges. */
const SHADES = 16;
const PNG_SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');
const BIT_DEPTH = 8;
const INDEXED_COLOUR = 3;

export function tickSvg(): string {
  const lines = STROKES.map(({ from, to, width }) => `<path d="M${from} ${to}" stroke-width="${width}"/>`);
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}"><rect width="${WIDTH}" height="${HEIGHT}" fill="${GREEN}"/><g stroke="#fff" stroke-linecap="round">${lines.join('')}</g></svg>`;
}

/** Equal bytes would be one part, and then one tile could pass on another's account. So each has its `title`. */
export function tickPng(title: string, density = 1): Buffer {
  return png(title, density, GREEN, (point) => shadeAt(point, density));
}

export function blankPng(colour: string): Buffer {
  return png('blank', 1, colour, () => 0);
}

function png(title: string, density: number, colour: string, shadeOf: (pixel: Point) => number): Buffer {
  const [width, height] = [WIDTH * density, HEIGHT * density];
  const header = Buffer.alloc(13);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  header.set([BIT_DEPTH, INDEXED_COLOUR], 8);

  // Each row starts with its filter type, and 0 is none (PNG §7.3).
  const rows = Buffer.alloc((width + 1) * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) rows[y * (width + 1) + 1 + x] = shadeOf([x + 0.5, y + 0.5]);
  }
  return Buffer.concat([
    PNG_SIGNATURE,
    chunk('IHDR', header),
    chunk('PLTE', palette(colour)),
    chunk('tEXt', Buffer.from(`Title\0${title}`, 'latin1')),
    chunk('IDAT', deflateSync(rows)),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

function shadeAt([x, y]: Point, density: number): number {
  const point: Point = [x / density, y / density];
  const depth = Math.max(...STROKES.map((stroke) => stroke.width / 2 - distance(point, stroke)));
  return Math.round(clamp(depth * density + 0.5) * (SHADES - 1));
}

function distance([x, y]: Point, { from: [fromX, fromY], to: [toX, toY] }: Stroke): number {
  const [dx, dy] = [toX - fromX, toY - fromY];
  const along = clamp(((x - fromX) * dx + (y - fromY) * dy) / (dx * dx + dy * dy));
  return Math.hypot(x - fromX - along * dx, y - fromY - along * dy);
}

function clamp(value: number): number {
  return Math.min(1, Math.max(0, value));
}

function palette(colour: string): Buffer {
  const channels = [...Buffer.from(colour.slice(1), 'hex')];
  const colours = Array.from({ length: SHADES }, (_, shade) =>
    channels.map((channel) => Math.round(channel + ((255 - channel) * shade) / (SHADES - 1))),
  );
  return Buffer.from(colours.flat());
}

/** PNG §5.3: the length, the type, the data, and a checksum of the last two. */
function chunk(type: string, data: Buffer): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  bytes.writeUInt32BE(data.length, 0);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}
