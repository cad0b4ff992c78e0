import { invalidOption, MailinlayError, messageOf } from '../common/errors.js';
import { OverBudget } from '../common/work-budget.js';
import { Matcher } from '../css/match.js';
import { selectorsOf } from '../css/selector.js';
import type { Styles } from '../css/styles.js';
import type { Element } from '../html/document.js';
import { isForced, isOptedOut, type Reference } from './reference.js';

export interface OptOuts {
  readonly exclude?: string | undefined;
  readonly leftAlone?: readonly string[] | undefined;
}

/** Says what stays as it is. `data-embed` decides for its element, and otherwise the options do. */
export class LeftAlone {
  readonly #urls: ReadonlySet<string>;
  readonly #excluded: ReadonlySet<Element>;
  #hasOptOuts: boolean | undefined;

  constructor(
    private readonly styles: Styles,
    { exclude, leftAlone }: OptOuts,
    private readonly beforeInlining?: LeftAlone,
  ) {
    this.#urls = new Set(leftAlone);
    this.#excluded = exclude ? findExcluded(styles, exclude) : new Set();
  }

  #hasAny(): boolean {
    this.#hasOptOuts ??= this.#excluded.size > 0 || this.styles.document.elements.some(isOptedOut);
    return this.#hasOptOuts;
  }

  #hasElement(element: Element): boolean {
    return isOptedOut(element) || (this.#excluded.has(element) && !isForced(element));
  }

  /** The image of a rule is also left alone when all the elements that it is for are. */
  has(reference: Reference): boolean {
    const { element, url, origin } = reference;
    // An inliner drops the `<style>` that was left alone, or its `data-embed`.
    if (origin?.rule && this.beforeInlining?.has(origin)) return true;
    if (this.#hasElement(element) || (this.#urls.has(url) && !isForced(element))) return true;
    if (!reference.rule || !this.#hasAny()) return false;
    const shownOn = elementsOfRule(reference, this.styles);
    return shownOn.length > 0 && shownOn.every((each) => this.#hasElement(each));
  }
}

/** The elements that the rule around an image selects. None for a reference that is in no rule. */
export function elementsOfRule({ role, rule }: Reference, { matcher, budget }: Styles): readonly Element[] {
  return (role === 'css' && rule && budget.attempt(() => matcher.selectAll(rule.selectors))) || [];
}

function findExcluded({ document, budget }: Styles, exclude: string): Set<Element> {
  // People write `table > tr` for the HTML that they see, so nothing is implied here.
  const matcher = new Matcher(document, budget, true);
  try {
    return new Set(matcher.selectAll(selectorsOf(exclude)));
  } catch (error) {
    if (!(error instanceof OverBudget))
      throw invalidOption('exclude', `a CSS selector (${messageOf(error)})`);
    throw new MailinlayError(
      'TOO_MANY_ELEMENTS',
      'The HTML has too many elements for this "exclude". Select by a class, or without "~", ":has" and ":nth-child".',
    );
  }
}
