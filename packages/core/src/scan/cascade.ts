import { asDeclaration, type Declaration, statements } from './css.js';
import { attributeOf, attributeValue, type Document, type Element, rawText } from './document.js';
import { styleValue } from './inline-style.js';

/** A declaration under one selector, whose parts are cut down to their `tag`, `.class` and `#id` names. */
interface Rule {
  readonly declaration: Declaration;
  readonly own: readonly string[];
  readonly around: readonly string[];
  /** It applies exactly when the element has the `own` names: no media query, state or ancestor. */
  readonly certain: boolean;
}

interface Sheet {
  readonly css: string;
  readonly conditional: boolean;
}

// These bounds keep the work linear on strangers' CSS, and are far beyond any real email.
const MAX_SELECTOR_LENGTH = 4096;
const MAX_RULES = 10_000;
const MAX_RULES_A_NAME = 32;
const MAX_NAMES = 6;
const MAX_ANCESTORS = 64;

/** The little that embedding must know of the stylesheets. They are read on the first question. */
export class Cascade {
  readonly #sheets: Sheet[];
  readonly #names = new Map<Element, ReadonlySet<string>>();
  #index: { rules: Map<string, Rule[]>; switched: Set<string> } | undefined;

  constructor({ html, elements }: Document, loaded: readonly string[]) {
    this.#sheets = loaded.map((css) => ({ css, conditional: false }));
    for (const element of elements) {
      if (element.name !== 'style') continue;
      const { start, end } = rawText(element);
      const conditional =
        element.outlookOnly || !/^(?:all|screen|)$/i.test(attributeValue(element, 'media') ?? '');
      this.#sheets.push({ css: html.slice(start, end), conditional });
    }
  }

  /** Whether some rule changes the visibility of one of its classes or its id, as for a mobile or dark variant. */
  mayReveal(element: Element): boolean {
    const { switched } = this.#read();
    return [...this.#namesOf(element)].some((name) => switched.has(name));
  }

  /** Whether it has `display: none` from a stylesheet, on every screen. */
  hides(element: Element): boolean {
    if (!attributeOf(element, 'class') && !attributeOf(element, 'id')) return false;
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

  /** The background declarations that may apply to it. In doubt, one is included. */
  backgrounds(element: Element): Declaration[] {
    return this.#rulesFor(element)
      .filter(({ declaration }) => declaration.property !== 'display')
      .filter(({ around }) => around.every((name) => this.#isAround(element, name)))
      .map(({ declaration }) => declaration);
  }

  #rulesFor(element: Element): Rule[] {
    const { rules } = this.#read();
    if (rules.size === 0) return [];
    const names = this.#namesOf(element);
    return ['*', ...names]
      .flatMap((name) => rules.get(name) ?? [])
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

  #read() {
    if (this.#index) return this.#index;
    const rules = new Map<string, Rule[]>();
    const switched = new Set<string>();
    let count = 0;
    for (const { selector, declaration, conditional } of declarationsIn(this.#sheets)) {
      if (++count > MAX_RULES) break;
      const { own, around, simple } = namesIn(selector);
      const isBackground = declaration.property.startsWith('background');
      if (!isBackground) for (const name of own) if (/^[.#]/.test(name)) switched.add(name);
      if (!isBackground && declaration.property !== 'display') continue;
      const key = own.at(-1) ?? '*';
      const list = rules.get(key) ?? [];
      rules.set(key, list);
      if (list.length < MAX_RULES_A_NAME)
        list.push({ declaration, own, around, certain: simple && !conditional });
    }
    this.#index = { rules, switched };
    return this.#index;
  }
}

function* declarationsIn(sheets: readonly Sheet[]) {
  for (const { css, conditional } of sheets) {
    let depth = 0;
    let selectors = '';
    for (const statement of statements(css)) {
      const { text, terminator } = statement;
      if (terminator === '{') {
        depth++;
        selectors = text.startsWith('@') ? '' : text.slice(0, MAX_SELECTOR_LENGTH);
        continue;
      }
      const declaration =
        selectors &&
        /^(?:background|display|visibility|opacity|max-height)/i.test(text) &&
        asDeclaration(statement);
      if (declaration) {
        for (const selector of selectors.split(','))
          yield { selector, declaration, conditional: conditional || depth > 1 };
      }
      if (terminator === '}') [depth, selectors] = [Math.max(0, depth - 1), ''];
    }
  }
}

function namesIn(selector: string): { own: string[]; around: string[]; simple: boolean } {
  // Outlook-proof selectors such as td[class="hero"] mean a class.
  const plain = selector
    .trim()
    .replace(':root', 'html')
    .replace(/\[class[~*]?=["']?([\w-]+)["']?\]/g, '.$1');
  const compounds = plain
    .replace(/\[[^[\]]*\]|(?<!\\)::?[\w-]+(?:\([^()]*\))?/g, '')
    .split(/[\s>+~]+/)
    .slice(-MAX_NAMES);
  const names = (compound = '') =>
    (compound.match(/[.#]?(?:[\w\u0080-\uffff-]|\\.)+/g) ?? [])
      .slice(0, MAX_NAMES)
      .map((name) => (/^[.#]/.test(name) ? name.replaceAll('\\', '') : name.toLowerCase()));
  const own = names(compounds.pop());
  const around = /[+~]/.test(plain) ? [] : compounds.flatMap((compound) => names(compound));
  return { own, around, simple: own.length > 0 && !/[\s>+~[]|(?<!\\):/.test(plain) };
}
