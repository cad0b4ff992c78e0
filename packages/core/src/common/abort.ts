import { MailinlayError } from './errors.js';

const listenersOf = new WeakMap<AbortSignal, Set<() => void>>();

/**
 * Calls `listener` on abort, at once if that has happened, and returns what stops listening.
 * A signal gets one real listener, so that a bulk send can share it without Node's leak warning.
 */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (signal?.aborted) listener();
  if (!signal || signal.aborted) return () => {};
  const listeners = listenersOf.get(signal) ?? new Set();
  if (listeners.size === 0) {
    listenersOf.set(signal, listeners);
    signal.addEventListener('abort', notify);
  }
  listeners.add(listener);
  return () => {
    listeners.delete(listener);
    if (listeners.size === 0) signal.removeEventListener('abort', notify);
  };
}

function notify(this: AbortSignal): void {
  for (const listener of listenersOf.get(this) ?? []) listener();
}

export function aborted(signal: AbortSignal): MailinlayError {
  return new MailinlayError('ABORTED', 'Embedding was aborted through its signal.', { cause: signal.reason });
}

/** Settles with `work`, or with the signal's reason, even when the work ignores the signal. */
export function untilAborted<T>(work: T | Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = onAbort(signal, () => reject(signal.reason));
    Promise.resolve(work).then(resolve, reject).finally(stop);
  });
}

/** Runs `work` with a signal that also aborts, with `timedOut()`, once the time has passed. */
export async function withTimeLimit<T>(
  { signal, ms, timedOut }: { signal: AbortSignal; ms: number; timedOut: () => Error },
  work: (signal: AbortSignal, abort: (reason: Error) => void) => T | Promise<T>,
): Promise<T> {
  signal.throwIfAborted();
  const controller = new AbortController();
  const abort = (reason: Error) => controller.abort(reason);
  const stop = onAbort(signal, () => abort(signal.reason));
  const timer = setTimeout(() => abort(timedOut()), Math.min(ms, 2 ** 31 - 1));
  try {
    return await untilAborted(work(controller.signal, abort), controller.signal);
  } finally {
    clearTimeout(timer);
    stop();
  }
}

/** Runs work until one of the signals aborts. After any failure, all that the work still has going is stopped. */
export async function abortable<T>(
  given: readonly (AbortSignal | undefined)[],
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const signals = given.filter((signal) => signal !== undefined);
  const stops = signals.map((signal) => onAbort(signal, () => controller.abort(aborted(signal))));
  try {
    const working = work(controller.signal);
    return await (signals.length > 0 ? untilAborted(working, controller.signal) : working);
  } catch (error) {
    controller.abort(error);
    throw error;
  } finally {
    for (const stop of stops) stop();
  }
}
