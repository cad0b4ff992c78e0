import type { Declaration } from './css.js';
import { attributeOf, attributeValue, type Document, type Element, rawText } from './document.js';
import { styleValue } from './inline-style.js';
import { type Rule, styleRules } from './style-rules.js';

// These bounds keep the work linear on strangers' CSS, and are far beyond any real email.
const MAX_RULES = 10_000;
const MAX_RULES_A_NAME = 64;
const MAX_ANCESTORS = 64;

interface Sheet {
  readonly css: string;
  readonly isConditional: boolean;
}

interface Index {
  /** Rules for `display` and for backgrounds, by one name that an element needs for them, or by `*`. */
  readonly rules: Map<string, Rule[]>;
  /** The classes and ids whose visibility some rule sets. */
  readonly switched: Set<string>;
  /** The names whose rules did not all fit. */
  readonly incomplete: Set<string>;
}

/** The little that embedding must know of the stylesheets. They are read on the first question. */
export class Cascade {
  readonly #names = new Map<Element, ReadonlySet<string>>();
  readonly #sheets: readonly Sheet[];
  readonly #setsBackgrounds: boolean;
  #read: Index | undefined;

  constructor(document: Document, loaded: readonly string[]) {
    this.#sheets = [...loaded.map((css) => ({ css, isConditional: false })), ...sheetsOf(document)];
    this.#setsBackgrounds = this.#sheets.some(({ css }) => /background/i.test(css));
  }

  /** Whether some rule changes the visibility of one of its classes or its id, as for a mobile or dark variant. */
  mayReveal(element: Element): boolean {
    return [...this.#namesOf(element)].some((name) => this.#index.switched.has(name));
  }

  /** Whether it has `display: none` from a stylesheet, on every screen. */
  hides(element: Element): boolean {
    if (!attributeOf(element, 'class') && !attributeOf(element, 'id')) return false;
    if (this.#index.switched.size === 0) return false;
    const displays = this.#rulesFor(element)
      .filter(({ certain, declaration }) => certain && declaration.property === 'display')
      .map(({ declaration }) => declaration);
    const hiding = displays.find(({ value }) => value.toLowerCase() === 'none');
    if (!hiding) return false;
    return (
      hiding.important ||
      (displays.every(({ value }) => value === hiding.value) && !styleValue(element, 'display'))
    );
  }

  /** The background declarations that may apply to it. In doubt one is included. Undefined when there are too many to tell. */
  backgrounds(element: Element): Declaration[] | undefined {
    if (!this.#setsBackgrounds) return [];
    if (['*', ...this.#namesOf(element)].some((name) => this.#index.incomplete.has(name))) return undefined;
    return this.#rulesFor(element)
      .filter(({ declaration }) => declaration.property !== 'display')
      .filter(({ around }) => around.every((name) => this.#isAround(element, name)))
      .map(({ declaration }) => declaration);
  }

  #rulesFor(element: Element): Rule[] {
    const names = this.#namesOf(element);
    return ['*', ...names]
      .flatMap((name) => this.#index.rules.get(name) ?? [])
      .filter(({ own }) => own.every((name) => names.has(name)));
  }

  #isAround(element: Element, name: string): boolean {
    // Mail clients and browsers add these when the HTML has none.
    if (name === 'html' || name === 'body' || name === 'tbody') return true;
    let ancestor = element.parent;
    for (let level = 0; ancestor && level < MAX_ANCESTORS; level++, ancestor = ancestor.parent) {
      if (this.#namesOf(ancestor).has(name)) return true;
    }
    return ancestor !== undefined;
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

function sheetsOf({ html, elements }: Document): Sheet[] {
  return elements
    .filter(({ name }) => name === 'style')
    .map((element) => {
      const { start, end } = rawText(element);
      const isForAll = /^(?:all|screen|)$/i.test(attributeValue(element, 'media') ?? '');
      return { css: html.slice(start, end), isConditional: element.outlookOnly || !isForAll };
    });
}

function* rulesOf(sheets: readonly Sheet[]): Generator<Rule> {
  for (const { css, isConditional } of sheets) yield* styleRules(css, isConditional);
}

function indexOf(sheets: readonly Sheet[]): Index {
  const index: Index = { rules: new Map(), switched: new Set(), incomplete: new Set() };
  let count = 0;
  for (const rule of rulesOf(sheets)) {
    if (++count > MAX_RULES) {
      index.incomplete.add('*');
      break;
    }
    const { property } = rule.declaration;
    const isBackground = property.startsWith('background');
    if (!isBackground) for (const name of rule.own) if (/^[.#]/.test(name)) index.switched.add(name);
    if (!isBackground && property !== 'display') continue;
    const key = rule.own.at(-1) ?? '*';
    const list = index.rules.get(key) ?? [];
    index.rules.set(key, list);
    if (list.length < MAX_RULES_A_NAME) list.push(rule);
    else index.incomplete.add(key);
  }
  return index;
}
