import { setTimeout as sleep } from 'node:timers/promises';
import { MailinlayError } from '../../common/errors.js';
import { Queue } from '../../common/queue.js';
import { tooLarge } from '../asset.js';
import { IS_WORKERS } from '../cache.js';
import { isCutShort } from '../formats/is-whole.js';
import type { Kind } from '../kind.js';
import { checkHost } from './address.js';
import { pause, throwIfPaused, withRememberedTimeout } from './backoff.js';
import { badStatus, downloadFailed, isBusy, isDropped } from './failures.js';
import { fetchTransport } from './fetch-transport.js';
import { confirmed, freshMs } from './freshness.js';
import type { DownloadSettings, Hop } from './hop.js';
import { type Answer, type Headers, REQUESTS_PER_HOST } from './transport.js';

const ACCEPT: Readonly<Record<Kind, string>> = {
  // A CDN that sees WebP or AVIF named here sends it, even with q=0, and Outlook shows neither.
  image: 'image/png,image/jpeg,image/gif,image/svg+xml;q=0.5,*/*;q=0.1',
  font: '*/*',
  stylesheet: 'text/css,*/*;q=0.1',
  page: 'text/html,*/*;q=0.1',
};
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const RETRY_AFTER_MS = 100;

const queues = new Map<string, Queue>();

/**
 * Gets one URL, with one retry for a busy server or a dropped connection. A redirect has no `body`, nor has
 * the 304 that confirms a reply with the `stale` headers.
 */
export async function request(
  hop: Hop,
  stale: Headers | undefined,
  settings: DownloadSettings,
  signal: AbortSignal,
) {
  const { url, trusted } = hop;
  const { store, limits, fetch } = settings;
  const { timeoutMs, resourceBytes } = limits;
  const transport =
    fetch || IS_WORKERS
      ? fetchTransport(fetch ?? globalThis.fetch)
      : (await import('./node-transport.js')).nodeTransport;
  const started = Date.now();

  async function send(isRetry: boolean, signal: AbortSignal, onAnswer: () => void) {
    throwIfPaused(hop, store);
    const answer = await transport(url, {
      headers: headersFor(hop, stale),
      trusted,
      isRetry,
      timeoutMs,
      signal,
    });
    onAnswer();
    const { status, headers } = answer;
    try {
      const body = status === 200 || status === 203 ? await readBody(answer, resourceBytes) : undefined;
      return { status, headers, body };
    } catch (error) {
      if (error instanceof MailinlayError) throw error;
      throw downloadFailed('the reply was cut short or damaged', error, url, fetch);
    } finally {
      await answer.close();
    }
  }

  if (!trusted) checkHost(url);
  const reply = await withRememberedTimeout(hop, settings, signal, async (signal, onAnswer) => {
    for (let isRetry = false; ; isRetry = true) {
      const reply = await inHostQueue(url.origin, signal, () => send(isRetry, signal, onAnswer)).catch(
        (error) => {
          signal.throwIfAborted();
          if (error instanceof MailinlayError) throw error;
          if (isRetry || !isDropped(error)) throw downloadFailed('the connection failed', error, url, fetch);
        },
      );
      if (!reply) continue;
      const { status, headers, body } = reply;
      if (body || (REDIRECTS.has(status) && headers.location) || (status === 304 && stale)) return reply;
      if (!isBusy(status)) throw badStatus(status);
      const wanted = retryAfterMs(headers);
      const wait = wanted ?? RETRY_AFTER_MS;
      if (isRetry || Date.now() + wait >= started + timeoutMs) {
        if (wanted) pause(hop, store, status, wanted);
        throw badStatus(status, wanted);
      }
      await sleep(wait, undefined, { signal });
    }
  });
  const isConfirmed = stale && reply.status === 304;
  const headers = isConfirmed ? confirmed(stale, reply.headers) : reply.headers;
  const circumstances = { msAgo: Date.now() - started, hasUnseenHeaders: fetch !== undefined };
  return { ...reply, headers, freshMs: freshMs(isConfirmed ? 200 : reply.status, headers, circumstances) };
}

function headersFor({ kind }: Hop, stale: Headers | undefined): Record<string, string> {
  return {
    accept: ACCEPT[kind],
    'user-agent': 'Mailinlay',
    ...(stale?.etag && { 'if-none-match': stale.etag }),
    ...(stale?.['last-modified'] && { 'if-modified-since': stale['last-modified'] }),
  };
}

/** Runs `work` when the host has a free connection. Unlike an Agent's queue, this one forgets aborted requests. */
function inHostQueue<T>(origin: string, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  if (IS_WORKERS) return work();
  const queue = queues.get(origin) ?? new Queue(REQUESTS_PER_HOST);
  queues.set(origin, queue);
  return queue
    .run(signal, work)
    .finally(() => queue.isIdle && queues.get(origin) === queue && queues.delete(origin));
}

/** The whole body. It stops as soon as it is over the limit. */
async function readBody({ headers, body }: Answer, limit: number): Promise<Buffer> {
  const length = Number(headers['content-length']);
  if (length > limit) throw tooLarge(limit);
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body(limit)) {
    size += chunk.length;
    if (size > limit) throw tooLarge(limit);
    chunks.push(chunk);
  }
  const content = Buffer.concat(chunks);
  // RFC 9112 §6.3: with no length and no chunks, a broken connection looks like the end of the body.
  // And `fetch` unzips half a gzip stream without complaint.
  const hasEnd = size === length || /chunked/i.test(headers['transfer-encoding'] ?? '');
  if ((!hasEnd || headers['content-encoding']) && isCutShort(content))
    throw new Error('the image was cut short');
  return content;
}

/** RFC 9110 §10.2.3: seconds, or a date on the server's clock. */
function retryAfterMs({ 'retry-after': value = '', date = '' }: Headers): number | undefined {
  const ms = /^\d+$/.test(value)
    ? Number(value) * 1000
    : Date.parse(value) - (Date.parse(date) || Date.now());
  return Number.isNaN(ms) ? undefined : Math.max(ms, 0);
}
