import { addTo } from '../common/group.js';
import { STEPS, type WorkBudget } from '../common/work-budget.js';
import { attributeText } from '../html/attribute-text.js';
import {
  type Attribute,
  attributeValue,
  type Document,
  type Element,
  isWithin,
  rawText,
} from '../html/document.js';
import { Template } from '../template/tags.js';
import { Matcher } from './match.js';
import type { Selector } from './selector.js';
import { Holds, leastSure, Rule, Sheet, whenMet } from './sheet.js';
import { type Declaration, readDeclarations } from './syntax.js';
import { longhandValue, shorthandsOf } from './values.js';

/** A declaration that bears on an element, with its standing in the cascade. */
export interface Applied {
  readonly declaration: Declaration;
  /** Both are undefined for one in the element's `style`. */
  readonly rule: Rule | undefined;
  readonly selector: Selector | undefined;
  readonly holds: Holds;
  /** Later layers have higher numbers. Rules in no layer come after them, and `style` last. */
  readonly layer: number;
  readonly order: number;
}

/** The properties that a question is about, each with the values that matter. Other rules are never matched. */
export type Topic = ReadonlyMap<string, RegExp>;

const ANY_VALUE = /^/;
/** Every declaration. */
export const EVERYTHING: Topic = new Map();

export function topicOf(...properties: string[]): Topic {
  return new Map(properties.map((property) => [property, ANY_VALUE]));
}

/** CSS Cascade 5 §6.1, weakest first. Importance turns the order of layers round, but `style` stays on top. */
export function byStrength(a: Applied, b: Applied): number {
  const { important } = a.declaration;
  return (
    Number(important) - Number(b.declaration.important) ||
    Number(!a.selector) - Number(!b.selector) ||
    (important ? b.layer - a.layer : a.layer - b.layer) ||
    (a.selector?.specificity ?? 0) - (b.selector?.specificity ?? 0) ||
    a.order - b.order
  );
}

export const onWideScreen = ({ holds }: Applied) => holds !== Holds.Sometimes;
export const inStyle = ({ rule, holds }: Applied) => !rule && holds === Holds.Always;
export const always = ({ holds }: Applied) => holds === Holds.Always;

/** A declaration of a sheet, and where the document puts it. */
interface Placed {
  readonly declaration: Declaration<Rule>;
  readonly rule: Rule;
  readonly holds: Holds;
  readonly order: number;
}

/** The declarations of a topic, by one name that an element needs for them, or by `*`. */
type Index = Map<string, Applied[]>;

/** The elements with the same names and the same `style`. */
interface Kind {
  readonly names: readonly string[];
  readonly declarations: readonly Declaration[];
  readonly holds: Holds;
  /** By the topic or the function that was asked. */
  readonly answers: Map<object, unknown>;
}

const TEMPLATES = { has: ({ name }: Element) => name === 'template' };
const NONE: readonly never[] = [];
const topicsOfProperties = new Map<string, Topic>();

/**
 * The one reading of a document's CSS: its sheets in document order, and each `style` as the last rule.
 * Nothing is read before it is asked for. Once the budget is spent, only `style` counts.
 */
export class Styles {
  readonly matcher: Matcher;
  /** By the `<style>`, `<link>` or `@import` that brings it in. */
  readonly #sheets = new Map<Element | Rule, Sheet>();
  /** By their text, since an email repeats a few of them many times. */
  readonly #inline = new Map<string, readonly Declaration[]>();
  readonly #indexes = new Map<Topic, Index>();
  readonly #kinds = new Map<string, Map<string | undefined, Kind>>();
  #last: { readonly element: Element; readonly kind: Kind } | undefined;
  #byProperty: Map<string, Placed[]> | undefined;
  #layers = new Map<string, number>();
  /** How many answers have depended on where an element stands. */
  #askedOfPlace = 0;
  readonly #holders: readonly Element[];

  constructor(
    readonly document: Document,
    readonly budget: WorkBudget,
  ) {
    this.matcher = new Matcher(document, budget);
    this.#holders = document.elements.filter(({ name }) => name === 'style' || name === 'link');
  }

  sheetOf(style: Element): Sheet {
    const { start, end } = rawText(style);
    return this.#sheets.get(style) ?? this.addSheet(style, this.document.html.slice(start, end));
  }

  /** Adds what a `<link>` or an `@import` loaded. */
  addSheet(owner: Element | Rule, css: string): Sheet {
    this.budget.spendOnReading(STEPS.sheet + (css.length >> 2));
    const sheet = new Sheet(css, this.budget, owner instanceof Rule ? owner : undefined);
    this.#sheets.set(owner, sheet);
    if (owner instanceof Rule || owner.name === 'link') {
      this.#byProperty = undefined;
      this.#last = undefined;
      this.#indexes.clear();
      this.#kinds.clear();
    }
    return sheet;
  }

