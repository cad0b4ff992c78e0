import { readFileSync, statSync } from 'node:fs';
import { MailinlayError } from '@mailinlay/core';
import { messageOf, type PlacedAttachment } from '@mailinlay/core/internal';

/** Known before a file is read, so that a huge one is refused without filling memory. */
export function sizeOf(attachment: PlacedAttachment): number {
  const content = contentOf(attachment);
  return typeof content === 'string' ? withFile(content, regularSize) : content.length;
}

export function bytesOf(attachment: PlacedAttachment): Buffer {
  const content = contentOf(attachment);
  return typeof content === 'string' ? withFile(content, (path) => readFileSync(path)) : content;
}

/** Bytes, or the path of a file. */
function contentOf({ content }: PlacedAttachment): Buffer | string {
  if (content instanceof Uint8Array) return Buffer.from(content.buffer, content.byteOffset, content.length);
  if (!(Symbol.asyncIterator in content)) return content.path;
  throw new MailinlayError(
    'INVALID_ATTACHMENT',
    "An attachment is a stream, and an HTTP payload needs all its bytes at once. Give a path, or content: await buffer(stream), from 'node:stream/consumers'.",
  );
}

function regularSize(path: string): number {
  const stats = statSync(path);
  if (!stats.isFile()) throw new Error('it is not a regular file');
  return stats.size;
}

function withFile<T>(path: string, read: (path: string) => T): T {
  try {
    return read(path);
  } catch (cause) {
    throw new MailinlayError(
      'ATTACHMENT_UNREADABLE',
      `Cannot attach "${path}" (${messageOf(cause)}). Check its path.`,
      { cause },
    );
  }
}
