import type { Cascade, Rule } from '../css/cascade.js';
import type { Attribute, Element } from '../html/document.js';
import { declarationsOf } from './declarations.js';
import { type Look, lookOf, PLAIN, PROPERTIES, sizeInShorthand, TELLING, VEILS, type Veil } from './look.js';
import { holdsOnScreen } from './screen.js';

const LEFT_OUT = lookOf(new Map([['display', 'none']]), false);
/** A browser's own stylesheet sets the property for these. For a table it does so in quirks mode. */
const RESET_BY: Record<Veil, readonly string[]> = {
  'font-size': ['table', 'button', 'textarea', 'font'],
  visibility: [],
  color: ['a', 'button', 'textarea', 'font', 'mark'],
};

/** What is known of the elements with one tag, class and id. An email repeats a few of them many times. */
interface Alike {
  mayHaveRules: boolean;
  /** By their `style`. */
  readonly looks: Map<string, Look>;
}

/** Says how elements look, from their `style` and the stylesheets. */
export class Appearance {
  readonly #alike = new Map<string, Alike>();
  readonly #veiled = new Map<Veil, Map<Element, boolean>>();
  /** A selector that asks for more than the element's own names has come up, so its look is not kept. */
  #dependsOnPlace = false;

  constructor(private readonly cascade: Cascade) {}

  of(element: Element): Look {
    let style: Attribute | undefined;
    let names = element.name;
    for (const attribute of element.attributes) {
      const { name, raw } = attribute;
      if (name === 'style') style = attribute;
      else if (name === 'class' || name === 'id') names += `<${name}>${raw}`;
      else if (name === 'hidden' || (name === 'data-skip-in-text' && raw !== 'false')) return LEFT_OUT;
    }
    let alike = this.#alike.get(names);
    if (!alike) {
      alike = { mayHaveRules: true, looks: new Map() };
      this.#alike.set(names, alike);
    }
    if (!style && !alike.mayHaveRules) return PLAIN;
    return alike.looks.get(style?.raw ?? '') ?? this.#read(element, style, alike);
  }

  /** Whether the value of the property that the element inherits or sets hides its text. */
  isVeiled(element: Element, veil: Veil): boolean {
    const known = this.#veiled.get(veil) ?? new Map<Element, boolean>();
    this.#veiled.set(veil, known);
    if (!known.has(element)) known.set(element, this.#hidesText(element, veil));
    return known.get(element) === true;
  }

  #read(element: Element, style: Attribute | undefined, alike: Alike): Look {
    this.#dependsOnPlace = false;
    // Most references are the quotes around a font's name, and change nothing here.
    const declared = declarationsOf((style?.raw.includes('&#') ? style.value : style?.raw) ?? '', PROPERTIES);
    if (alike.mayHaveRules) {
      const rules = this.cascade.rulesFor(element, TELLING, (rule) => this.#counts(rule)) ?? [];
      alike.mayHaveRules = rules.length > 0 || this.#dependsOnPlace;
      for (const property of new Set(rules.map(({ declaration }) => declaration.property)))
        declared.set(property, this.#value(element, property) ?? '');
    }
    const look = declared.size > 0 ? lookOf(declared, element.name === 'td' || element.name === 'th') : PLAIN;
    if (!this.#dependsOnPlace) alike.looks.set(style?.raw ?? '', look);
    return look;
  }

  #hidesText(element: Element, veil: Veil): boolean {
    const { hides, inherits } = VEILS[veil];
    const value =
      this.#value(element, veil) ??
      (veil === 'font-size' ? sizeInShorthand(this.#value(element, 'font')) : undefined);
    if (value && hides(value)) return veil !== 'color' || !this.#isPaintedByBackground(element);
    if (value ? !inherits.test(value) : RESET_BY[veil].includes(element.name)) return false;
    return element.parent !== undefined && this.isVeiled(element.parent, veil);
  }

  #isPaintedByBackground(element: Element): boolean {
    return ['background-clip', '-webkit-background-clip'].some(
      (clip) => this.#value(element, clip) === 'text',
    );
  }

  #value(element: Element, property: string): string | undefined {
    return this.cascade.value(element, property, (rule) => this.#counts(rule));
  }

  #counts(rule: Rule): boolean {
    const counts = holdsOnScreen(rule);
    if (counts && !rule.selector.isBare) this.#dependsOnPlace = true;
    return counts;
  }
}
