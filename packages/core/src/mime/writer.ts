import { Readable } from 'node:stream';
import { base64Size, encodeBase64, sharedBase64 } from './base64.js';
import { fold } from './header-syntax.js';
import type { Content, MimeNode } from './node.js';
import { closeStream, Sources } from './sources.js';

const CHUNK_BYTES = 256 * 1024;
const SMALL_BYTES = 32 * 1024;

/** Headers and delimiters as text, bytes that are ready, and contents that are encoded when their turn comes. */
type Piece = string | Buffer | { readonly content: Content };

/** Turns a tree into bytes. */
export class Writer {
  readonly #pieces: Piece[] = [];
  readonly #contents: Content[] = [];
  readonly #sources = new Sources();

  constructor(root: MimeNode) {
    this.#add(root);
    // A message ends in CRLF. A soft break gives text one without changing it (RFC 2045 §6.7).
    const isOpenText =
      'body' in root && typeof root.body.content === 'string' && /[^\r\n]/.test(root.body.content.slice(-1));
    if ('children' in root) this.#addText('\r\n');
    else if (isOpenText) this.#addText('=\r\n');
  }

  #add(node: MimeNode): void {
    for (const header of node.headers) this.#addText(fold(header));
    this.#addText('\r\n');
    if ('body' in node) {
      const { body } = node;
      if (body.encoding === 'quoted-printable') this.#pieces.push(...body.chunks);
      else if (body.encoding !== 'base64') this.#pieces.push(...inChunks(body.content));
      else {
        this.#pieces.push(body);
        if (!(body.content instanceof Uint8Array)) this.#contents.push(body.content);
      }
      return;
    }
    for (const child of node.children) {
      this.#addText(`--${node.boundary}\r\n`);
      this.#add(child);
      // RFC 2046 §5.1.1: the CRLF before a delimiter belongs to the delimiter.
      this.#addText('\r\n');
    }
    this.#addText(`--${node.boundary}--`);
  }

  #addText(text: string): void {
    const last = this.#pieces.length - 1;
    if (typeof this.#pieces[last] === 'string') this.#pieces[last] += text;
    else this.#pieces.push(text);
  }

  size(): number | undefined {
    let size = 0;
    for (const piece of this.#pieces) {
      if (typeof piece === 'string' || piece instanceof Uint8Array) size += piece.length;
      else size += base64Size(this.#sources.sizeOf(piece.content) ?? Number.NaN);
    }
    return Number.isNaN(size) ? undefined : size;
  }

  stream(): Readable {
    const steps = joinSmall(this.#steps());
    const contents = this.#contents;
    let encoding: AsyncGenerator<Buffer, void> | undefined;

    return new Readable({
      // With no reading ahead, a reader never finds two chunks waiting, which it would join by copying.
      highWaterMark: 0,
      read: function next() {
        if (!encoding) {
          const { value = null } = steps.next();
          if (value === null || value instanceof Uint8Array) return void this.push(value);
          encoding = value;
        }
        encoding.next().then(
          ({ done, value }) => {
            if (!done) return this.push(value);
            encoding = undefined;
            if (!this.destroyed) next.call(this);
          },
          (error) => this.destroy(error),
        );
      },
      destroy(error, callback) {
        // A stalled source holds its encoder up, so it is closed from outside and not waited for.
        contents.forEach(closeStream);
        encoding?.return().catch(() => {});
        callback(error);
      },
    });
  }

  /** Bytes that are at hand, so that most messages never wait for a promise, and work that gives more of them. */
  *#steps(): Generator<Buffer | AsyncGenerator<Buffer, void>, undefined> {
    if (this.#contents.length > 0) yield this.#claim();
    for (const piece of this.#pieces) {
      if (typeof piece === 'string') yield Buffer.from(piece, 'latin1');
      else if (piece instanceof Uint8Array) yield piece;
      else {
        const shared = piece.content instanceof Uint8Array && sharedBase64(piece.content);
        if (shared) yield* inChunks(shared);
        else yield encodeBase64(this.#sources.read(piece.content));
      }
    }
  }

  // biome-ignore lint/correctness/useYield: a step that gives no bytes
  async *#claim(): AsyncGenerator<Buffer, void> {
    await this.#sources.claim(this.#contents);
  }
}

/** Joins the small buffers that stand together, since each chunk costs a write to the socket and that is dearer than a copy. */
export function* joinSmall<Other>(pieces: Iterable<Buffer | Other>): Generator<Buffer | Other, undefined> {
  let held: Buffer[] = [];
  let size = 0;
  for (const piece of pieces) {
    const isSmall = Buffer.isBuffer(piece) && piece.length < SMALL_BYTES;
    if (size >= (isSmall ? CHUNK_BYTES : 1)) {
      yield Buffer.concat(held, size);
      [held, size] = [[], 0];
    }
    if (isSmall) {
      held.push(piece);
      size += piece.length;
    } else yield piece;
  }
  if (size > 0) yield Buffer.concat(held, size);
}

function inChunks(bytes: Buffer): Buffer[] {
  const chunks: Buffer[] = [];
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) chunks.push(bytes.subarray(at, at + CHUNK_BYTES));
  return chunks;
}
