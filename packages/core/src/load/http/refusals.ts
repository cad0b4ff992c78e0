import { MailinlayError } from '../../common/errors.js';
import type { Store } from '../cache.js';
import type { Hop } from './hop.js';
import type { Headers } from './transport.js';

/** However long a server asks to be left alone, it is asked again after this. */
const LONGEST_PAUSE_MS = 3_600_000;

/** The server will not give this URL, as opposed to being busy. */
export class Refusal extends MailinlayError {}

interface Pause {
  readonly status: number;
  readonly key: string;
  /** When the server wants to be asked again, and when it will be. */
  readonly wanted: number;
  readonly until: number;
}

export function isBusy(status: number): boolean {
  return status === 429 || (status >= 502 && status <= 504);
}

export function refusal(status: number, waitMs = 0): MailinlayError {
  const wait =
    waitMs > 0 ? `, and asked not to be tried again for ${Math.ceil(waitMs / 1000)} s (Retry-After)` : '';
  const [meaning, cure] = explain(status);
  const message = `the server answered with status ${status}${meaning}${wait}. ${cure}.`;
  return new (isBusy(status) ? MailinlayError : Refusal)('HTTP_STATUS', message);
}

function explain(status: number): [meaning: string, cure: string] {
  const later = 'Try later, or keep a copy on disk and name it in aliases';
  if (status === 429) return [' (too many requests: a rate limit)', later];
  if (status === 503) return [' (unavailable)', later];
  if (status >= 500) return [' (a fault of the server)', later];
  if (status === 407) return [' (the proxy wants a login)', 'Give it one in the "fetch" option'];
  if (status === 401 || status === 403)
    return ['', 'Check that the URL has not expired. If it needs a login, add one with the "fetch" option'];
  return ['', 'Check the URL'];
}

/** RFC 9110 §10.2.3: seconds, or a date on the server's clock. */
export function retryAfterMs({ 'retry-after': value = '', date = '' }: Headers): number | undefined {
  const ms = /^\d+$/.test(value)
    ? Number(value) * 1000
    : Date.parse(value) - (Date.parse(date) || Date.now());
  return Number.isNaN(ms) ? undefined : Math.max(ms, 0);
}

/** Remembers a `Retry-After` for its URL. When a second URL of the host has one too, it holds for the host. */
export function pause({ key, hostKey }: Hop, store: Store, status: number, ms: number): void {
  const now = Date.now();
  const note: Pause = { status, key, wanted: now + ms, until: now + Math.min(ms, LONGEST_PAUSE_MS) };
  const last = store.current<Pause>(`last pause ${hostKey}`);
  if (last && last.key !== key) store.note(`pause ${hostKey}`, last.until < note.until ? last : note);
  store.note(`last pause ${hostKey}`, note);
  store.note(`pause ${key}`, note);
}

export function throwIfPaused({ key, hostKey }: Hop, store: Store): void {
  const note = store.current<Pause>(`pause ${key}`) ?? store.current<Pause>(`pause ${hostKey}`);
  if (note) throw refusal(note.status, note.wanted - Date.now());
}
