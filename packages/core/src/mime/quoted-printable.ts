const [TAB, LF, CR, SPACE, DOT, EQUALS, F] = [9, 10, 13, 32, 46, 61, 70];
const HEX = Buffer.from('0123456789ABCDEF');
/** RFC 2045 §6.7: 76 characters, of which a soft break takes one. */
const LINE_LENGTH = 75;
const BLOCK_BYTES = 128 * 1024;
const IS_LITERAL = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte === TAB || (byte >= SPACE && byte < 127 && byte !== EQUALS)),
);

// A byte becomes at most three characters, and a soft break adds three to every 24 such bytes.
const scratch = Buffer.allocUnsafeSlow(BLOCK_BYTES * 4);

interface Cursor {
  read: number;
  column: number;
}

/** Encodes text as UTF-8, a block at a time. Any line end becomes CRLF. */
export function* encodeQuotedPrintable(text: string): Generator<Buffer> {
  const bytes = Buffer.from(text);
  const cursor = { read: 0, column: 0 };
  while (cursor.read < bytes.length) yield Buffer.from(scratch.subarray(0, encodeBlock(bytes, cursor)));
}

function encodeBlock(bytes: Buffer, cursor: Cursor): number {
  const out = scratch;
  let { read, column } = cursor;
  let written = 0;
  const end = Math.min(bytes.length, read + BLOCK_BYTES);
  while (read < end) {
    const byte = bytes[read++] as number;
    if (byte === LF || byte === CR) {
      if (byte === CR && bytes[read] === LF) read++;
      out[written++] = CR;
      out[written++] = LF;
      column = 0;
      continue;
    }
    let literal = IS_LITERAL[byte] === 1 && !(byte <= SPACE && endsLine(bytes, read));
    if (column + (literal ? 1 : 3) > LINE_LENGTH) {
      out[written++] = EQUALS;
      out[written++] = CR;
      out[written++] = LF;
      column = 0;
    }
    // RFC 2049 §3: some relays change a line that starts with "." or "From ".
    if (column === 0 && (byte === DOT || (byte === F && bytes[read] === 0x72))) literal = false;
    if (literal) {
      out[written++] = byte;
      column++;
    } else {
      out[written++] = EQUALS;
      out[written++] = HEX[byte >> 4] as number;
      out[written++] = HEX[byte & 15] as number;
      column += 3;
    }
  }
  cursor.read = read;
  cursor.column = column;
  return written;
}

function endsLine(bytes: Buffer, index: number): boolean {
  return index === bytes.length || bytes[index] === LF || bytes[index] === CR;
}
