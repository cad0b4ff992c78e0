import type { Document } from '../html/document.js';

const STEPS_AN_ELEMENT = 50;

export class OverBudget extends Error {}

/** Bounds the work of matching selectors, which can grow with a power of the document's size. */
export class Budget {
  #left: number;

  constructor(steps: number, { elements }: Document) {
    this.#left = steps + STEPS_AN_ELEMENT * elements.length;
  }

  get isSpent(): boolean {
    return this.#left < 0;
  }

  spend(steps = 1): void {
    this.#left -= steps;
    if (this.isSpent) throw new OverBudget();
  }
}
