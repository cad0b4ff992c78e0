import { onAbort } from './abort.js';

/** Runs work in the order that it comes, a few at a time. Work whose signal aborts gives up its place. */
export class Queue {
  readonly #waiting = new Set<() => void>();
  #active = 0;

  constructor(private readonly atATime: number) {}

  get isIdle(): boolean {
    return this.#active === 0;
  }

  async run<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    await this.#turn(signal);
    try {
      signal.throwIfAborted();
      return await work();
    } finally {
      const [next] = this.#waiting;
      if (next && this.#waiting.delete(next)) next();
      else this.#active--;
    }
  }

  async #turn(signal: AbortSignal): Promise<void> {
    if (this.#active < this.atATime) return void this.#active++;
    let stop = () => {};
    await new Promise<void>((resolve, reject) => {
      this.#waiting.add(resolve);
      stop = onAbort(signal, () => this.#waiting.delete(resolve) && reject(signal.reason));
    }).finally(() => stop());
  }
}
