// RFC 2045 §6.8: lines of 76 characters, which hold 57 bytes each. Every line ends in CRLF.
const LINE_BYTES = 57;
const LINE_LENGTH = 76;
const BLOCK_BYTES = LINE_BYTES * 1024;

const remembered = new WeakMap<Uint8Array, Buffer | undefined>();

export function base64Size(bytes: number): number {
  return Math.ceil(bytes / 3) * 4 + Math.ceil(bytes / LINE_BYTES) * 2;
}

/** Declares that these bytes never change, so that all messages can share one encoding of them. */
export function encodeOnce(content: Buffer): void {
  if (!remembered.has(content)) remembered.set(content, undefined);
}

/** The shared encoding of bytes that were given to `encodeOnce`. */
export function sharedBase64(content: Uint8Array): Buffer | undefined {
  let encoded = remembered.get(content);
  if (encoded || !remembered.has(content)) return encoded;
  // Not from Node's pool, where a small buffer would keep a whole slab alive.
  encoded = Buffer.allocUnsafeSlow(base64Size(content.length));
  let offset = 0;
  for (const block of blocks(content)) offset += writeLines(block, encoded, offset);
  remembered.set(content, encoded);
  return encoded;
}

/** Encodes a block at a time. The output does not depend on how the input is cut. */
export async function* encodeBase64(source: Iterable<Uint8Array> | AsyncIterable<Uint8Array>) {
  let rest = Buffer.alloc(0);
  for await (const chunk of source) {
    for (const block of blocks(chunk)) {
      const bytes = rest.length > 0 ? Buffer.concat([rest, block]) : block;
      const whole = bytes.length - (bytes.length % LINE_BYTES);
      rest = Buffer.from(bytes.subarray(whole));
      if (whole > 0) yield encodeBlock(bytes.subarray(0, whole));
    }
  }
  if (rest.length > 0) yield encodeBlock(rest);
}

function* blocks(bytes: Uint8Array): Generator<Buffer> {
  for (let start = 0; start < bytes.length; start += BLOCK_BYTES) {
    yield Buffer.from(bytes.buffer, bytes.byteOffset + start, Math.min(BLOCK_BYTES, bytes.length - start));
  }
}

export function encodeBlock(block: Buffer): Buffer {
  const encoded = Buffer.allocUnsafe(base64Size(block.length));
  writeLines(block, encoded, 0);
  return encoded;
}

/** Writes the characters at the end of their room, then moves each line forward to fit its CRLF. */
function writeLines(block: Buffer, target: Buffer, offset: number): number {
  const text = block.toString('base64');
  const end = offset + base64Size(block.length);
  target.write(text, end - text.length, 'latin1');
  for (let from = end - text.length, to = offset; from < end; from += LINE_LENGTH) {
    const length = Math.min(LINE_LENGTH, end - from);
    target.copyWithin(to, from, from + length);
    to += length;
    target[to++] = 13;
    target[to++] = 10;
  }
  return end - offset;
}
