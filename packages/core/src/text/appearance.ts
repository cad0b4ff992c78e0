import type { Cascade, Rule } from '../css/cascade.js';
import type { Attribute, Element } from '../html/document.js';
import { declarationsOf } from './declarations.js';
import { type Look, lookOf, PLAIN, PROPERTIES, sizeInShorthand, TELLING, VEILS, type Veil } from './look.js';

const LEFT_OUT = lookOf(new Map([['display', 'none']]), false);
/** It hides the download button that Gmail adds after an image, and nothing of the email's own. */
const GMAIL_BUTTON = /^img\.[\w-]+ \+ div$/;
/** A browser's own stylesheet sets the property for these. For a table it does so in quirks mode. */
const RESET_BY: Record<Veil, readonly string[]> = {
  'font-size': ['table', 'button', 'textarea', 'font'],
  visibility: [],
  color: ['a', 'button', 'textarea', 'font', 'mark'],
};

/** Says how elements look, from their `style` and the stylesheets. */
export class Appearance {
  // An email repeats a few styles and classes many times.
  readonly #looks = new Map<string, Look>();
  readonly #cellLooks = new Map<string, Look>();
  readonly #withoutRules = new Set<string>();
  readonly #veiled = new Map<Veil, Map<Element, boolean>>();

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
    const isCell = element.name === 'td' || element.name === 'th';
    const rules = this.#withoutRules.has(names) ? undefined : this.#tellingRules(element, names);
    if (rules?.length) {
      const declared = declarationsOf(style?.value ?? '', PROPERTIES);
      for (const property of new Set(rules.map(({ declaration }) => declaration.property)))
        declared.set(property, this.cascade.value(element, property) ?? '');
      return lookOf(declared, isCell);
    }
    if (!style) return PLAIN;
    const looks = isCell ? this.#cellLooks : this.#looks;
    let look = looks.get(style.raw);
    if (!look) {
      const declared = declarationsOf(style.value, PROPERTIES);
      look = declared.size > 0 ? lookOf(declared, isCell) : PLAIN;
      looks.set(style.raw, look);
    }
    return look;
  }

  /** Whether the value of the property that the element inherits or sets hides its text. */
  isVeiled(element: Element, veil: Veil): boolean {
    const known = this.#veiled.get(veil) ?? new Map<Element, boolean>();
    this.#veiled.set(veil, known);
    if (!known.has(element)) known.set(element, this.#hidesText(element, veil));
    return known.get(element) === true;
  }

  #hidesText(element: Element, veil: Veil): boolean {
    const { cascade } = this;
    const { hides, inherits } = VEILS[veil];
    const value =
      cascade.value(element, veil) ??
      (veil === 'font-size' ? sizeInShorthand(cascade.value(element, 'font')) : undefined);
    if (value && hides(value)) return veil !== 'color' || !this.#isPaintedByBackground(element);
    if (value ? !inherits.test(value) : RESET_BY[veil].includes(element.name)) return false;
    return element.parent !== undefined && this.isVeiled(element.parent, veil);
  }

  #isPaintedByBackground(element: Element): boolean {
    return ['background-clip', '-webkit-background-clip'].some(
      (clip) => this.cascade.value(element, clip) === 'text',
    );
  }

  #tellingRules(element: Element, names: string): Rule[] | undefined {
    let isNamed = false;
    const rules = this.cascade.rulesFor(element, TELLING, (rule) => {
      const isWanted = !rule.isConditional && !GMAIL_BUTTON.test(rule.selector.text);
      isNamed ||= isWanted;
      return isWanted;
    });
    if (!isNamed) this.#withoutRules.add(names);
    return rules;
  }
}
