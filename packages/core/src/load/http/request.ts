import { setTimeout as sleep } from 'node:timers/promises';
import { MailinlayError, messageOf } from '../../common/errors.js';
import type { Kind } from '../kind.js';
import { IS_WORKERS } from '../runtime.js';
import { withoutSecrets } from '../secrets.js';
import { checkHost } from './address.js';
import { type Fetch, fetchTransport } from './fetch-transport.js';
import type { Hop, HopSettings } from './hop.js';
import { isBusy, pause, refusal, retryAfterMs, throwIfPaused } from './refusals.js';
import { readBody } from './response-body.js';
import type { Headers, Transport } from './transport.js';
import { inTurn } from './turns.js';

/** A CDN that is offered WebP or AVIF sends it, and Outlook shows neither. */
const ACCEPT: Readonly<Record<Kind, string>> = {
  image: 'image/png,image/jpeg,image/gif',
  font: '*/*',
  stylesheet: 'text/css,*/*;q=0.1',
  page: 'text/html,*/*;q=0.1',
};
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const DROPPED = /ECONNRESET|EPIPE|UND_ERR_SOCKET|Network connection lost/;
const RETRY_AFTER_MS = 100;

export interface Request {
  readonly transport: Transport;
  /** The headers of a stale reply that the server may confirm. */
  readonly stale: Headers | undefined;
  readonly signal: AbortSignal;
  readonly onAnswer: () => void;
}

export interface Response {
  readonly status: number;
  readonly headers: Headers;
  /** Undefined for a redirect and for 304. */
  readonly body: Buffer | undefined;
}

export async function transportFor(fetch: Fetch | undefined): Promise<Transport> {
  if (fetch || IS_WORKERS) return fetchTransport(fetch ?? globalThis.fetch);
  return (await import('./node-transport.js')).nodeTransport;
}

/** One URL, with one retry for a busy server or a dropped connection. Redirects are not followed. */
export async function request(hop: Hop, settings: HopSettings, options: Request): Promise<Response> {
  const { signal } = options;
  const deadline = Date.now() + settings.limits.timeoutMs;
  if (!hop.trusted) checkHost(hop.url);
  for (let isRetry = false; ; isRetry = true) {
    let response: Response;
    try {
      response = await inTurn(hop.url.origin, signal, () => exchange(hop, settings, options, isRetry));
    } catch (error) {
      signal.throwIfAborted();
      if (error instanceof MailinlayError) throw error;
      if (!isRetry && isDropped(error)) continue;
      throw downloadFailed('the connection failed', error, hop.url, settings.fetch);
    }
    const { status, headers, body } = response;
    if (body || (REDIRECTS.has(status) && headers.location) || (status === 304 && options.stale))
      return response;
    if (!isBusy(status)) throw refusal(status);
    const wanted = retryAfterMs(headers);
    const wait = wanted ?? RETRY_AFTER_MS;
    if (isRetry || Date.now() + wait >= deadline) {
      if (wanted) pause(hop, settings.store, status, wanted);
      throw refusal(status, wanted);
    }
    await sleep(wait, undefined, { signal });
  }
}

async function exchange(
  hop: Hop,
  { store, limits, fetch }: HopSettings,
  { transport, stale, signal, onAnswer }: Request,
  isRetry: boolean,
): Promise<Response> {
  throwIfPaused(hop, store);
  const headers = {
    accept: ACCEPT[hop.kind],
    'user-agent': 'Mailinlay',
    ...(stale?.etag && { 'if-none-match': stale.etag }),
    ...(stale?.['last-modified'] && { 'if-modified-since': stale['last-modified'] }),
  };
  const { timeoutMs, resourceBytes } = limits;
  const answer = await transport(hop.url, { headers, trusted: hop.trusted, isRetry, timeoutMs, signal });
  onAnswer();
  const { status } = answer;
  try {
    const body = status === 200 || status === 203 ? await readBody(answer, resourceBytes) : undefined;
    return { status, headers: answer.headers, body };
  } catch (error) {
    if (error instanceof MailinlayError) throw error;
    throw downloadFailed('the reply was cut short or damaged', error, hop.url, fetch);
  } finally {
    await answer.close();
  }
}

/** `fetch` says only "fetch failed", and keeps the reason in `cause`. */
function causesOf(error: unknown): NodeJS.ErrnoException[] {
  const causes = [];
  for (let each = error; each && causes.length < 4; each = (each as Error).cause) causes.push(each as Error);
  return causes;
}

function isDropped(error: unknown): boolean {
  return causesOf(error).some(({ code, message }) => DROPPED.test(code ?? message));
}

function downloadFailed(what: string, error: unknown, url: URL, fetch: Fetch | undefined): MailinlayError {
  const reasons = causesOf(error).map((each) => (each.message ?? messageOf(each)) || each.code);
  const reason = reasons.join(': ');
  const cure = /certificate/i.test(reason)
    ? 'Give the server a valid certificate, or trust its authority with NODE_EXTRA_CA_CERTS'
    : `Check that ${fetch ? 'the "fetch" function' : 'this machine'} can reach the server`;
  return new MailinlayError('DOWNLOAD_FAILED', `${what} (${withoutSecrets(reason, url)}). ${cure}.`);
}
