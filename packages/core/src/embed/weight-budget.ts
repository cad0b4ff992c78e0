import { formatBytes } from '../common/errors.js';
import { groupBy } from '../common/group.js';
import { isForced, type Reference } from '../references/reference.js';
import type { Weighed } from '../rewrite/resolution.js';
import type { Budget } from './options.js';
import type { Resolver } from './resolver.js';

interface WeighedPart {
  readonly bytes: number;
  readonly references: Reference[];
}

const CURE =
  'Shrink it with optimizeImages() (--optimize), or host it and give its address, through "baseUrl" or an alias.';

/** Chooses the images that stay links, so that the parts keep to the caller's budget. */
export class WeightBudget {
  readonly #weights = new Map<Reference, Weighed>();
  readonly #linked = new Set<Reference>();

  constructor(
    private readonly budget: Required<Budget>,
    private readonly resolver: Resolver,
  ) {}

  isLinked(reference: Reference): boolean {
    return this.#linked.has(reference);
  }

  /** Takes in more images, and links all that are too much. Gives the parts that are left, heaviest first. */
  weigh(weights: Iterable<[Reference, Weighed]>): WeighedPart[] {
    for (const [reference, weighed] of weights) this.#weights.set(reference, weighed);
    const embedded = [...this.#weights].filter(([reference]) => !this.#linked.has(reference));
    const parts = [...groupBy(embedded, ([, { sent }]) => sent.cid).values()]
      .map((uses) => ({ bytes: uses[0][1].sent.size, references: uses.map(([reference]) => reference) }))
      .sort((a, b) => b.bytes - a.bytes);
    let total = sumOf(parts);
    return parts.filter(({ bytes, references }) => {
      const isOver = bytes > this.budget.imageBytes || total > this.budget.totalBytes;
      // A part that one reference needs costs nothing more for the others.
      const addresses = isOver ? references.map((each) => this.#addressOf(each)) : [undefined];
      if (addresses.includes(undefined)) return true;
      for (const [index, reference] of references.entries()) {
        this.#linked.add(reference);
        this.resolver.leave(reference, 'over-budget', this.#weights.get(reference), addresses[index]);
      }
      total -= bytes;
      return false;
    });
  }

  /** For the parts that `weigh` left last. */
  warnOf(parts: readonly WeighedPart[]): void {
    const { imageBytes, totalBytes } = this.budget;
    const total = sumOf(parts);
    for (const [index, { bytes, references }] of parts.entries()) {
      const reference = references.find((each) => !this.#addressOf(each));
      const isHeavy = bytes > imageBytes && reference?.role !== 'font';
      if (!reference || !(isHeavy || (index === 0 && total > totalBytes))) continue;
      const problem = isHeavy
        ? `it is ${formatBytes(bytes)}, over the budget of ${formatBytes(imageBytes)} for an image`
        : `it is the heaviest of parts that come to ${formatBytes(total)}, over the budget of ${formatBytes(totalBytes)}`;
      const why = isForced(reference.element)
        ? 'data-embed="true" keeps it from being a link'
        : 'readers could not fetch it as a link';
      this.resolver.report.warn(
        reference,
        { code: 'OVER_BUDGET', message: `${problem}, and ${why}. ${CURE}` },
        'Embedded ',
      );
    }
  }

  #addressOf(reference: Reference): URL | undefined {
    if (reference.role === 'font' || reference.element.name === 'svg' || isForced(reference.element))
      return undefined;
    const { url, base } = this.resolver.sourceOf(reference);
    return this.resolver.loader.hostedAddress(url, base);
  }
}

function sumOf(parts: readonly WeighedPart[]): number {
  return parts.reduce((sum, { bytes }) => sum + bytes, 0);
}
