import type { Element } from './document.js';
import { RAW_TEXT } from './tokenize.js';

/** Browsers flatten what is nested deeper. It also keeps every walk of the tree off the end of the stack. */
const MAX_DEPTH = 512;

const VOID = new Set('area base br col embed hr img input link meta param source track wbr'.split(' '));
/** Markup that is put inside these does nothing. */
const INERT = [...RAW_TEXT, 'select', 'template'];
/**
 * Outside SVG, "/>" closes only these (HTML §13.1.2.1). After `<title/>` a browser would take all the rest for
 * text, but a client that reads XHTML shows its images.
 */
const MAY_CLOSE_ITSELF = new Set(['image', 'math', 'svg', ...RAW_TEXT]);
const TABLE_PARTS = new Set('table tbody thead tfoot tr td th caption'.split(' '));
const HEADINGS = ['h1', 'h2', 'h3', 'h4', 'h5', 'h6'];
const CLOSES_P = [...HEADINGS, ...'blockquote center div dl hr ol p pre section table ul'.split(' ')];

/** The open elements that a start tag ends (HTML §13.1.2.4, "Optional tags"). */
const IMPLIED_END = new Map<string, readonly string[]>([
  ...CLOSES_P.map((name): [string, string[]] => [name, ['p']]),
  ['a', ['a']],
  ['body', ['head']],
  ['li', ['li']],
  ['dd', ['dd', 'dt']],
  ['dt', ['dd', 'dt']],
  ['td', ['td', 'th']],
  ['th', ['td', 'th']],
  ['tr', ['td', 'th', 'tr']],
  ['tbody', ['tr', 'thead', 'tbody']],
  ['tfoot', ['tr', 'thead', 'tbody']],
]);

/** A start tag ends nothing outside these: an item of a nested list does not end the item that holds the list. */
const STOPS_AT = new Map<string, readonly string[]>([
  ['a', CLOSES_P],
  ['li', ['ol', 'ul']],
  ['dd', ['dl']],
  ['dt', ['dl']],
]);

/** All that is known of one tag name, so that each tag takes one look-up. */
interface Tag {
  /** Where elements of this name stand on the stack. */
  readonly depths: number[];
  readonly isVoid: boolean;
  readonly isTablePart: boolean;
  readonly isHeading: boolean;
  ends: readonly Tag[];
  stopsAt: readonly Tag[];
}

/** The stack of open elements. Each step takes constant time, however deep or unbalanced the HTML is. */
export class OpenElements {
  readonly #stack: Element[];
  readonly #stackTags: Tag[] = [];
  readonly #tags = new Map<string, Tag>();
  readonly #table = this.#tag('table');
  readonly #cell = this.#tag('td');
  /** Where the markup of the conditional comment that is being read starts. Its tags close nothing below. */
  #floor = 0;

  constructor(root: Element) {
    this.#stack = [root];
  }

  parent(): Element {
    return this.#stack[Math.min(this.#stack.length - 1, Math.max(MAX_DEPTH, this.#floor))] as Element;
  }

  /** Past the depth limit, an element still holds the text that directly follows its start tag. */
  textParent(newest: Element | undefined): Element {
    return newest && newest === this.#stack[this.#stack.length - 1] ? newest : this.parent();
  }

  /** Closes what a start tag ends, and opens the element that `create` makes in the parent that is left. */
  open(name: string, hasSlash: boolean, create: (parent: Element) => Element): void {
    const tag = this.#tag(name);
    for (const ended of tag.ends)
      if (depthOf(ended) > 0 && !tag.stopsAt.some((stop) => depthOf(stop) > depthOf(ended)))
        this.#close(ended);
    if (tag.isHeading && this.#stackTags.at(-1)?.isHeading) this.#popTo(this.#stack.length - 1);
    const element = create(this.parent());
    const isClosed = tag.isVoid || (hasSlash && (MAY_CLOSE_ITSELF.has(name) || this.#isInXml()));
    if (!isClosed) this.#push(element, tag);
  }

  /** The outermost open element in which markup does nothing. */
  inert(): Element | undefined {
    return this.#stack[Math.min(...INERT.map((name) => this.#tags.get(name)?.depths[0] ?? Infinity))];
  }

  /** Gives the element that an end tag closes, if any. */
  close(name: string): Element | undefined {
    // The end tag of one heading closes any other (HTML §13.2.6.4.7).
    const isHeading = name.length === 2 && HEADINGS.includes(name);
    const tag = isHeading ? this.#stackTags[this.#deepest(HEADINGS) - 1] : this.#tags.get(name);
    return tag && this.#close(tag);
  }

  /** Runs `read` with `root` as the only element that can be seen. Conditional comments hold unbalanced fragments. */
  isolated(root: Element, read: () => void): void {
    this.#floor = this.#stack.length;
    this.#push(root, this.#tag(root.name));
    read();
    this.#popTo(this.#floor);
    this.#floor = 0;
  }

  /** In SVG, in MathML, or in one of Outlook's comments, where VML is. */
  #isInXml(): boolean {
    return this.#floor > 0 || this.#deepest(['svg', 'math']) > this.#deepest(['foreignobject']);
  }

  #deepest(names: readonly string[]): number {
    return Math.max(...names.map((name) => depthOf(this.#tag(name))));
  }

  #push(element: Element, tag: Tag): void {
    tag.depths.push(this.#stack.length);
    this.#stack.push(element);
    this.#stackTags.push(tag);
  }

  #close(tag: Tag): Element | undefined {
    const depth = depthOf(tag);
    if (depth <= this.#floor) return undefined;
    // An end tag does not reach out of its table, nor out of its cell unless it is a table's own.
    if (depth < depthOf(this.#table) || (!tag.isTablePart && depth < depthOf(this.#cell))) return undefined;
    const element = this.#stack[depth];
    this.#popTo(depth);
    return element;
  }

  #popTo(depth: number): void {
    while (this.#stack.length > depth) {
      this.#stack.pop();
      this.#stackTags.pop()?.depths.pop();
    }
  }

  #tag(name: string): Tag {
    let tag = this.#tags.get(name);
    if (!tag) {
      tag = {
        depths: [],
        isVoid: VOID.has(name),
        isTablePart: TABLE_PARTS.has(name),
        isHeading: HEADINGS.includes(name),
        ends: [],
        stopsAt: [],
      };
      this.#tags.set(name, tag);
      tag.ends = IMPLIED_END.get(name)?.map((ended) => this.#tag(ended)) ?? [];
      tag.stopsAt = STOPS_AT.get(name)?.map((stop) => this.#tag(stop)) ?? [];
    }
    return tag;
  }
}

function depthOf({ depths }: Tag): number {
  return depths.length === 0 ? 0 : (depths[depths.length - 1] as number);
}
