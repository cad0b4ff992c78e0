import type { Readable } from 'node:stream';
import type { MimeNode } from '../mime/node.js';
import { Writer } from '../mime/writer.js';
import type { Envelope } from './envelope.js';

export interface Message {
  readonly root: MimeNode;
  /** With Bcc, which the headers leave out. */
  readonly envelope: Envelope;
  /** Exact, before writing. Undefined when an attachment is a stream. */
  readonly size: number | undefined;
  /** Encodes as it is read. */
  stream(): Readable;
  toBuffer(): Promise<Buffer>;
}

// A class, because a getter in an object literal lives in V8's old generation, and would drag each
// message's HTML there with it.
export class LazyMessage implements Message {
  readonly #writer: Writer;
  #size: number | undefined;

  constructor(
    readonly root: MimeNode,
    readonly envelope: Envelope,
  ) {
    this.#writer = new Writer(root);
  }

  get size(): number | undefined {
    this.#size ??= this.#writer.size();
    return this.#size;
  }

  readonly stream = (): Readable => this.#writer.stream();
  readonly toBuffer = async (): Promise<Buffer> => Buffer.concat(await this.stream().toArray());
}
