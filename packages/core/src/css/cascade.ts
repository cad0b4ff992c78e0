import type { Declaration } from './statements.js';
import { attributeOf, attributeValue, type Document, type Element, rawText } from '../html/document.js';
import { styleValue } from './inline-style.js';
import { type Rule, styleRules } from './style-rules.js';

// These bounds keep the work small on strangers' CSS, and are far beyond any real email.
const MAX_RULES = 10_000;
const MAX_STEPS = 2_000_000;
const HIDING = /^(?:none|hidden|0[a-z]*)$/i;

export interface Stylesheet {
  readonly css: string;
  /** It applies only to some media or clients. */
  readonly isConditional: boolean;
}

interface Index {
  /** Rules for `display` and for backgrounds, by one name that an element needs for them, or by `*`. */
  readonly rules: Map<string, Rule[]>;
  /** The classes and ids that some rule makes visible. */
  readonly revealed: Set<string>;
  readonly isComplete: boolean;
}

/** The little that embedding must know of the stylesheets. They are read on the first question. */
export class Cascade {
  readonly #names = new Map<Element, ReadonlySet<string>>();
  readonly #sheets: readonly Stylesheet[];
  readonly #setsBackgrounds: boolean;
  #read: Index | undefined;
  #steps = 0;

  constructor(document: Document, loaded: readonly Stylesheet[]) {
    this.#sheets = [...loaded, ...sheetsOf(document)];
    this.#setsBackgrounds = this.#sheets.some(({ css }) => /background/i.test(css));
  }

  /** Whether some rule shows one of its classes or its id, as for a mobile or dark variant. */
  mayReveal(element: Element): boolean {
    return [...this.#namesOf(element)].some((name) => this.#index.revealed.has(name));
  }

  /** Whether a stylesheet is sure to give it `display: none`, media queries aside. */
  hides(element: Element): boolean {
    if (!attributeOf(element, 'class') && !attributeOf(element, 'id')) return false;
    const rules = this.#rulesFor(
      element,
      ({ declaration, isConditional }) => declaration.property === 'display' && !isConditional,
    );
    const hiding = rules?.find(
      ({ declaration, isSimple }) => isSimple && HIDING.test(declaration.value),
    )?.declaration;
    if (!rules || !hiding) return false;
    const isOverruled = rules.some(
      ({ declaration: { value, important } }) => !HIDING.test(value) && (important || !hiding.important),
    );
    return !isOverruled && (hiding.important || !styleValue(element, 'display'));
  }

  /** The background declarations that may apply to it. In doubt one is included. Undefined when there are too many to tell. */
  backgrounds(element: Element): Declaration[] | undefined {
    if (!this.#setsBackgrounds) return [];
    return this.#rulesFor(element, ({ declaration }) => declaration.property !== 'display')?.map(
      ({ declaration }) => declaration,
    );
  }

  #rulesFor(element: Element, isWanted: (rule: Rule) => boolean): Rule[] | undefined {
    const { rules, isComplete } = this.#index;
    const names = this.#namesOf(element);
    const found: Rule[] = [];
    for (const key of ['*', ...names]) {
      for (const rule of rules.get(key) ?? []) {
        if (++this.#steps > MAX_STEPS) return undefined;
        if (!isWanted(rule) || !rule.own.every((name) => names.has(name))) continue;
        if (rule.around.every((name) => this.#isAround(element, name))) found.push(rule);
      }
    }
    return isComplete ? found : undefined;
  }

  #isAround(element: Element, name: string): boolean {
    // Mail clients and browsers add these when the HTML has none.
    if (name === 'html' || name === 'body' || name === 'tbody') return true;
    for (let ancestor = element.parent; ancestor; ancestor = ancestor.parent, this.#steps++) {
      if (this.#namesOf(ancestor).has(name)) return true;
    }
    return false;
  }

  #namesOf(element: Element): ReadonlySet<string> {
    let names = this.#names.get(element);
    if (!names) {
      const classes = attributeValue(element, 'class')?.match(/\S+/g) ?? [];
      names = new Set([
        element.name,
        `#${attributeValue(element, 'id') ?? ''}`,
        ...classes.map((name) => `.${name}`),
      ]);
      this.#names.set(element, names);
    }
    return names;
  }

  get #index(): Index {
    this.#read ??= indexOf(this.#sheets);
    return this.#read;
  }
}

/** Whether a `<style>` or `<link>` is only for some media, or only for Outlook. */
export function isConditional(element: Element): boolean {
  return element.outlookOnly || !/^(?:all|screen|)$/i.test(attributeValue(element, 'media') ?? '');
}

function sheetsOf({ html, elements }: Document): Stylesheet[] {
  return elements
    .filter(({ name }) => name === 'style')
    .map((element) => {
      const { start, end } = rawText(element);
      return { css: html.slice(start, end), isConditional: isConditional(element) };
    });
}

function indexOf(sheets: readonly Stylesheet[]): Index {
  const index: Index = { rules: new Map(), revealed: new Set(), isComplete: true };
  let count = 0;
  for (const sheet of sheets) {
    for (const rule of styleRules(sheet.css, sheet.isConditional)) {
      if (++count > MAX_RULES) return { ...index, isComplete: false };
      const { property, value } = rule.declaration;
      const isBackground = property.startsWith('background');
      const reveals = !isBackground && (property === 'max-height' ? !/^0/.test(value) : !HIDING.test(value));
      if (reveals) for (const name of rule.own) if (/^[.#]/.test(name)) index.revealed.add(name);
      if (!isBackground && property !== 'display') continue;
      const key = rule.own.at(-1) ?? '*';
      if (!index.rules.get(key)?.push(rule)) index.rules.set(key, [rule]);
    }
  }
  return index;
}
