import { createReadStream, readFileSync, statSync } from 'node:fs';
import { access, constants } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { MailinlayError, messageOf } from '../common/errors.js';
import type { Content } from './node.js';

type Stream = AsyncIterable<string | Uint8Array> &
  Partial<Pick<Readable, 'on' | 'destroy' | 'readableEnded'>>;
type File = { readonly path: string };

const LARGEST_MESSAGE = 100 * 1024 ** 2;

const claimed = new WeakSet<Stream>();

function isStream(content: unknown): content is AsyncIterable<string | Uint8Array> {
  return typeof content === 'object' && content !== null && Symbol.asyncIterator in content;
}

/** A stream that fails before the message reaches it must not crash the process. Reading it reports the error. */
export function holdErrors(content: unknown): void {
  if (isStream(content)) (content as Stream).on?.('error', () => {});
}

export function closeStream(content: unknown): void {
  if (isStream(content)) (content as Stream).destroy?.();
}

/** The bytes of an attached message, unless it is a stream, or larger than any mailbox takes. */
export function bytesAtHand(content: Content): Buffer | undefined {
  if (isStream(content) || (new Sources().sizeOf(content) ?? Infinity) > LARGEST_MESSAGE) return undefined;
  if (content instanceof Uint8Array) return Buffer.from(content);
  try {
    return readFileSync(content.path);
  } catch (error) {
    throw unreadable(content, error);
  }
}

/** Reads the attachments of one message: bytes, files and streams. */
export class Sources {
  readonly #measured = new Map<File, number>();

  /** The length in bytes, where it can be known without reading. */
  sizeOf(content: Content): number | undefined {
    if (content instanceof Uint8Array) return content.length;
    if (isStream(content)) return undefined;
    try {
      const stats = statSync(content.path);
      if (stats.isDirectory()) throw new Error('it is a folder');
      if (!stats.isFile()) return undefined;
      this.#measured.set(content, stats.size);
      return stats.size;
    } catch (error) {
      throw unreadable(content, error);
    }
  }

  /** Fails before the first byte is written if a source is already known to be unusable. */
  async claim(contents: readonly Content[]): Promise<void> {
    for (const content of contents) {
      if (content instanceof Uint8Array) continue;
      if (!isStream(content)) {
        await access(content.path, constants.R_OK).catch((error) =>
          Promise.reject(unreadable(content, error)),
        );
      } else if (claimed.has(content) || (content as Stream).readableEnded) {
        throw new MailinlayError(
          'STREAM_CONSUMED',
          'An attachment is a stream that has been read already. To write it more than once, give bytes or a path.',
        );
      } else claimed.add(content);
    }
  }

  read(content: Content): Iterable<Uint8Array> | AsyncIterable<Uint8Array> {
    if (content instanceof Uint8Array) return [content];
    return isStream(content) ? bytesOf(content) : this.#readFile(content);
  }

  async *#readFile(file: File): AsyncGenerator<Uint8Array> {
    try {
      // Whole base64 lines, so that the encoder carries nothing over.
      const stream = createReadStream(file.path, { highWaterMark: 57 * 1024 });
      yield* stream;
      if (stream.bytesRead !== (this.#measured.get(file) ?? stream.bytesRead)) {
        throw new Error("it changed after the message's size was taken");
      }
    } catch (error) {
      throw unreadable(file, error);
    }
  }
}

async function* bytesOf(stream: Stream): AsyncGenerator<Uint8Array> {
  // A chunk may end between the two halves of an emoji.
  let half = '';
  for await (const chunk of stream) {
    if (typeof chunk === 'string') {
      const text = half + chunk;
      half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
      yield Buffer.from(text.slice(0, text.length - half.length));
    } else if (chunk instanceof Uint8Array) yield chunk;
    else throw new MailinlayError('INVALID_ATTACHMENT', "An attachment's stream must give strings or bytes.");
  }
  yield Buffer.from(half);
}

function unreadable({ path }: File, cause: unknown): MailinlayError {
  const reason =
    (cause as NodeJS.ErrnoException).code === 'ENOENT' ? 'there is no such file' : messageOf(cause);
  return new MailinlayError('ATTACHMENT_UNREADABLE', `Cannot attach "${path}": ${reason}. Check its path.`, {
    cause,
  });
}
