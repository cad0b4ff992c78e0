import type { Reference } from '../../references/reference.js';
import { isPlaceholder } from '../../template/tags.js';
import { boxOf, fileFor, imageFor, likelyBoxOf } from './as-image.js';
import { doubtOf } from './doubts.js';
import type { Page } from './page.js';

export { Page } from './page.js';

const NO_SIZE = 'it takes its size from the page';
const BORROWED_IN_DOUBT = ['color', 'fill', 'stroke', 'font-family', 'font-size'];

export interface Conversion {
  /** The drawing as an SVG file. */
  readonly file: string;
  readonly width: number;
  /** Why the image may look different. */
  readonly doubt: string | undefined;
  image(src: string): string;
}

/** How an inline SVG becomes an image, or why it does not. With `inDoubt`, one that may look different does too. */
export function convert(
  { element: svg, start, end }: Reference,
  page: Page,
  inDoubt: boolean,
): Conversion | string {
  const source = page.styles.document.html.slice(start, end);
  if (!svg.closedAt) return 'it has no end tag';
  if (isPlaceholder(source)) return 'a template fills in some of it';
  const tie = page.ties.get(svg);
  if (tie) return tie;
  const ownBox = boxOf(svg, page);
  const doubt = doubtOf(svg, source, page) ?? (ownBox ? undefined : NO_SIZE);
  if (doubt && !inDoubt) return doubt;
  const box = ownBox ?? likelyBoxOf(svg, page);
  if (!box) return NO_SIZE;
  const borrowed = doubt ? BORROWED_IN_DOUBT : /currentcolor/i.test(source) ? ['color'] : [];
  const file = fileFor(svg, source, box, borrowed, page);
  return { file, width: box.width, doubt, image: (src) => imageFor(svg, src, box, page) };
}
