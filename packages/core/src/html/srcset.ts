import type { Span } from './document.js';

/** Its span is the URL. */
export interface Candidate extends Span {
  /** The number of its `2x` or `640w` descriptor, or 1. */
  readonly density: number;
  /** The number of a `640w` descriptor. */
  readonly width: number | undefined;
  /** Where the next candidate may start. */
  readonly next: number;
}

/** HTML §4.8.4.3.10: a URL runs to the next space, so the comma of a data: URI does not end it. */
export function* candidates(srcset: string): Generator<Candidate> {
  const urls = /[^\s,]\S*/g;
  for (let match = urls.exec(srcset); match; match = urls.exec(srcset)) {
    let end = urls.lastIndex;
    while (srcset[end - 1] === ',') end--;
    const comma = srcset.indexOf(',', end);
    const next = comma < 0 ? srcset.length : comma + 1;
    const descriptor = srcset.slice(end, next);
    const density = Number.parseFloat(descriptor) || 1;
    yield { start: match.index, end, density, width: /\dw/.test(descriptor) ? density : undefined, next };
    urls.lastIndex = next;
  }
}
