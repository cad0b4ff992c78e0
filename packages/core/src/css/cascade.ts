import { attributeOf, attributeValue, type Document, type Element, rawText } from '../html/document.js';
import { Budget, OverBudget } from './budget.js';
import { styleValue } from './inline-style.js';
import { EngineNeeded, Matcher } from './matcher.js';
import { byStrength, byUrl, type Index, indexOf, MAX_RULES, type Rule } from './rule-index.js';
import type { Selector } from './selector.js';
import type { Declaration } from './statements.js';
import { type StyleRule, type Stylesheet, styleRules } from './style-rules.js';

// This keeps the work small on strangers' CSS, and is far beyond any real email.
const MAX_STEPS = 2_000_000;
const HIDING = /^(?:none|hidden|0[a-z]*)$/i;

export type { Rule, Stylesheet };

/**
 * Says which stylesheet rules apply to an element. The sheets are read on the first question, which is
 * asked inside `withEngine`.
 */
export class Cascade {
  readonly #sheets: readonly Stylesheet[];
  readonly #budget: Budget;
  readonly #matcher: Matcher;
  readonly #indexes = new Map<string, Index | undefined>();
  readonly #selected = new Map<string, ReadonlySet<Element>>();
  #rules: StyleRule[] | undefined;
  #byUrl: Map<string, Rule | undefined> | undefined;
  #revealed: ReadonlySet<string> | undefined;

  constructor(
    readonly document: Document,
    loaded: readonly Stylesheet[],
  ) {
    this.#sheets = [...loaded, ...sheetsOf(document)];
    this.#budget = new Budget(MAX_STEPS, document);
    this.#matcher = new Matcher(document, this.#budget, { asWritten: false });
  }

  /**
   * The rules for a property and its longhands that apply to the element, weakest first (CSS Cascade 4 §6.1).
   * Undefined when there are too many to tell. `family` may be a pattern for how a declaration starts.
   */
  rulesFor(element: Element, family: string, isWanted?: (rule: Rule) => boolean): Rule[] | undefined {
    const index = this.#index(family);
    if (index?.size === 0) return [];
    if (!index || this.#budget.isSpent) return undefined;
    const found: Rule[] = [];
    try {
      for (const key of ['*', ...this.#matcher.namesOf(element)]) {
        for (const rule of index.get(key) ?? []) {
          const isNamed = this.#matcher.hasNames(element, rule.selector.names);
          if (isNamed && isWanted?.(rule) !== false && this.#matches(element, rule.selector))
            found.push(rule);
        }
      }
    } catch (error) {
      if (error instanceof OverBudget) return undefined;
      throw error;
    }
    return found.sort(byStrength);
  }

  /** The lower-case value that the stylesheets and its `style` give a property, by default without conditional rules. */
  value(
    element: Element,
    property: string,
    counts = (rule: Rule) => !rule.isConditional,
  ): string | undefined {
    const isWanted = (rule: Rule) => rule.declaration.property === property && counts(rule);
    const winner = this.rulesFor(element, property, isWanted)?.at(-1)?.declaration;
    return styleValue(element, property, winner?.important) ?? winner?.value.toLowerCase();
  }

  /** Whether a stylesheet is sure to give it `display: none`, media queries aside. */
  hides(element: Element): boolean {
    if (!attributeOf(element, 'class') && !attributeOf(element, 'id')) return false;
    return this.#index('display')?.size !== 0 && this.value(element, 'display') === 'none';
  }

  /** Whether some rule shows one of its classes or its id, as for a mobile or dark variant. */
  mayReveal(element: Element): boolean {
    this.#revealed ??= new Set(
      ['display', 'visibility', 'opacity', 'max-height']
        .flatMap((family) => [...(this.#index(family)?.values() ?? [])].flat())
        .filter(({ declaration }) => reveals(declaration))
        .flatMap(({ selector }) => selector.names.filter((name) => /^[.#]/.test(name))),
    );
    return [...this.#matcher.namesOf(element)].some((name) => this.#revealed?.has(name));
  }

  /** A rule for the background that holds this URL, at this offset of the HTML or of a loaded sheet. */
  backgroundRuleWith({ url, start }: { readonly url: string; readonly start: number }): Rule | undefined {
    this.#byUrl ??= byUrl([...(this.#index('background')?.values() ?? [])].flat());
    return this.#byUrl.get(`${start} ${url}`);
  }

  /** The elements that the selectors select, if each is of the wanted kind and they are not too many to tell. */
  selectOnly(selectors: readonly Selector[], isWanted: (element: Element) => boolean): Element[] | undefined {
    try {
      const named = selectors.map(({ names }) =>
        this.#matcher.select(this.document.elements, names, undefined),
      );
      // Most rules are for other elements, and that is known without the engine.
      if (!named.some((elements) => elements.some(isWanted))) return undefined;
      const selected = selectors.flatMap((selector, index) =>
        (named[index] ?? []).filter((element) => this.#matches(element, selector)),
      );
      return selected.every(isWanted) ? [...new Set(selected)] : undefined;
    } catch (error) {
      if (error instanceof OverBudget) return undefined;
      throw error;
    }
  }

  #matches(element: Element, { isBare, ancestors, names, atRest }: Selector): boolean {
    if (isBare) return true;
    if (ancestors) return this.#matcher.hasAncestors(element, ancestors);
    if (!this.#selected.has(atRest)) this.#selected.set(atRest, new Set(this.#select(names, atRest)));
    return this.#selected.get(atRest)?.has(element) === true;
  }

  #select(names: readonly string[], selector: string): Element[] {
    try {
      return this.#matcher.select(this.document.elements, names, selector);
    } catch (error) {
      if (error instanceof OverBudget || error instanceof EngineNeeded) throw error;
      // What the engine refuses, such as a bad :nth-child(), a browser drops too.
      return [];
    }
  }

  #index(family: string): Index | undefined {
    if (!this.#indexes.has(family)) {
      const mention = new RegExp(family, 'i');
      const isMentioned = this.#sheets.some(({ css }) => mention.test(css));
      this.#indexes.set(family, indexOf(isMentioned ? this.#styleRules() : [], family));
    }
    return this.#indexes.get(family);
  }

  #styleRules(): StyleRule[] | undefined {
    if (!this.#rules) {
      this.#rules = [];
      for (const sheet of this.#sheets)
        for (const rule of styleRules(sheet)) if (this.#rules.push(rule) > 10 * MAX_RULES) break;
    }
    return this.#rules.length > 10 * MAX_RULES ? undefined : this.#rules;
  }
}

/** Whether a `<style>` or `<link>` is only for some media, or only for Outlook. */
export function isConditional(element: Element): boolean {
  return element.outlookOnly || !/^(?:all|screen|)$/i.test(attributeValue(element, 'media') ?? '');
}

/** The CSS of each `<style>`. */
export function sheetsOf({ html, elements }: Document): Required<Stylesheet>[] {
  return elements
    .filter(({ name }) => name === 'style')
    .map((element) => {
      const { start, end } = rawText(element);
      return { css: html.slice(start, end), isConditional: isConditional(element), start };
    });
}

function reveals({ property, value }: Declaration): boolean {
  return property === 'max-height' ? !/^0/.test(value) : !HIDING.test(value);
}
