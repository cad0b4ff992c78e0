import { withTimeLimit } from '../../common/abort.js';
import { MailinlayError } from '../../common/errors.js';
import type { Limits } from '../../common/limits.js';
import type { Hop, HopSettings } from './hop.js';

const REMEMBERED_MS = 30_000;

/** A timeout in which the host sent nothing at all. */
export class NoAnswer extends MailinlayError {}

export function timedOut({ timeoutMs }: Pick<Limits, 'timeoutMs'>, Type = MailinlayError): MailinlayError {
  return new Type(
    'TIMEOUT',
    `it timed out: there was no full answer within ${timeoutMs} ms. Check the server, or raise limits.timeoutMs.`,
  );
}

/**
 * Keeps a request to the time limit, and spares a bulk send from waiting it out for each message. For
 * a while, a URL that ran out of time fails at once, and other URLs of a host that said nothing get a
 * tenth of the time to begin their answer.
 */
export async function patiently<T>(
  hop: Hop,
  { store, limits }: HopSettings,
  signal: AbortSignal,
  request: (signal: AbortSignal, onAnswer: () => void) => Promise<T>,
): Promise<T> {
  const ms = limits.timeoutMs;
  const [urlKey, hostKey] = [`slow ${ms} ${hop.key}`, `silent ${ms} ${hop.hostKey}`];
  const note = (noteKey: string) => store.note(noteKey, { until: Date.now() + REMEMBERED_MS });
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
    const impatience = store.current(hostKey)
      ? setTimeout(() => abort(timedOut(limits, NoAnswer)), ms / 10)
      : undefined;
    const onAnswer = () => {
      hasAnswered = true;
      clearTimeout(impatience);
      store.forget(hostKey);
    };
    return request(limited, onAnswer).finally(() => clearTimeout(impatience));
  });
}
