import { DEFAULT_LIMITS } from '../common/limits.js';
import { isOnePixel } from '../css/inline-style.js';
import type { Element } from '../html/document.js';
import { parse } from '../html/parse.js';
import { titleOf } from '../html/title.js';
import { findInlineSvgs } from './inline-svg.js';
import { isOptedOut } from './left-alone.js';
import type { Reference } from './reference.js';
import { Scanner } from './scanner.js';
import { findUnusedCss } from './unused-css.js';

export interface ScanOptions {
  /** The most elements, and the most references. Default: that of `limits.elements`. */
  readonly limit?: number;
  /** Attributes to keep, besides those that core reads. */
  readonly attributes?: ReadonlySet<string>;
  /** For a language such as MJML: the HTML that one of its elements stands for. */
  readonly asHtml?: (element: Element) => Element | Element[];
}

export interface Scan {
  /** In source order, with those of Outlook's conditional comments. */
  readonly elements: readonly Element[];
  readonly references: readonly Reference[];
  /** The references in a stylesheet that `link` brought in. They count towards the limit. */
  inSheet(css: string, link: Reference): Reference[];
  /** Those references, of the HTML and the sheets so far, that stand in CSS which cannot apply. */
  unused(references: readonly Reference[]): ReadonlySet<Reference>;
  /** Each outermost `<svg>` that draws something. */
  inlineSvgs(): Reference[];
  /** Whether it is an `img` declared 1×1 or smaller. */
  isOnePixel(element: Element): boolean;
  /** Whether it has `data-embed="false"`. */
  isOptedOut(element: Element): boolean;
  title(): string | undefined;
}

/** Reads HTML as `embed` does, and loads nothing. */
export function scanHtml(html: string, options: ScanOptions = {}): Scan {
  const { limit = DEFAULT_LIMITS.elements, attributes, asHtml } = options;
  const document = parse(html, { maxElements: limit, moreAttributes: attributes });
  const { elements } = document;
  const scanner = new Scanner(limit);
  return {
    elements,
    references: scanner.inDocument(asHtml ? { ...document, elements: elements.flatMap(asHtml) } : document),
    inSheet: (css, link) => scanner.inSheet(css, link),
    unused: (references) => findUnusedCss(document, references, scanner.sheets),
    inlineSvgs: () => findInlineSvgs(document),
    isOnePixel,
    isOptedOut,
    title: () => titleOf(document),
  };
}
