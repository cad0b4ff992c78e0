import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MailinlayError } from '@mailinlay/core';
import { type AdapterOptions, cannotRead, redact, withReader } from '@mailinlay/core/internal';

/** Bytes whose format is yet to be judged. */
export interface Bytes {
  /** For messages. It says nothing of the format. */
  readonly name: string;
  readonly content: Buffer;
  /** Absolute, for a file. */
  readonly path?: string;
  /** For a download: its address after redirects, its declared charset, and the host that was typed. */
  readonly url?: URL;
  readonly charset?: string | undefined;
  readonly host?: string;
}

export type Input = Bytes | { readonly name: string; readonly folder: string };

/** Reading stops once it is past this. The reader of each format refuses so much in its own words. */
export const MOST_BYTES = 150 * 1024 ** 2;

/** Reads what was typed: a path, a URL, or `-` for standard input. */
export async function readInput(typed: string, options: AdapterOptions): Promise<Input> {
  if (typed === '-') return { name: 'standard input', content: await collect(process.stdin) };
  if (/^smtps?:\/\//i.test(typed))
    throw new MailinlayError(
      'INVALID_URL',
      'The input is the address of a mail server. Put --smtp before it.',
    );
  if (!isUrl(typed)) return readPath(typed, options);
  const url = URL.parse(typed);
  if (!url)
    throw new MailinlayError('INVALID_URL', 'The input is not a valid URL. Correct its host or port.');
  if (url.protocol === 'file:') return readPath(url, options);
  return { name: redact(url.href), ...(await withReader(options, (reader) => reader.readTypedUrl(url))) };
}

export function isUrl(typed: string): boolean {
  return /^(?:https?|file):\/\//i.test(typed);
}

async function readPath(given: string | URL, { onFile }: AdapterOptions): Promise<Input> {
  let path = String(given);
  try {
    path = given instanceof URL ? fileURLToPath(given) : resolve(given);
    onFile?.(path);
    // An unset shell variable must not stand for the current folder.
    const stats = await stat(given);
    const name = basename(path);
    if (stats.isDirectory()) return { name, folder: path };
    if (!stats.isFile()) throw new Error('it is not a regular file (for a pipe, give - as the input)');
    return { name, path, content: await collect(createReadStream(path)) };
  } catch (cause) {
    throw cannotRead(path, cause);
  }
}

export async function collect(stream: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > MOST_BYTES) break;
  }
  return Buffer.concat(chunks);
}
