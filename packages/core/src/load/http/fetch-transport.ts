import { unescape as percentDecode } from 'node:querystring';
import type { Readable } from 'node:stream';
import { onAbort, untilAborted } from '../../common/abort.js';
import { MailinlayError } from '../../common/errors.js';
import { IS_WORKERS } from '../cache.js';
import { addressIn, checkName } from './address.js';
import { type Answer, pickHeaders, type Transport } from './transport.js';

/** As much of a `Response` as is read, so that those of undici and node-fetch fit too. */
interface Fetched {
  readonly status: number;
  readonly headers: { get(name: string): string | null };
  readonly body: object | null;
  readonly redirected?: boolean;
}

/** The standard `fetch`, or a function that passes both arguments on to one. */
export type Fetch = (
  url: string,
  init: { headers: Record<string, string>; redirect: 'manual'; signal: AbortSignal },
) => Fetched | Promise<Fetched>;

const LOOKUP_MS = 1000;

/** Downloads through a function that may heed neither the signal nor `redirect`. */
export function fetchTransport(fetch: Fetch): Transport {
  return async (url, { headers, trusted, timeoutMs, signal }) => {
    if (!trusted && !addressIn(url)) await checkBeforeFetch(url, Math.min(timeoutMs / 10, LOOKUP_MS));
    signal.throwIfAborted();
    // The Fetch Standard refuses a URL that holds credentials.
    const bare = url.origin + url.pathname + url.search;
    const init = { headers: { ...headers, ...loginOf(url) }, redirect: 'manual', signal } as const;
    const answering = Promise.resolve(fetch(bare, init)).then((response) => answerOf(response, signal));
    return untilAborted(answering, signal);
  };
}

/** The function makes the connection, so this is the most that can be known of where a name leads. */
async function checkBeforeFetch(url: URL, ms: number): Promise<void> {
  checkName(url);
  if (IS_WORKERS) return;
  const { checkResolved } = await import('./lookup.js');
  await checkResolved(url.hostname, ms);
}

function loginOf({ username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  const login = `${percentDecode(username)}:${percentDecode(password)}`;
  return { authorization: `Basic ${Buffer.from(login).toString('base64')}` };
}

function answerOf(response: Fetched, signal: AbortSignal): Answer {
  if (typeof response?.status !== 'number' || typeof response.headers?.get !== 'function')
    throw new MailinlayError('DOWNLOAD_FAILED', '"fetch" gave no Response. Make it return one.');
  const { chunks, cancel } = bodyOf(response);
  const stopListening = onAbort(signal, cancel);
  const close = () => {
    stopListening();
    cancel();
  };
  if (response.redirected) {
    close();
    throw new MailinlayError(
      'REDIRECT_REFUSED',
      '"fetch" followed a redirect by itself, past the guards. Make it pass its second argument on, as in (url, init) => fetch(url, { ...init }).',
    );
  }
  const headers = pickHeaders((name) => response.headers.get(name));
  return { status: response.status, headers, body: () => chunks, close };
}

/** A web stream, or a Node stream as node-fetch gives. Cancelling also ends a read that is waiting. */
function bodyOf({ body }: Fetched): { chunks: AsyncIterable<Uint8Array>; cancel: () => void } {
  if (body && !('getReader' in body))
    return { chunks: body as Readable, cancel: () => void (body as Partial<Readable>).destroy?.() };
  const reader = (body as ReadableStream<Uint8Array> | null)?.getReader();
  async function* read() {
    for (let next = await reader?.read(); next && !next.done; next = await reader?.read()) yield next.value;
  }
  return { chunks: read(), cancel: () => void reader?.cancel().catch(() => {}) };
}
