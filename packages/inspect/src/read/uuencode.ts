/** The names that the encoding goes by in Content-Transfer-Encoding. */
export const UUENCODE = /^(?:x-)?uue(?:ncoded?)?$/;

/** POSIX `uudecode`: each line is a count of bytes, and then six bits in each character. */
export function uudecode(encoded: Buffer): Buffer {
  const text = encoded.toString('latin1');
  const begin = /^begin [0-7]{3,4}\b.*\r?\n/m.exec(text);
  // Short lines can claim more bytes than they hold, so the room is bounded by the input.
  const bytes = Buffer.alloc(text.length * 2 + 1024);
  let length = 0;
  for (const [line] of text.slice(begin ? begin.index + begin[0].length : 0).matchAll(/[^\r\n]+/g)) {
    if (line.trimEnd() === 'end') break;
    // Relays cut trailing spaces, which stand for zero.
    const sixBits = (index: number) => ((line.charCodeAt(index) || 32) - 32) & 63;
    for (let index = 0; index < sixBits(0) && length < bytes.length; index++) {
      const [at, shift] = [1 + Math.floor((index * 4) / 3), ((index % 3) + 1) * 2];
      bytes[length++] = (sixBits(at) << shift) | (sixBits(at + 1) >> (6 - shift));
    }
  }
  return bytes.subarray(0, length);
}
