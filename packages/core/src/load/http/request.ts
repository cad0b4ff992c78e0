import type { IncomingHttpHeaders } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import CachePolicy from 'http-cache-semantics';
import { MailinlayError, messageOf } from '../../common/errors.js';
import type { Limits } from '../../common/limits.js';
import type { Kind } from '../kind.js';
import { get, inTurn } from './connections.js';
import { readBody } from './response-body.js';

/** A CDN that is offered WebP or AVIF sends it, and Outlook shows neither. */
const ACCEPT: Readonly<Record<Kind, string>> = {
  image: 'image/png,image/jpeg,image/gif',
  font: '*/*',
  stylesheet: 'text/css,*/*;q=0.1',
  page: 'text/html,*/*;q=0.1',
};
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const BUSY = new Set([429, 502, 503, 504]);
const DROPPED = new Set(['ECONNRESET', 'EPIPE']);
const KEPT_HEADERS = [
  'age',
  'cache-control',
  'content-type',
  'date',
  'etag',
  'expires',
  'last-modified',
  'location',
  'pragma',
  'vary',
];
const RETRY_AFTER_MS = 100;
/** How long a reply that says nothing about caching is used. */
const DEFAULT_FRESH_SECONDS = 60;

export interface Request {
  readonly kind: Kind;
  readonly trusted: boolean;
  readonly limits: Pick<Limits, 'resourceBytes' | 'timeoutMs'>;
  /** The headers of a stale reply that the server may confirm. */
  readonly stale: IncomingHttpHeaders | undefined;
  readonly signal: AbortSignal;
  readonly onAnswer: () => void;
}

export interface Response {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  /** Undefined for a redirect and for 304. */
  readonly body: Buffer | undefined;
}

/** One URL, with one retry for a busy server or a dropped connection. Redirects are not followed. */
export async function request(url: URL, options: Request): Promise<Response> {
  const deadline = Date.now() + options.limits.timeoutMs;
  for (let isRetry = false; ; isRetry = true) {
    let response: Response;
    try {
      response = await inTurn(url.origin, options.signal, () => exchange(url, options, isRetry));
    } catch (error) {
      options.signal.throwIfAborted();
      if (error instanceof MailinlayError) throw error;
      if (!isRetry && DROPPED.has((error as NodeJS.ErrnoException).code ?? '')) continue;
      throw connectionFailed(error);
    }
    const { status, headers, body } = response;
    if (body || (REDIRECTS.has(status) && headers.location) || (status === 304 && options.stale))
      return response;
    const wait = retryDelay(headers['retry-after']);
    if (isRetry || !BUSY.has(status) || Date.now() + wait >= deadline) {
      throw new MailinlayError(
        'HTTP_STATUS',
        `the server answered with status ${status}. Check the URL, and that it needs no login.`,
      );
    }
    await sleep(wait, undefined, { signal: options.signal });
  }
}

async function exchange(
  url: URL,
  { kind, trusted, limits, stale, signal, onAnswer }: Request,
  fresh: boolean,
) {
  const headers = {
    accept: ACCEPT[kind],
    'accept-encoding': 'gzip, br',
    'user-agent': 'Mailinlay',
    ...(stale?.etag && { 'if-none-match': stale.etag }),
    ...(stale?.['last-modified'] && { 'if-modified-since': stale['last-modified'] }),
  };
  const response = await get(url, { trusted, fresh, headers, signal });
  onAnswer();
  const status = response.statusCode ?? 0;
  try {
    const body =
      status === 200 || status === 203 ? await readBody(response, limits.resourceBytes) : undefined;
    // Draining what has arrived in full frees the connection for reuse.
    if (!body && response.complete) await response.toArray();
    return { status, headers: response.headers, body };
  } catch (error) {
    throw error instanceof MailinlayError
      ? error
      : connectionFailed(error, 'the reply was cut short or damaged');
  } finally {
    response.destroy();
  }
}

/** RFC 9110 §10.2.3: seconds or a date. */
function retryDelay(retryAfter = ''): number {
  const ms = /^\d+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now();
  return Number.isNaN(ms) ? RETRY_AFTER_MS : Math.max(ms, 0);
}

function connectionFailed(error: unknown, what = 'the connection failed'): MailinlayError {
  const reason = messageOf(error) || (error as NodeJS.ErrnoException).code;
  const cure = /certificate/i.test(reason ?? '')
    ? 'Give the server a valid certificate, or trust its authority with NODE_EXTRA_CA_CERTS'
    : 'Check that this machine can reach the server';
  return new MailinlayError('DOWNLOAD_FAILED', `${what} (${reason}). ${cure}.`);
}

export function keptHeaders(headers: IncomingHttpHeaders): IncomingHttpHeaders {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => KEPT_HEADERS.includes(name)));
}

/** How long a reply may be used without asking again (RFC 9111), or undefined if it may not be kept at all. */
export function freshMs(status: number, headers: IncomingHttpHeaders): number | undefined {
  const isExplicit =
    Boolean(headers.expires) ||
    /max-age|no-cache|no-store/i.test(`${headers['cache-control']} ${headers.pragma}`);
  const isSilent = !isExplicit && !headers.etag && !headers['last-modified'];
  const assumed = isSilent ? { 'cache-control': `max-age=${DEFAULT_FRESH_SECONDS}` } : headers;
  const policy = new CachePolicy({ headers: {} }, { status, headers: assumed }, { shared: false });
  if (!policy.storable()) return undefined;
  const ms = (policy.maxAge() - policy.age()) * 1000;
  return isExplicit ? ms : Math.min(ms, DEFAULT_FRESH_SECONDS * 1000);
}