  /** False if no sheet has this in its text, which spares reading them. */
  mayHave(pattern: RegExp): boolean {
    const hasIt = (element: Element) =>
      pattern.test(this.document.html.slice(element.end, rawText(element).end));
    return this.#holders.some(hasIt) || [...this.#sheets.values()].some(({ css }) => pattern.test(css));
  }

  /** Every rule and declaration in document order, with the `<style>` or `<link>` that it ends up in. */
  forEachStatement(visit: (statement: Rule | Declaration<Rule>, element: Element) => void): void {
    const walk = (sheet: Sheet | undefined, element: Element) => {
      for (const statement of sheet?.statements ?? NONE) {
        visit(statement, element);
        if (statement instanceof Rule && statement.atName === 'import')
          walk(this.#sheets.get(statement), element);
      }
    };
    for (const element of this.#holders)
      walk(element.name === 'style' ? this.sheetOf(element) : this.#sheets.get(element), element);
  }

  /** The declarations of a `style`. Their offsets are in its decoded text. */
  inline(style: Attribute | undefined): readonly Declaration[] {
    if (!style) return NONE;
    let declarations = this.#inline.get(style.raw);
    if (!declarations) {
      declarations = readDeclarations(new Template(attributeText(style).text), this.budget);
      this.#inline.set(style.raw, declarations);
    }
    return declarations;
  }

  /** The declarations of a topic that bear on the element, under any condition, weakest first. */
  cascade(element: Element, topic: Topic): readonly Applied[] {
    const candidates = this.byNames(element, topic);
    if (candidates.length === 0) return candidates;
    this.budget.spendOnReading(candidates.length >> 3);
    const isInline = ({ selector }: Applied) => !selector;
    if (candidates.every(isInline)) return candidates;
    if (candidates.some(({ selector }) => selector?.isBare === false)) this.#askedOfPlace++;
    const matching = () => {
      this.budget.spend(candidates.length);
      return candidates.filter(
        ({ selector }) => !selector || selector.isBare || this.matcher.select(selector).has(element),
      );
    };
    return this.budget.attempt(matching) ?? candidates.filter(isInline);
  }

  /** The same, but with every rule that fits the element's names, whatever it asks of its surroundings. */
  byNames(element: Element, topic: Topic): readonly Applied[] {
    const kind = this.#kindOf(element);
    let found = kind.answers.get(topic) as readonly Applied[] | undefined;
    // With the budget spent, a long list of rules must not be walked for every element.
    if (!found || (this.budget.isSpent && found.some(({ rule }) => rule))) {
      found = this.#candidates(element, kind, topic);
      kind.answers.set(topic, found);
    }
    return found;
  }

  /** Answers a question that is only about an element's name and styles, once for all that are alike. */
  remembered<T>(element: Element, question: (element: Element, styles: Styles) => T): T {
    const { answers } = this.#kindOf(element);
    const known = answers.get(question) as T | undefined;
    if (known !== undefined) return known;
    const before = this.#askedOfPlace;
    const answer = question(element, this);
    if (this.#askedOfPlace === before) answers.set(question, answer);
    return answer;
  }

  /** The declaration that gives a property its value, which may be a shorthand. */
  winner(element: Element, property: string, counts = onWideScreen): Applied | undefined {
    let topic = topicsOfProperties.get(property);
    if (!topic) {
      topic = topicOf(property, ...shorthandsOf(property));
      topicsOfProperties.set(property, topic);
    }
    return this.cascade(element, topic).findLast(counts);
  }

  /** In lower case. Undefined if nothing sets it: no value is inherited or computed here. */
  value(element: Element, property: string, counts = onWideScreen): string | undefined {
    const winner = this.winner(element, property, counts);
    return winner && longhandValue(winner.declaration, property);
  }

  /** An email repeats a few kinds of element many times. */
  #kindOf(element: Element): Kind {
    if (element === this.#last?.element) return this.#last.kind;
    let style: Attribute | undefined;
    let names = element.name;
    for (const attribute of element.attributes) {
      const { name, raw, isConditional } = attribute;
      if (name === 'style') style ??= attribute;
      else if (name === 'class' || name === 'id') names += `<${name}>${raw}`;
      if (isConditional) names += `<if>${name}`;
    }
    let byStyle = this.#kinds.get(names);
    if (!byStyle) {
      byStyle = new Map();
      this.#kinds.set(names, byStyle);
    }
    let kind = byStyle.get(style?.raw);
    if (!kind) {
      const holds = style?.isConditional ? Holds.Sometimes : Holds.Always;
      kind = {
        names: this.matcher.namesOf(element),
        declarations: this.inline(style),
        holds,
        answers: new Map(),
      };
      byStyle.set(style?.raw, kind);
    }
    this.#last = { element, kind };
    return kind;
  }

  #candidates(element: Element, kind: Kind, topic: Topic): readonly Applied[] {
    const found: Applied[] = [];
    for (const declaration of kind.declarations) {
      if (!isAbout(declaration, topic)) continue;
      const holds = declaration.isInBranch ? Holds.Sometimes : kind.holds;
      found.push({
        declaration,
        rule: undefined,
        selector: undefined,
        holds,
        layer: 0,
        order: declaration.start,
      });
    }
    const index = this.#indexes.get(topic) ?? this.#indexFor(topic);
    const addFitting = (name: string) => {
      for (const applied of index.get(name) ?? NONE) {
        if (!this.matcher.hasNames(element, applied.selector?.names ?? NONE, kind.names)) continue;
        this.budget.spend(10);
        found.push(applied);
      }
    };
    if (index.has('*') || kind.names.some((name) => index.has(name)))
      this.budget.attempt(() => ['*', ...kind.names].forEach(addFitting));
    return found.length > 1 ? found.sort(byStrength) : found;
  }

  #indexFor(topic: Topic): Index {
    const index: Index = new Map();
    this.#indexes.set(topic, index);
    this.budget.attempt(() => {
      const byProperty = this.#declarationsByProperty();
      for (const property of (topic === EVERYTHING ? byProperty : topic).keys()) {
        for (const placed of byProperty.get(property) ?? NONE)
          if (isAbout(placed.declaration, topic)) this.#addTo(index, placed);
      }
    });
    return index;
  }

  #addTo(index: Index, { declaration, rule, holds, order }: Placed): void {
    const layer = this.#layers.get(rule.layer) ?? 0;
    for (const selector of rule.selectors) {
      this.budget.spend(20);
      if (selector.isPseudoElement) continue;
      const applied = {
        declaration,
        rule,
        selector,
        holds: selector.hasState ? Holds.Sometimes : holds,
        layer,
        order,
      };
      addTo(index, this.matcher.fold(selector.names.at(-1) ?? '*'), applied);
    }
  }

  #declarationsByProperty(): Map<string, Placed[]> {
    if (this.#byProperty) return this.#byProperty;
    const byProperty = new Map<string, Placed[]>();
    this.#byProperty = byProperty;
    const layers = new Set<string>();
    const conditions = new Map<Element, Holds>();
    let order = 0;
    this.forEachStatement((statement, element) => {
      if (statement instanceof Rule) {
        if (statement.atName) for (const layer of statement.layersNamed) layers.add(layer);
        return;
      }
      const { rule, property, isInBranch } = statement;
      if (!rule?.styleRule) return;
      if (!conditions.has(element)) conditions.set(element, this.whenApplied(element));
      const holds = isInBranch ? Holds.Sometimes : leastSure(rule.holds, conditions.get(element) as Holds);
      addTo(byProperty, property, { declaration: statement, rule, holds, order: order++ });
    });
    this.#layers = rankLayers(layers, this.budget);
    return byProperty;
  }

  /** When the rules of a `<style>` or `<link>` hold at best. */
  whenApplied(element: Element): Holds {
    const media = attributeValue(element, 'media') ?? '';
    const isInert = element.outlookOnly || isWithin(element, TEMPLATES);
    if (isInert || !/^(?:text\/css|)$/i.test(attributeValue(element, 'type') ?? '')) return Holds.Sometimes;
    // A sheet in a template's condition is usually in the same one as its elements.
    const surest = this.document.template.isInBranch(element.start) ? Holds.OnWideScreen : Holds.Always;
    return /^(?:all|screen|)$/i.test(media) ? surest : whenMet(`@media ${media}`);
  }
}

function isAbout(declaration: Declaration, topic: Topic): boolean {
  const values = topic === EVERYTHING ? ANY_VALUE : topic.get(declaration.property);
  return values !== undefined && declaration.value !== '' && values.test(declaration.value);
}

/** CSS Cascade 5 §6.4.3: layers rank by their first mention, and each after the layers inside it. */
function rankLayers(mentioned: Iterable<string>, budget: WorkBudget): Map<string, number> {
  const inside = new Map<string, Set<string>>();
  for (const layer of mentioned) {
    let outer = '';
    for (const name of layer.split('.').slice(1)) {
      budget.spend(100 + outer.length);
      inside.set(outer, (inside.get(outer) ?? new Set<string>()).add(`${outer}.${name}`));
      outer = `${outer}.${name}`;
    }
  }
  const ranks = new Map<string, number>();
  const rank = (layer: string) => {
    for (const each of inside.get(layer) ?? NONE) rank(each);
    ranks.set(layer, ranks.size);
  };
  rank('');
  return ranks;
}
