import { decodeHTML } from 'entities/decode';
import { DEFAULT_LIMITS } from '../common/limits.js';
import { WorkBudget } from '../common/work-budget.js';
import { Styles } from '../css/styles.js';
import { isOnePixel, Visibility } from '../css/visibility.js';
import { type Document, type Element, rawText } from '../html/document.js';
import { parse } from '../html/parse.js';
import { findInlineSvgs } from './inline-svg.js';
import { isOptedOut, type Reference } from './reference.js';
import { Scanner } from './scanner.js';
import { unusedCssFinder } from './unused-css.js';

export interface ScanOptions {
  /** The most elements, and the most references. Default: that of `limits.elements`. */
  readonly limit?: number;
  /** Attributes to keep, besides those that core reads. */
  readonly attributes?: ReadonlySet<string>;
  /** For a language such as MJML: the HTML that one of its elements stands for. */
  readonly asHtml?: (element: Element) => Element | Element[];
}

export interface Scan {
  readonly styles: Styles;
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
  // A caller with no limit of its own still gets one on work.
  const styles = new Styles(document, new WorkBudget(elements.length));
  const scanner = new Scanner(styles, limit);
  return {
    styles,
    elements,
    references: scanner.inDocument(asHtml ? elements.flatMap(asHtml) : elements),
    inSheet: (css, link) => scanner.inLoadedSheet(css, link).references,
    unused: (references) => new Set(references.filter(unusedCssFinder(styles))),
    inlineSvgs: () => findInlineSvgs(document, new Visibility(styles)),
    isOnePixel: (element) => isOnePixel(element, styles),
    isOptedOut,
    title: () => titleOf(document),
  };
}

/** The text of the document's `<title>`, on one line. */
function titleOf({ html, elements }: Document): string | undefined {
  const title = elements.find(
    ({ name, parent, outlookOnly }) =>
      name === 'title' && !outlookOnly && /^(?:head|html|body|)$/.test(parent?.name ?? ''),
  );
  if (!title) return undefined;
  const { start, end } = rawText(title);
  return decodeHTML(html.slice(start, end)).replace(/\s+/g, ' ').trim() || undefined;
}
