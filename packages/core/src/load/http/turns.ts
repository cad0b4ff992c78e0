import { Queue } from '../../common/queue.js';
import { IS_WORKERS } from '../runtime.js';

export const REQUESTS_A_HOST = 10;

const queues = new Map<string, Queue>();

/** Runs `work` when the host has a free connection. Unlike an Agent's queue, this one forgets aborted requests. */
export function inTurn<T>(origin: string, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  if (IS_WORKERS) return work();
  const queue = queues.get(origin) ?? new Queue(REQUESTS_A_HOST);
  queues.set(origin, queue);
  return queue
    .run(signal, work)
    .finally(() => queue.isIdle && queues.get(origin) === queue && queues.delete(origin));
}
