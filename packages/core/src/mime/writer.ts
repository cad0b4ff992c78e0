import { Readable } from 'node:stream';
import { base64Size, encodeBase64, sharedBase64 } from './base64.js';
import { fold } from './header-syntax.js';
import type { Body, MimeNode } from './node.js';
import { encodeQuotedPrintable } from './quoted-printable.js';
import { closeStream, Sources } from './sources.js';

const CHUNK_BYTES = 256 * 1024;

/** Headers and delimiters as text, between the bodies that are encoded when their turn comes. */
type Piece = string | Body;

/** Turns a tree into bytes. */
export class Writer {
  readonly #pieces: Piece[] = [];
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
    this.#addText(`${node.headers.map(fold).join('')}\r\n`);
    if ('body' in node) {
      this.#pieces.push(node.body);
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
    const last = this.#pieces.at(-1);
    if (typeof last === 'string') this.#pieces[this.#pieces.length - 1] = last + text;
    else this.#pieces.push(text);
  }

  size(): number | undefined {
    let size = 0;
    for (const piece of this.#pieces) {
      if (typeof piece === 'string') size += piece.length;
      else if (piece.encoding === '7bit') size += piece.content.length;
      else if (piece.encoding === 'base64')
        size += base64Size(this.#sources.sizeOf(piece.content) ?? Number.NaN);
      else for (const block of encodeQuotedPrintable(piece.content)) size += block.length;
    }
    return Number.isNaN(size) ? undefined : size;
  }

  stream(): Readable {
    const contents = this.#pieces.flatMap((piece) =>
      typeof piece !== 'string' && piece.encoding === 'base64' ? [piece.content] : [],
    );
    const chunks = this.#chunks(() => this.#sources.claim(contents));

    return new Readable({
      read() {
        chunks.next().then(
          ({ value }) => this.push(value ?? null),
          (error) => this.destroy(error),
        );
      },
      destroy(error, callback) {
        // A stalled source holds the generator up, so it is closed from outside and not waited for.
        contents.forEach(closeStream);
        chunks.return(undefined).catch(() => {});
        callback(error);
      },
    });
  }

  async *#chunks(prepare: () => Promise<void>): AsyncGenerator<Buffer, undefined> {
    await prepare();
    for (const piece of this.#pieces) {
      if (typeof piece === 'string') yield Buffer.from(piece, 'latin1');
      else if (piece.encoding === 'quoted-printable') yield* encodeQuotedPrintable(piece.content);
      else {
        const { encoding, content } = piece;
        const ready = encoding === '7bit' ? content : content instanceof Uint8Array && sharedBase64(content);
        if (!ready) yield* encodeBase64(this.#sources.read(content));
        else
          for (let at = 0; at < ready.length; at += CHUNK_BYTES) yield ready.subarray(at, at + CHUNK_BYTES);
      }
    }
  }
}
