const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const EQUALS = 61;
const HEX = Buffer.from('0123456789ABCDEF');
/** RFC 2045 §6.7: 76 characters, of which a soft break takes one. */
const LINE_LENGTH = 75;
const BLOCK_LENGTH = 96 * 1024;

const IS_LITERAL = new Uint8Array(0x10000)
  .fill(1, SPACE, 127)
  .fill(1, TAB, TAB + 1)
  .fill(0, EQUALS, EQUALS + 1);

// Text is read as UTF-16, which Node copies out of a string several times faster than it converts it to UTF-8.
// A block has one code unit of look-ahead. A unit becomes at most nine characters, plus its share of a soft break.
const unitBytes = Buffer.allocUnsafeSlow((BLOCK_LENGTH + 2) * 2);
const units = new DataView(unitBytes.buffer);
const out = Buffer.allocUnsafeSlow(BLOCK_LENGTH * 10);
const outWords = new DataView(out.buffer);
const utf8 = Buffer.alloc(4);

interface Cursor {
  read: number;
  column: number;
}

/** Encodes text as UTF-8, a block at a time. Any line end becomes CRLF. */
export function* encodeQuotedPrintable(text: string): Generator<Buffer> {
  const cursor = { read: 0, column: 0 };
  while (cursor.read < text.length) {
    const length = unitBytes.write(text.slice(cursor.read, cursor.read + BLOCK_LENGTH + 1), 'utf16le') / 2;
    // The end of the text ends a line.
    units.setUint16(length * 2, CR, true);
    yield Buffer.from(out.subarray(0, encodeBlock(Math.min(length, BLOCK_LENGTH), cursor)));
  }
}

function encodeBlock(end: number, cursor: Cursor): number {
  let read = 0;
  let written = 0;
  let lineStart = -cursor.column;
  while (read < end) {
    const unit = unitAt(read);
    const next = unitAt(read + 1);
    if (unit === LF || unit === CR) {
      read += unit === CR && next === LF ? 2 : 1;
      out[written++] = CR;
      out[written++] = LF;
      lineStart = written;
    } else if (written - lineStart >= LINE_LENGTH) {
      lineStart = written = softBreak(written);
    } else if (IS_LITERAL[unit] === 1 && !isAtRisk(unit, next, written === lineStart)) {
      // The hot loop: a run of plain characters, up to the end of the line.
      const stop = Math.min(end, read + LINE_LENGTH - (written - lineStart));
      for (; read + 4 <= stop; read += 4, written += 4) {
        const four = fourPrintable(read);
        if (four === 0) break;
        outWords.setInt32(written, four, true);
      }
      let plain = unitAt(read);
      while (read < stop && IS_LITERAL[plain] === 1) {
        out[written++] = plain;
        plain = unitAt(++read);
      }
      // A space before a line end is taken back, to be escaped.
      if ((plain === LF || plain === CR) && unitAt(read - 1) <= SPACE) {
        read--;
        written--;
      }
    } else {
      const isPair = unit >> 10 === 0x36 && next >> 10 === 0x37;
      const length = toUtf8(isPair ? 0x10000 + ((unit & 0x3ff) << 10) + (next & 0x3ff) : unit);
      read += isPair ? 2 : 1;
      if (written - lineStart + 3 * length > LINE_LENGTH) lineStart = written = softBreak(written);
      for (let index = 0; index < length; index++) {
        out[written++] = EQUALS;
        out[written++] = HEX[(utf8[index] as number) >> 4] as number;
        out[written++] = HEX[(utf8[index] as number) & 15] as number;
      }
    }
  }
  cursor.read += read;
  cursor.column = written - lineStart;
  return written;
}

function unitAt(index: number): number {
  return units.getUint16(index * 2, true);
}

/** Four units as four bytes, if all are printable ASCII other than "=", and otherwise 0. It nearly halves the work. */
function fourPrintable(index: number): number {
  const low = units.getInt32(index * 2, true);
  const high = units.getInt32(index * 2 + 4, true);
  if ((low | high) & 0xff80ff80) return 0;
  const bytes = ((low | (low >> 8)) & 0xffff) | ((high | (high >> 8)) << 16);
  // Each sum sets the top bit of a byte that is of its kind.
  const control = bytes - 0x20202020;
  const equals = (bytes ^ 0x3d3d3d3d) - 0x01010101;
  const del = bytes + 0x01010101;
  return (control | equals | del) & 0x80808080 ? 0 : bytes;
}

/** RFC 2049 §3: relays drop a space at the end of a line, and change a line that starts with "." or "From ". */
function isAtRisk(unit: number, next: number, startsLine: boolean): boolean {
  if (unit <= SPACE) return next === LF || next === CR;
  return startsLine && (unit === 0x2e || (unit === 0x46 && next === 0x72));
}

function softBreak(at: number): number {
  out[at] = EQUALS;
  out[at + 1] = CR;
  out[at + 2] = LF;
  return at + 3;
}

/** RFC 3629 §3. Half a surrogate pair becomes U+FFFD. */
function toUtf8(codePoint: number): number {
  const code = codePoint >> 11 === 0x1b ? 0xfffd : codePoint;
  const length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
  utf8[0] = length === 1 ? code : (0xf00 >> length) | (code >> (6 * (length - 1)));
  for (let index = 1; index < length; index++)
    utf8[index] = 0x80 | ((code >> (6 * (length - 1 - index))) & 0x3f);
  return length;
}
