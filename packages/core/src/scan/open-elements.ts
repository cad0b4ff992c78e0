import type { Element } from './document.js';

/** Browsers flatten what is nested deeper. It also keeps every walk of the tree off the end of the stack. */
const MAX_DEPTH = 512;

const names = (list: string) => new Set(list.split(' '));
const VOID = names('area base br col embed hr img input link meta param source track wbr');
const TABLE_PARTS = names('table tbody thead tfoot tr td th caption');
const CLOSES_P = 'blockquote center div dl h1 h2 h3 h4 h5 h6 hr ol p pre section table ul'.split(' ');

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
]);

/** The stack of open elements. Each step takes constant time, however deep or unbalanced the HTML is. */
export class OpenElements {
  readonly #stack: Element[];
  readonly #depths = new Map<string, number[]>();

  constructor(root: Element) {
    this.#stack = [root];
  }

  parent(): Element {
    return this.#stack[Math.min(this.#stack.length - 1, MAX_DEPTH)] as Element;
  }

  /** Past the depth limit, an element still holds the text that directly follows its start tag. */
  textParent(newest: Element | undefined): Element {
    return newest && newest === this.#stack[this.#stack.length - 1] ? newest : this.parent();
  }

  push(element: Element, selfClosing: boolean): void {
    if (selfClosing || VOID.has(element.name)) return;
    const depths = this.#depths.get(element.name);
    if (depths) depths.push(this.#stack.length);
    else this.#depths.set(element.name, [this.#stack.length]);
    this.#stack.push(element);
  }

  closeImplied(name: string): void {
    const ended = IMPLIED_END.get(name);
    if (!ended) return;
    // An item of a nested list does not end the item that holds the list.
    if (name === 'li' && this.#depthOf('li') < Math.max(this.#depthOf('ul'), this.#depthOf('ol'))) return;
    for (const open of ended) this.close(open);
  }

  close(name: string): void {
    const depth = this.#depthOf(name);
    // An end tag does not reach out of its table, nor out of its cell unless it is a table's own.
    const table = this.#depthOf('table');
    const scope = TABLE_PARTS.has(name) ? table : Math.max(table, this.#depthOf('td'));
    if (depth === 0 || depth < scope) return;
    while (this.#stack.length > depth) this.#depths.get((this.#stack.pop() as Element).name)?.pop();
  }

  #depthOf(name: string): number {
    const depths = this.#depths.get(name);
    return depths?.length ? (depths[depths.length - 1] as number) : 0;
  }
}
