// Spares a bulk send from waiting for the same slow or busy server in each message.

import { withTimeLimit } from '../../common/abort.js';
import { MailinlayError } from '../../common/errors.js';
import type { Store } from '../cache.js';
import { badStatus, NoAnswer, timedOut } from './failures.js';
import type { DownloadSettings, Hop } from './hop.js';

const TIMEOUT_KEPT_MS = 30_000;
/** However long a server asks to be left alone, it is asked again after this. */
const LONGEST_PAUSE_MS = 3_600_000;

interface Pause {
  readonly status: number;
  readonly key: string;
  /** When the server wants to be asked again, and when it will be. */
  readonly wanted: number;
  readonly until: number;
}

/**
 * Keeps a request to the time limit. For a while afterwards, a URL that ran out of time fails at once,
 * and other URLs of a host that said nothing get a tenth of the time to begin their answer.
 */
export async function withRememberedTimeout<T>(
  hop: Hop,
  { store, limits }: DownloadSettings,
  signal: AbortSignal,
  request: (signal: AbortSignal, onAnswer: () => void) => Promise<T>,
): Promise<T> {
  const ms = limits.timeoutMs;
  const [urlKey, hostKey] = [`slow ${ms} ${hop.key}`, `silent ${ms} ${hop.hostKey}`];
  const note = (noteKey: string) => store.note(noteKey, { until: Date.now() + TIMEOUT_KEPT_MS });
  if (store.current(urlKey)) throw timedOut(limits);

  let hasAnswered = false;
  const onTimeout = () => {
    note(urlKey);
    if (!hasAnswered) note(hostKey);
    return timedOut(limits, hasAnswered ? MailinlayError : NoAnswer);
  };
  // Quick redirects before this request leave it a little less than the limit. Slow ones are not its fault.
  const started = Date.now();
  signal.addEventListener('abort', () => {
    if (signal.reason?.code === 'TIMEOUT' && Date.now() - started > ms * 0.75) onTimeout();
  });
  return withTimeLimit({ signal, ms, timedOut: onTimeout }, (limited, abort) => {
    const shortTimer = store.current(hostKey)
      ? setTimeout(() => abort(timedOut(limits, NoAnswer)), ms / 10)
      : undefined;
    const onAnswer = () => {
      hasAnswered = true;
      clearTimeout(shortTimer);
      store.forget(hostKey);
    };
    return request(limited, onAnswer).finally(() => clearTimeout(shortTimer));
  });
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
  if (note) throw badStatus(note.status, note.wanted - Date.now());
}
