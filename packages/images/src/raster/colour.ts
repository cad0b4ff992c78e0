import { pngChunks } from './metadata.js';

// Besides an ICC profile, a file can say in a few numbers what its colours mean. Browsers follow them, and
// sharp neither follows nor keeps them.

const COLOUR_CHUNK = /^(?:gAMA|cHRM|sRGB|cICP)$/;
/** The signature and IHDR. */
const PNG_HEAD = 33;
/** PNG 3 §11.3.2.5, in hundred-thousandths. */
const SRGB_VALUES: Readonly<Record<string, readonly number[]>> = {
  gAMA: [45_455],
  cHRM: [31_270, 32_900, 64_000, 33_000, 30_000, 60_000, 15_000, 6000],
};
const ROUNDING = 100;

/** PNG 3 §5.6: they count only before the palette and the pixels. */
function colourChunks(png: Buffer): Map<string, Buffer> {
  const found = new Map<string, Buffer>();
  for (const { type, bytes } of pngChunks(png)) {
    if (type === 'PLTE' || type === 'IDAT') break;
    if (COLOUR_CHUNK.test(type) && !found.has(type)) found.set(type, bytes);
  }
  return found;
}

/** The chunks that a new encoding of this PNG must carry to look the same. None if it is sRGB to sharp. */
export function tonesOf(png: Buffer, hasProfile: boolean): Buffer[] {
  const chunks = colourChunks(png);
  // PNG 3 §4.3: cICP outranks a profile, and a profile or sRGB outranks the rest.
  if (!chunks.has('cICP') && (hasProfile || chunks.has('sRGB'))) return [];
  return [...chunks].every(([type, bytes]) => saysSrgb(type, bytes)) ? [] : [...chunks.values()];
}

function saysSrgb(type: string, chunk: Buffer): boolean {
  if (type === 'cICP') return chunk.toString('hex', 8, 12) === '010d0001';
  const values = SRGB_VALUES[type] ?? [];
  if (chunk.length < 12 + 4 * values.length) return true;
  return values.every((value, index) => Math.abs(chunk.readUInt32BE(8 + 4 * index) - value) <= ROUNDING);
}

export function withTones(png: Buffer, tones: readonly Buffer[]): Buffer {
  return Buffer.concat([png.subarray(0, PNG_HEAD), ...tones, png.subarray(PNG_HEAD)]);
}

/** ITU-T H.273 §8.1 and §8.2: the code points that are sRGB, close to it, or unspecified. */
const [PLAIN_PRIMARIES, PLAIN_TRANSFERS] = [new Set([1, 2, 5, 6]), new Set([1, 2, 6, 13])];

/** By its `colr` box (ISO 14496-12 §12.1.5). */
export function isWideOrHdr(avif: Buffer): boolean {
  const at = avif.indexOf('colrnclx');
  if (at < 0 || at + 12 > avif.length) return false;
  return !PLAIN_PRIMARIES.has(avif.readUInt16BE(at + 8)) || !PLAIN_TRANSFERS.has(avif.readUInt16BE(at + 10));
}
