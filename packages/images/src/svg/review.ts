import type { Job } from '../job.js';
import { tooComplex, Unsupported } from './unsupported.js';

/** For a caller other than `embed`, which gives its `limits.timeoutMs`. */
const DEFAULT_TIMEOUT_MS = 10_000;
/** A step is about the work of reading one character. A chart of 10,000 points takes 3 million. */
const MAX_STEPS = 100_000_000;
export const STEPS_FOR_ELEMENT = 100;

/** What the checks of one SVG have found, and the work that they have taken. */
export class Review {
  /** The first thing that may be drawn wrong. Only `svg: 'always'` gets past one. */
  firstDoubt: Unsupported | undefined;
  readonly #job: Job;
  readonly #timeoutMs: number;
  readonly #deadline: number;
  #steps = 0;

  constructor(job: Job) {
    this.#job = job;
    this.#timeoutMs = job.timeoutMs ?? DEFAULT_TIMEOUT_MS;
    this.#deadline = performance.now() + this.#timeoutMs;
  }

  doubt(finding: Unsupported): void {
    if (this.#job.svg !== 'always') throw finding;
    this.firstDoubt ??= finding;
  }

  /** The checks run in the caller's process, where nothing can interrupt them, so they count their work. */
  spend(steps: number, on: string): void {
    this.#steps += steps;
    if (this.#steps > MAX_STEPS) throw tooComplex(on);
    if (performance.now() > this.#deadline) throw this.#timedOut();
  }

  /** What is left for the drawing. */
  get timeLimit() {
    return {
      signal: this.#job.signal,
      ms: this.#deadline - performance.now(),
      timedOut: () => this.#timedOut(),
    };
  }

  #timedOut(): Unsupported {
    return new Unsupported(
      `so much to draw that it took too long (over ${this.#timeoutMs} ms)`,
      'Simplify it, export the image as a PNG, or raise limits.timeoutMs.',
    );
  }
}
