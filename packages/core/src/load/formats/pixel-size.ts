import { sniff } from '../../common/media-type.js';

type Size = [width: number, height: number];

export const END_OF_IMAGE = 0xd9;

/** In compressed data, 0xFF is followed by a zero or a restart marker. It may also pad the next marker. */
const isInData = (byte: number) => byte === 0 || byte === 0xff || (byte >= 0xd0 && byte <= 0xd7);
/** SOF0 to SOF15, but for three other markers in that range. */
const isFrameHeader = (marker: number) => marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);

const READERS: Readonly<Record<string, (bytes: Buffer) => Size | undefined>> = {
  png: (bytes) => [bytes.readUInt32BE(16), bytes.readUInt32BE(20)],
  gif: (bytes) => [bytes.readUInt16LE(6), bytes.readUInt16LE(8)],
  // A negative height means that the rows run from the top.
  bmp: (bytes) =>
    bytes[14] === 12
      ? [bytes.readUInt16LE(18), bytes.readUInt16LE(20)]
      : [bytes.readInt32LE(18), Math.abs(bytes.readInt32LE(22))],
  jpg(bytes) {
    for (const { marker, start } of jpegSegments(bytes))
      if (isFrameHeader(marker)) return [bytes.readUInt16BE(start + 7), bytes.readUInt16BE(start + 5)];
    return undefined;
  },
  // RFC 9649 §2.5 to §2.7: lossy, lossless and extended.
  webp(bytes) {
    const form = bytes.toString('latin1', 12, 16);
    if (form === 'VP8 ') return [bytes.readUInt16LE(26) & 0x3fff, bytes.readUInt16LE(28) & 0x3fff];
    if (form === 'VP8X') return [bytes.readUIntLE(24, 3) + 1, bytes.readUIntLE(27, 3) + 1];
    const bits = bytes.readUInt32LE(21);
    return form === 'VP8L' ? [(bits & 0x3fff) + 1, ((bits >> 14) & 0x3fff) + 1] : undefined;
  },
};

/** The size that the header of a PNG, GIF, JPEG, WebP or BMP declares, before any EXIF rotation. */
export function pixelSize(content: Buffer): { width: number; height: number } | undefined {
  try {
    const size = READERS[sniff(content)?.extension ?? '']?.(content);
    return size && { width: size[0], height: size[1] };
  } catch {
    // The bytes end inside the header.
    return undefined;
  }
}

export function isOnePixelImage(content: Buffer): boolean {
  const size = pixelSize(content);
  return size?.width === 1 && size.height === 1;
}

/** The markers of a JPEG (ITU-T T.81 §B.1), up to its end or to the first byte that can be none. */
export function* jpegSegments(bytes: Buffer): Generator<{ marker: number; start: number }> {
  for (let start = bytes.indexOf(0xff, 2); start >= 0; start = bytes.indexOf(0xff, start + 1)) {
    const marker = bytes[start + 1] ?? 0;
    if (isInData(marker)) continue;
    if (marker < 0xc0) return;
    yield { marker, start };
    if (marker === END_OF_IMAGE || start + 4 > bytes.length) return;
    start += 1 + bytes.readUInt16BE(start + 2);
  }
}
