import { MailinlayError, type Warning } from './errors.js';
import { DEFAULT_LIMITS } from './limits.js';

/** What each kind of work costs, in steps. A step is about one look at an element. */
export const STEPS = { statement: 40, sheet: 2000, url: 100, character: 20 } as const;

const STEPS_AN_ELEMENT = 100;

export class OverBudget extends Error {}

export const TOO_COMPLEX: Warning = {
  code: 'TOO_COMPLEX',
  message:
    'The CSS takes too much work to follow, so backgrounds may not be repaired, and the text may have hidden words. Simplify the CSS, or raise limits.elements.',
};

/**
 * Bounds the work for one message: reading CSS, matching selectors and adding output. Each of them can grow
 * with a power of the input's size. An ordinary email uses about a thousandth of it.
 */
export class WorkBudget {
  readonly #total: number;
  #left: number;

  constructor(elements = 0, maxElements = DEFAULT_LIMITS.elements) {
    this.#total = STEPS_AN_ELEMENT * (elements + Math.max(maxElements, DEFAULT_LIMITS.elements));
    this.#left = this.#total;
  }

  get isSpent(): boolean {
    return this.#left < 0;
  }

  /** For work that a message can do without. It throws to the nearest `attempt`. */
  spend(steps = 1): void {
    if (!this.isSpent) this.#left -= steps;
    if (this.isSpent) throw new OverBudget();
  }

  /** The result of the work, or undefined if the budget runs out on the way. */
  attempt<T>(work: () => T): T | undefined {
    if (this.isSpent) return undefined;
    try {
      return work();
    } catch (error) {
      if (error instanceof OverBudget) return undefined;
      throw error;
    }
  }

  /** For reading CSS, without which references would be missed. It may overdraw, and then refuses the message. */
  spendOnReading(steps: number): void {
    this.#left -= steps;
    if (this.#left >= -this.#total) return;
    const message = 'The HTML has too much CSS to read. Simplify it, or raise limits.elements.';
    throw new MailinlayError('TOO_MANY_ELEMENTS', message);
  }

  /** Whether this many characters may still be added for looks, such as an indent. If so, they are paid for. */
  allowsOutput(characters: number): boolean {
    const steps = characters * STEPS.character;
    // Looks must not starve the cascade.
    if (steps > this.#left - this.#total / 4) return false;
    this.#left -= steps;
    return true;
  }
}
