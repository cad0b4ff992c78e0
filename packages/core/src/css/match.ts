import { filter } from 'cheerio-select';
import { addTo } from '../common/group.js';
import type { WorkBudget } from '../common/work-budget.js';
import { attributeValue, type Document, type Element, isElement } from '../html/document.js';
import { allAttributes } from '../html/parse.js';
import { isSurePlaceholder, Template, writes } from '../template/tags.js';
import type { Selector } from './selector.js';

/** A text node, of which `:empty` needs to see only that it is there. */
const TEXT = { type: 'text', data: '.' };
const BELONGS_IN_HEAD = new Set(['base', 'link', 'meta', 'script', 'style', 'title']);
/** HTML §13.2.6.4.9: what a browser puts between a table and its rows and cells. */
const IMPLIED_BETWEEN = new Map([
  ['table tr', 'tbody'],
  ['table td', 'tbody'],
  ['table th', 'tbody'],
  ['tbody td', 'tr'],
  ['tbody th', 'tr'],
]);
/** HTML §13.2.6.4.1: the doctypes of old emails that leave a browser in quirks mode. */
const OLD_DOCTYPE = /DTD HTML (?:[23]|4\.0 Transitional|4\.01 Transitional\/\/EN["']\s*>)/i;
/** A browser makes these where the source has none. */
export const IMPLIED_NAME = /^(?:html|body|colgroup|tbody|tr)$/;

type Attributes = Record<string, string>;

/** An element in the shape that cheerio's selector engine reads. Each look at it is charged to the budget. */
export class MatchNode {
  readonly children: (MatchNode | typeof TEXT)[] = [];
  prev: MatchNode | null = null;
  next: MatchNode | null = null;
  last: MatchNode | null = null;
  /** Gives its attributes. An element that a browser implies has none. */
  read: (() => Attributes) | undefined;
  #attribs: Attributes | undefined;
  #length = 0;

  constructor(
    private readonly tree: MatchTree,
    readonly name: string,
    readonly parent: MatchNode | null,
  ) {}

  get type(): string {
    this.tree.charge(1);
    return this.parent ? 'tag' : 'root';
  }

  get attribs(): Attributes {
    if (!this.#attribs) {
      this.#attribs = this.read?.() ?? {};
      this.#length = Object.values(this.#attribs).join().length;
    }
    this.tree.charge(1 + (this.#length >> 8));
    return this.#attribs;
  }

  append(name: string, read?: () => Attributes): MatchNode {
    const child = new MatchNode(this.tree, name, this);
    child.read = read;
    child.prev = this.last;
    if (this.last) this.last.next = child;
    this.last = child;
    this.children.push(child);
    return child;
  }
}

/** Runs the selector engine on nodes that are appended to `root`, for HTML and for SVG. */
export class MatchTree {
  readonly root: MatchNode = new MatchNode(this, '', null);
  #stepsALook = 1;

  constructor(
    private readonly budget: WorkBudget,
    private readonly options: { readonly xmlMode?: boolean; readonly quirksMode?: boolean },
  ) {}

  /** It throws for a selector that the engine does not know. */
  filter(selector: string, nodes: readonly MatchNode[]): MatchNode[] {
    // For one look at a node, the engine may try every part of the selector.
    this.#stepsALook = 1 + (selector.length >> 5);
    this.budget.spend(100 + 10 * selector.length);
    return filter(selector, nodes as never, { ...this.options }) as never;
  }

  charge(looks: number): void {
    this.budget.spend(looks * this.#stepsALook);
  }
}

/** Matches selectors against the elements of one document. Most ask only for names, and need no engine. */
export class Matcher {
  readonly #names = new Map<Element, string[]>();
  readonly #selected = new Map<string, ReadonlySet<Element>>();
  readonly #selectedByList = new Map<readonly Selector[], readonly Element[]>();
  readonly #isQuirks: boolean;
  #byName: Map<string, Element[]> | undefined;
  #mirror: Mirror | undefined;

  /** With `asWritten`, there is no `html`, `body` or `tbody` but those of the source, and a bad selector throws. */
  constructor(
    private readonly document: Document,
    private readonly budget: WorkBudget,
    private readonly asWritten = false,
  ) {
    const prolog = document.html.slice(0, document.elements[0]?.start);
    this.#isQuirks = !asWritten && (!/<!doctype/i.test(prolog) || OLD_DOCTYPE.test(prolog));
  }

  /** With no doctype, a browser matches a class or an id in any letter case. */
  fold(name: string): string {
    return this.#isQuirks ? name.toLowerCase() : name;
  }

  /** Its `tag`, `#id` and each `.class`, folded. */
  namesOf(element: Element): readonly string[] {
    let names = this.#names.get(element);
    if (!names) {
      names = [element.name];
      for (const name of classesIn(attributeValue(element, 'class'), this.document))
        names.push(this.fold(`.${name}`));
      const id = attributeValue(element, 'id');
      if (id) names.push(this.fold(`#${id}`));
      this.#names.set(element, names);
    }
    return names;
  }

  hasNames(element: Element, names: readonly string[], own = this.namesOf(element)): boolean {
    this.budget.spend(1 + (names.length + 4) * own.length);
    return names.every((name) => own.includes(this.fold(name)));
  }

  /** The elements with this name. */
  named(name: string): readonly Element[] {
    if (!this.#byName) {
      this.#byName = new Map();
      for (const element of this.document.elements)
        for (const each of this.namesOf(element)) addTo(this.#byName, each, element);
    }
    return this.#byName.get(this.fold(name)) ?? [];
  }

  /** All that it matches in some state. For a pseudo-element, the elements that have it. */
  select(selector: Selector): ReadonlySet<Element> {
    const { text, names } = selector;
    let selected = this.#selected.get(text);
    if (!selected) {
      const key = names.at(-1);
      selected = new Set(this.#filter(selector, key ? this.named(key) : this.document.elements));
      this.#selected.set(text, selected);
    }
    return selected;
  }

  /** All that any selector of a list matches. */
  selectAll(selectors: readonly Selector[]): readonly Element[] {
    let all = this.#selectedByList.get(selectors);
    if (!all) {
      const found = new Set<Element>();
      for (const selector of selectors) {
        this.budget.spend(1 + 4 * this.select(selector).size);
        for (const element of this.select(selector)) found.add(element);
      }
      all = [...found];
      this.#selectedByList.set(selectors, all);
    }
    // Whoever asks is about to look at each.
    this.budget.spend(20 * all.length);
    return all;
  }

  #filter(selector: Selector, elements: readonly Element[]): Element[] {
    const named = elements.filter((element) => this.hasNames(element, selector.names));
    if (selector.isBare || named.length === 0) return named;
    if (selector.namesAround.some((name) => !IMPLIED_NAME.test(name) && this.named(name).length === 0))
      return [];
    this.#mirror ??= new Mirror(
      this.document,
      new MatchTree(this.budget, { quirksMode: this.#isQuirks }),
      this.asWritten,
    );
    try {
      return this.#mirror.filter(this.asWritten ? selector.text : selector.withoutStates, named);
    } catch (error) {
      if (this.asWritten || this.budget.isSpent) throw error;
      // What the engine refuses, such as a bad :nth-child(), a browser drops too.
      return [];
    }
  }
}

/** Those that every reader gets: not the words inside a template's tags, nor those in its conditions. */
function classesIn(value: string | undefined, document: Document): string[] {
  if (!value) return [];
  if (document.template.tags.length === 0 || !isSurePlaceholder(value)) return value.match(/\S+/g) ?? [];
  const template = new Template(value);
  const words = template.masked((tag) => (writes(tag) ? '{' : ' ')).matchAll(/\S+/g);
  return [...words]
    .filter(({ 0: word, index }) => !word.includes('{') && !template.isInBranch(index))
    .map(([word]) => word);
}

/** The document as a browser would build it, in the engine's shape. */
class Mirror {
  readonly #nodes = new Map<Element, MatchNode>();
  /** The one `html`, `head` and `body` of a browser's tree. */
  readonly #frame = new Map<string, MatchNode>();

  constructor(
    private readonly document: Document,
    private readonly tree: MatchTree,
    asWritten: boolean,
  ) {
    if (!asWritten) {
      const html = tree.root.append('html');
      this.#frame.set('html', html).set('head', html.append('head')).set('body', html.append('body'));
    }
    for (const element of document.elements) this.#add(element);
  }

  filter(selector: string, elements: readonly Element[]): Element[] {
    const matched = new Set(
      this.tree.filter(
        selector,
        elements.map((element) => this.#nodeOf(element)),
      ),
    );
    return elements.filter((element) => matched.has(this.#nodeOf(element)));
  }

  /** The nameless root of a conditional comment is no level of its own. */
  #nodeOf(element: Element | undefined): MatchNode {
    return element ? (this.#nodes.get(element) ?? this.#nodeOf(element.parent)) : this.tree.root;
  }

  #add(element: Element): void {
    const { name, outlookOnly, children } = element;
    const parent = this.#parentFor(element);
    // Other clients do not see Outlook's markup, so it is nobody's sibling.
    const node = outlookOnly
      ? new MatchNode(this.tree, name, parent)
      : (this.#frame.get(name) ?? parent.append(name));
    node.read ??= () => allAttributes(this.document, element);
    if (children.length > 0 && !children.some(isElement)) node.children.push(TEXT);
    this.#nodes.set(element, node);
  }

  #parentFor({ name, parent, outlookOnly }: Element): MatchNode {
    const node = this.#nodeOf(parent);
    const [head, body] = [this.#frame.get('head'), this.#frame.get('body')];
    if (!head || !body || outlookOnly) return node;
    if (node === head || node.name === '' || node.name === 'html')
      return BELONGS_IN_HEAD.has(name) && !body.read && !body.last ? head : body;
    return withImplied(node, name);
  }
}

/** The parent that an element gets in a table whose `tbody` or `tr` is not written. */
function withImplied(parent: MatchNode, name: string): MatchNode {
  const implied = IMPLIED_BETWEEN.get(`${parent.name} ${name}`);
  if (!implied) return parent;
  const { last } = parent;
  return withImplied(last?.name === implied && !last.read ? last : parent.append(implied), name);
}
