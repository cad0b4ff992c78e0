import { namesOf } from '../css/matcher.js';
import { styleRules } from '../css/style-rules.js';
import { type Document, type Element, isElement, rawText } from '../html/document.js';

/** Selectors that tell an element by what follows it, and by what precedes it. */
const BY_FOLLOWERS = /:(?:last|only|nth-last)-/gi;
const BY_FORERUNNERS = /:(?:first|only|nth)-|\+/gi;
/** The `tag`, `.class` and `#id` that begin the last compound of a selector. */
const LAST_NAMES = /(?:^|[\s>+~,(])([\w.#-]*)[^\s>+~,(]*\s?$/;
const MAX_SELECTORS = 200;

const HOLDS_AN_IMAGE = /^(?:|html|body|div|center|td|th|p|a|span|li|section|article|main|header|footer)$/;
const NOT_DRAWN = /^(?:base|link|meta|script|style|title)$/;
const RAW_TEXT = /^(?:script|style|textarea|title|xmp)$/;
/** A whole comment, which is passed over; or an end of the page, or a comment or tag that is cut off. */
const COMMENT_OR_END = /<!--(?:-?>|.*?-->)|(<\/(?:body|html)\b|<!--|<[a-z])/gis;

/** Finds where hidden markup can go: even a hidden element changes what `:last-child` and its like select. */
export class Places {
  /** The children of `body`, whether or not that tag is written. */
  readonly topLevel: readonly Element[];
  readonly #mindsFollower: (siblings: readonly Element[]) => boolean;
  readonly #mindsForerunner: (siblings: readonly Element[]) => boolean;
  readonly #open = new Map<Element, boolean>();

  constructor(
    private readonly document: Document,
    sheets: readonly string[],
  ) {
    this.topLevel = contentOf(document.root);
    this.#mindsFollower = dependence(sheets, BY_FOLLOWERS);
    this.#mindsForerunner = dependence(sheets, BY_FORERUNNERS);
  }

  /** The end of the body, and otherwise the first place that will do. */
  anywhere(): number | undefined {
    if (!this.#mindsFollower(this.topLevel)) return endOfBody(this.document);
    if (!this.#mindsForerunner(this.topLevel)) return this.topLevel[0]?.start;
    const isInside = ({ name, outlookOnly }: Element) => !outlookOnly && name !== 'html' && name !== 'body';
    return this.document.elements.find((each) => isInside(each) && this.#isOpen(each))?.end;
  }

  /** A place that no template can part from the element, or from its conditional comment. */
  beside(element: Element): number | undefined {
    const { parent, start, end, name, outlookOnly } = element;
    if (parent?.outlookOnly) return this.beside(parent);
    if (parent && this.#isOpen(parent)) return name === '' ? start - '<!--'.length : start;
    return !outlookOnly && this.#isOpen(element) ? end : undefined;
  }

  /** Whether markup can go before any of its children. */
  #isOpen(parent: Element): boolean {
    const isOpen =
      this.#open.get(parent) ??
      (HOLDS_AN_IMAGE.test(parent.name) &&
        parent.children.length > 0 &&
        !this.#mindsForerunner(parent.children.filter(isElement)));
    this.#open.set(parent, isOpen);
    return isOpen;
  }
}

function contentOf(parent: Element): Element[] {
  return parent.children
    .filter(isElement)
    .flatMap((child) => (/^(?:html|head|body)$/.test(child.name) ? contentOf(child) : child))
    .filter(({ name }) => !NOT_DRAWN.test(name));
}

/** Tells whether a selector of this kind may be about one of some siblings. In doubt it is. */
function dependence(sheets: readonly string[], kind: RegExp): (siblings: readonly Element[]) => boolean {
  const subjects = new Set<string>();
  for (const css of sheets.filter((each) => each.search(kind) >= 0)) {
    for (const { selectorText } of styleRules({ css })) {
      for (const { index } of selectorText.matchAll(kind)) {
        if (subjects.size > MAX_SELECTORS) return () => true;
        const before = selectorText.slice(Math.max(0, index - 100), index).replace(/:not\($/, '');
        subjects.add(LAST_NAMES.exec(before)?.[1]?.toLowerCase() ?? '');
      }
    }
  }
  const required = [...subjects].map((subject) => subject.match(/[.#]?[\w-]+/g) ?? []);
  return (siblings) =>
    siblings.some((sibling) => {
      const own = new Set([...namesOf(sibling)].map((name) => name.toLowerCase()));
      return required.some((names) => names.every((name) => own.has(name)));
    });
}

function endOfBody({ html, elements }: Document): number {
  const last = elements.findLast(({ outlookOnly }) => !outlookOnly);
  const isRaw = last && RAW_TEXT.test(last.name);
  const from = isRaw ? rawText(last).end : (last?.end ?? 0);
  if (isRaw && from === html.length) return last.start;
  for (const { 1: end, index } of html.slice(from).matchAll(COMMENT_OR_END)) if (end) return from + index;
  return html.length;
}
