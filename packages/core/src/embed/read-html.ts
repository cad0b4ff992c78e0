import { createReadStream, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { onAbort, untilAborted } from '../common/abort.js';
import { formatBytes, MailinlayError, messageOf, redact } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import { isHttp } from '../common/url.js';
import { type Decoded, decodeText, withoutBom } from '../html/decode.js';
import { isNextJsUrl, NEXT_JS_URL_CURE } from '../load/files/file-errors.js';
import { type Download, download } from '../load/http/download.js';
import type { DownloadSettings } from '../load/http/hop.js';

export type HtmlInput = string | Uint8Array | AsyncIterable<string | Uint8Array> | URL;

interface ReadSettings extends DownloadSettings {
  readonly limits: Limits;
}

export interface Html extends Decoded {
  /** The folder of a file. */
  readonly folder?: string;
  /** The address of a page, after its redirects. */
  readonly url?: URL;
}

export async function readHtml(input: HtmlInput, settings: ReadSettings, signal: AbortSignal): Promise<Html> {
  const html = await read(input, settings, signal);
  if (/\S/.test(html.text)) return html;
  throw new MailinlayError('EMPTY_HTML', 'The HTML is empty. Check that the file or template has content.');
}

async function read(input: HtmlInput, settings: ReadSettings, signal: AbortSignal): Promise<Html> {
  const limit = settings.limits.htmlBytes;
  if (typeof input === 'string') {
    // A character takes at most three bytes, so most strings need no counting.
    if (input.length * 3 > limit) checkSize(Buffer.byteLength(input), limit);
    return { text: withoutBom(input), warnings: [] };
  }
  if (input instanceof Uint8Array) {
    checkSize(input.length, limit);
    return decodeText(Buffer.from(input.buffer, input.byteOffset, input.length));
  }
  if (input instanceof URL) {
    if (isHttp(input)) return readPage(input, settings, signal);
    if (input.protocol === 'file:') return readFile(input, limit, signal);
    if (isNextJsUrl(input)) throw new MailinlayError('INVALID_HTML', `${NEXT_JS_URL_CURE}.`);
  } else if (input?.[Symbol.asyncIterator]) return readStream(input, limit, signal);
  throw new MailinlayError(
    'INVALID_HTML',
    'The HTML must be a string, bytes, a stream, or a file: or http(s): URL. If it is a promise, await it first.',
  );
}

function checkSize(bytes: number, limit: number): void {
  if (bytes > limit) throw htmlTooLarge(limit);
}

function htmlTooLarge(limit: number): MailinlayError {
  return new MailinlayError(
    'HTML_TOO_LARGE',
    `The HTML is over ${formatBytes(limit)}. Shorten it, or raise limits.htmlBytes.`,
  );
}

async function readFile(url: URL, limit: number, signal: AbortSignal): Promise<Html> {
  let path = redact(url.href);
  try {
    path = fileURLToPath(url);
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
    checkSize(stats.size, limit);
    return { ...(await readStream(createReadStream(path), limit, signal)), folder: dirname(path) };
  } catch (cause) {
    throw cause instanceof MailinlayError ? cause : cannotRead(path, cause);
  }
}

/** The error for a file that the caller named, and that the system would not give. */
export function cannotRead(path: string, cause: unknown): MailinlayError {
  const { code } = cause as NodeJS.ErrnoException;
  const reason =
    code === 'ENOENT' ? 'there is no such file' : code === 'EISDIR' ? 'it is a folder' : messageOf(cause);
  const message = `Cannot read "${path}": ${reason}. Check its path.`;
  return new MailinlayError(code === 'ENOENT' ? 'FILE_NOT_FOUND' : 'FILE_UNREADABLE', message, { cause });
}

async function readPage(page: URL, settings: ReadSettings, signal: AbortSignal): Promise<Html> {
  const { asset, url, charset } = await downloadPage(page, settings, signal);
  return { ...(await decodeText(asset.content, charset)), url };
}

export async function downloadPage(
  page: URL,
  settings: ReadSettings,
  signal: AbortSignal,
): Promise<Download> {
  const limit = settings.limits.htmlBytes;
  try {
    // The caller named this URL, so `remote`, which is about references, does not apply to it.
    const open = { ...settings, remote: () => true, limits: { ...settings.limits, resourceBytes: limit } };
    return await download(page, 'page', open, signal);
  } catch (error) {
    if (!(error instanceof MailinlayError)) throw error;
    if (error.code === 'RESOURCE_TOO_LARGE') throw htmlTooLarge(limit);
    const url = redact(page.href);
    throw new MailinlayError(error.code, `Cannot read "${url}": ${error.message}`, { url });
  }
}

async function readStream(stream: AsyncIterable<string | Uint8Array>, limit: number, signal: AbortSignal) {
  const stop = onAbort(signal, () => (stream as Partial<Readable>).destroy?.());
  const chunks = await untilAborted(collect(stream, limit, signal), signal).finally(stop);
  if (chunks.every((chunk) => typeof chunk === 'string'))
    return { text: withoutBom(chunks.join('')), warnings: [] };
  return decodeText(
    Buffer.concat(chunks.map((chunk) => (typeof chunk === 'string' ? Buffer.from(chunk) : chunk))),
  );
}

async function collect(stream: AsyncIterable<string | Uint8Array>, limit: number, signal: AbortSignal) {
  const chunks: (string | Buffer)[] = [];
  let size = 0;
  for await (const chunk of stream) {
    signal.throwIfAborted();
    if (typeof chunk !== 'string' && !(chunk instanceof Uint8Array)) {
      throw new MailinlayError('INVALID_HTML', 'A stream of HTML must give strings or bytes.');
    }
    size += Buffer.byteLength(chunk);
    checkSize(size, limit);
    const last = chunks.at(-1);
    // Strings are joined, since one may end inside an emoji. Bytes are copied, since a source may reuse them.
    if (typeof chunk === 'string' && typeof last === 'string') chunks[chunks.length - 1] = last + chunk;
    else chunks.push(typeof chunk === 'string' ? chunk : Buffer.from(chunk));
  }
  return chunks;
}
