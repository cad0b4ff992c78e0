import { groupBy } from '../common/group.js';
import type { Rule } from '../css/sheet.js';
import type { Declaration } from '../css/syntax.js';
import { type Attribute, type Element, keywords, type Span } from '../html/document.js';
import { isPlaceholder } from '../template/tags.js';

/**
 * `image` is a whole attribute (`src`, `poster`, `background`, VML), `srcset` a candidate of an `img`,
 * `source` a candidate of a `picture`, and `css` an image in CSS.
 */
export type Role = 'image' | 'srcset' | 'source' | 'css' | 'font' | 'stylesheet' | 'preload';

/**
 * What a URL names: a `resource` to load, a `part` of the message, a `placeholder` that a template fills
 * in later, or `nothing`, as an empty value or a fragment does.
 */
export type Target = 'resource' | 'part' | 'placeholder' | 'nothing';

/** A URL in the HTML or in one of its stylesheets. Its span is what a `cid:` would replace. */
export interface Reference extends Span {
  readonly role: Role;
  readonly url: string;
  readonly target: Target;
  /** In a loaded stylesheet, the element that brought the sheet in. */
  readonly element: Element;
  readonly attribute?: Attribute | undefined;
  /** The link or `@import` of the loaded stylesheet that holds it. Its offsets are then in that sheet. */
  readonly sheet?: Reference | undefined;
  /** In CSS, what holds it: a declaration, and in a sheet the rule around that or the `@import`. */
  readonly declaration?: Declaration | undefined;
  readonly rule?: Rule | undefined;
  /** In CSS, the quote around it, as written. */
  readonly quote?: string;
  /** What goes with it when it is removed: its `url()`, candidate, `@import` or `@font-face`. */
  readonly extent?: Span;
  /** The number of a candidate's descriptor, and the same if that is a width such as `640w`. */
  readonly density?: number;
  readonly width?: number | undefined;
  /** After `inlineCss`, the reference in the author's own HTML or stylesheet. Null if the inliner made it up. */
  readonly origin?: Reference | null;
  /** What follows the URL of an `@import`. */
  readonly conditions?: string;
}

/** In an SVG that is written as a `data:` URI, a fragment starts with "%23". With an extension, that is a file's name. */
const NAMES_NOTHING = /^(?:$|#|%23[^.]*$|mid:|about:)/i;

export function targetOf(url: string): Target {
  if (isPlaceholder(url)) return 'placeholder';
  if (/^cid:/i.test(url)) return 'part';
  return NAMES_NOTHING.test(url) ? 'nothing' : 'resource';
}

export function isLoadable({ target }: Reference): boolean {
  return target === 'resource';
}

export function isCandidate({ role }: Reference): boolean {
  return role === 'srcset' || role === 'source';
}

/** A `src` that stands for an image, which "#" and "about:blank" do not. */
export function isSrc({ attribute, url }: Reference): boolean {
  return attribute?.name === 'src' && !/^(?:$|#|about:)/i.test(url);
}

export function isForced(element: Element): boolean {
  return keywords(element, 'data-embed')[0] === 'true';
}

export function isOptedOut(element: Element): boolean {
  return keywords(element, 'data-embed')[0] === 'false';
}

export function groupByElement(references: readonly Reference[]): Map<Element, Reference[]> {
  return groupBy(references, ({ element }) => element);
}
