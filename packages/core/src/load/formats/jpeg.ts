export const END_OF_IMAGE = 0xd9;

/** In compressed data, 0xFF is followed by a zero or a restart marker. It may also pad the next marker. */
const isInData = (byte: number) => byte === 0 || byte === 0xff || (byte >= 0xd0 && byte <= 0xd7);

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
