import { compoundsOf, type Selector } from '../css/selector.js';
import { Rule } from '../css/sheet.js';
import type { Styles } from '../css/styles.js';
import { type Document, type Element, isElement } from '../html/document.js';

/** Selectors that tell an element by what follows it, and by what precedes it. */
const BY_FOLLOWERS = /:(?:last|only|nth-last)-/i;
const BY_FORERUNNERS = /:(?:first|only|nth)-|\+/i;
/** Each host holds a copy of each variable. */
const MAX_HOSTS = 50;

const ROOT = /^(?:html|:root|\*)[^\s>]*$/i;
const HOLDS_AN_IMAGE = /^(?:|html|body|div|center|td|th|p|a|span|li|section|article|main|header|footer)$/;
const NOT_DRAWN = /^(?:base|link|meta|script|style|title)$/;

/** Finds where added markup can go: even a hidden element changes what `:last-child` and its like select. */
export class Places {
  /** The end of the body, or else the first place that will do. */
  readonly home: number | undefined;
  /** The children of `body`, whether or not that tag is written. */
  readonly #topLevel: readonly Element[];
  /** For each kind of counting, the names that each compound of such a selector asks for. */
  readonly #counted = new Map<RegExp, (readonly string[])[]>();
  #bodyStart: number | undefined;
  readonly #open = new Map<Element, boolean>();
  #frame: { roots: Element[]; bodies: Element[] } | undefined;

  constructor(private readonly styles: Styles) {
    const { root, elements, endOfBody } = styles.document;
    this.#topLevel = contentOf(root);
    const isInside = ({ name, outlookOnly }: Element) => !outlookOnly && name !== 'html' && name !== 'body';
    if (!this.#mayBeCounted(this.#topLevel, BY_FOLLOWERS)) this.home = endOfBody;
    else if (!this.#mayBeCounted(this.#topLevel, BY_FORERUNNERS)) this.home = this.#topLevel[0]?.start;
    else this.home = elements.find((each) => isInside(each) && this.#isOpen(each))?.end;
  }

  /** Whether a `<style>` can become several. In the body, that may change what `:nth-child` selects. */
  canSplit({ start, parent }: Element): boolean {
    this.#bodyStart ??= startOfBody(this.styles.document);
    return start < this.#bodyStart || (parent !== undefined && this.#isOpen(parent));
  }

  /** A place that no template can part from the element, or from its conditional comment. */
  beside(element: Element): number | undefined {
    const { parent, start, end, name, outlookOnly } = element;
    if (parent?.outlookOnly) return this.beside(parent);
    if (parent && this.#isOpen(parent)) return name === '' ? start - '<!--'.length : start;
    return !outlookOnly && this.#isOpen(element) ? end : undefined;
  }

  /**
   * The elements on which a CSS variable must be declared to reach all that these selectors style. It is
   * inherited, so `body` will do for most. Undefined if a tag that is needed is not written.
   */
  hostsFor(selectors: readonly Selector[]): readonly Element[] | undefined {
    const { matcher, document, budget } = this.styles;
    budget.spend(selectors.length);
    const tagged = (name: string) => matcher.named(name).filter(({ outlookOnly }) => !outlookOnly);
    this.#frame ??= { roots: tagged('html'), bodies: tagged('body') };
    const { roots, bodies } = this.#frame;
    // A fragment gets no `body` tag, since it may yet be put into a page that has one.
    const usual = bodies.length > 0 || document.template.includesMore ? bodies : this.#topLevel;
    if (usual.length === 0 || usual.length + roots.length > MAX_HOSTS) return undefined;
    if (bodies.length === 0 && selectors.some(({ names }) => names.includes('body'))) return undefined;

    const mayBeRoot = (selector: Selector) =>
      ROOT.test(selector.text) || roots.some((root) => matcher.select(selector).has(root));
    if (!selectors.some(mayBeRoot)) return usual;
    return roots.length > 0 ? [...roots, ...usual] : undefined;
  }

  /** Whether markup can go before any of its children. */
  #isOpen(parent: Element): boolean {
    const isOpen =
      this.#open.get(parent) ??
      (HOLDS_AN_IMAGE.test(parent.name) &&
        parent.children.length > 0 &&
        !this.#mayBeCounted(parent.children.filter(isElement), BY_FORERUNNERS));
    this.#open.set(parent, isOpen);
    return isOpen;
  }

  #mayBeCounted(siblings: readonly Element[], counting: RegExp): boolean {
    const compounds = this.#counted.get(counting) ?? this.#compoundsThatUse(counting);
    this.#counted.set(counting, compounds);
    return siblings.some((sibling) =>
      compounds.some((names) => this.styles.matcher.hasNames(sibling, names)),
    );
  }

  #compoundsThatUse(counting: RegExp): (readonly string[])[] {
    const found: (readonly string[])[] = [];
    if (!this.styles.mayHave(counting)) return found;
    this.styles.forEachStatement((rule) => {
      if (!(rule instanceof Rule) || !counting.test(rule.head)) return;
      for (const { selector, combinator } of rule.selectors.flatMap(compoundsOf))
        if (counting.test(selector.text + (combinator === 'adjacent' ? '+' : ''))) found.push(selector.names);
    });
    return found;
  }
}

/** HTML §13.2.6.4.4: the head ends at the first element or words that do not belong in it. */
export function startOfBody({ html, root, template }: Document): number {
  const findIn = ({ children }: Element): number | undefined => {
    for (const child of children) {
      const hasWords = () =>
        /\S/.test(html.slice(child.start, child.end)) && template.tagsIn(child).length === 0;
      if (isElement(child) && /^(?:html|head)$/.test(child.name)) {
        const start = findIn(child);
        if (start !== undefined) return start;
      } else if (
        isElement(child) ? !NOT_DRAWN.test(child.name) && !/^(?:noscript|xml)$/.test(child.name) : hasWords()
      )
        return child.start;
    }
    return undefined;
  };
  return findIn(root) ?? html.length;
}

function contentOf(parent: Element): Element[] {
  return parent.children
    .filter(isElement)
    .flatMap((child) => (/^(?:html|head|body)$/.test(child.name) ? contentOf(child) : child))
    .filter(({ name }) => !NOT_DRAWN.test(name));
}
