import { formatBytes, MailinlayError } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import { failed, type Outcome } from './outcome.js';

/** Keeps the resources of one message within `limits.totalBytes`. Equal bytes count once. */
export class Allowance {
  readonly #counted = new Set<string>();
  #bytes = 0;
  /** Something did not fit, so nothing more is worth loading. */
  isExceeded = false;

  constructor(private readonly limits: Pick<Limits, 'totalBytes'>) {}

  /** Counts what was loaded, or turns it into a failure. `isRepeat` is for bytes that are written out once more. */
  admit(outcome: Outcome, isRepeat = false): Outcome {
    if (outcome.status !== 'loaded') return outcome;
    const { cid, content } = outcome.asset;
    if (this.#counted.has(cid) && !isRepeat) return outcome;
    if (this.#bytes + content.length > this.limits.totalBytes) {
      this.isExceeded = true;
      return failed(this.exceeded(), outcome.remote);
    }
    this.#counted.add(cid);
    this.#bytes += content.length;
    return outcome;
  }

  exceeded(): MailinlayError {
    return new MailinlayError(
      'TOTAL_TOO_LARGE',
      `the message's resources are over ${formatBytes(this.limits.totalBytes)} in all. Shrink them, or raise limits.totalBytes.`,
    );
  }
}
