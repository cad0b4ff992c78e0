import { type Document, type Element, isElement } from '../html/document.js';
import type { Budget } from './budget.js';

interface MirrorOptions {
  /** Without the `html`, `body` and `tbody` that browsers add. */
  readonly asWritten: boolean;
  readonly attributesOf: (startTag: string) => Record<string, string>;
}

const BELONGS_IN_HEAD = new Set(['base', 'link', 'meta', 'script', 'style', 'title']);
/** HTML §13.2.6.4.9: what a browser puts between a table and its rows and cells. */
const IMPLIED_BETWEEN = new Map([
  ['table tr', 'tbody'],
  ['table td', 'tbody'],
  ['table th', 'tbody'],
  ['tbody td', 'tr'],
  ['tbody th', 'tr'],
]);
/** A text node, of which `:empty` needs to see only that it is there. */
const TEXT = { type: 'text', data: ' ' };

/** An element in the shape that cheerio reads. Each look at it is charged to the budget. */
class MirrorNode {
  readonly children: (MirrorNode | typeof TEXT)[] = [];
  prev: MirrorNode | null = null;
  next: MirrorNode | null = null;
  last: MirrorNode | null = null;
  source: Element | undefined;
  #attribs: Record<string, string> | undefined;

  constructor(
    private readonly mirror: Mirror,
    readonly name: string,
    readonly parent: MirrorNode | null,
  ) {}

  get type(): string {
    this.mirror.charge();
    return this.parent ? 'tag' : 'root';
  }

  get attribs(): Record<string, string> {
    this.#attribs ??= this.source ? this.mirror.attributesOf(this.source) : {};
    this.mirror.charge(this.source);
    return this.#attribs;
  }

  append(name: string): MirrorNode {
    const child = new MirrorNode(this.mirror, name, this);
    child.prev = this.last;
    if (this.last) this.last.next = child;
    this.last = child;
    this.children.push(child);
    return child;
  }
}

/** Shows our tree to cheerio, so that the HTML is not parsed a second time. */
export class Mirror {
  stepCost = 1;
  readonly #nodes = new Map<Element, MirrorNode>();
  /** The one `html`, `head` and `body` of a browser's tree. */
  readonly #frame = new Map<string, MirrorNode>();

  constructor(
    private readonly document: Document,
    private readonly budget: Budget,
    private readonly options: MirrorOptions,
  ) {
    const root = new MirrorNode(this, '', null);
    if (!options.asWritten) {
      const html = root.append('html');
      this.#frame.set('html', html).set('head', html.append('head')).set('body', html.append('body'));
    }
    this.#nodes.set(document.root, root);
    for (const element of document.elements) this.#add(element);
  }

  nodeOf(element: Element): MirrorNode {
    // The nameless root of a conditional comment is no level of its own.
    return this.#nodes.get(element) ?? this.nodeOf(element.parent ?? this.document.root);
  }

  attributesOf({ start, end }: Element): Record<string, string> {
    return this.options.attributesOf(this.document.html.slice(start, end));
  }

  /** Reading attributes costs in step with the length of the tag. */
  charge(tag?: Element): void {
    this.budget.spend(this.stepCost + (tag ? (tag.end - tag.start) >> 8 : 0));
  }

  #add(element: Element): void {
    const { name, outlookOnly, children } = element;
    const parent = this.#parentFor(element);
    // Other clients do not see Outlook's markup, so it is nobody's sibling.
    const node = outlookOnly
      ? new MirrorNode(this, name, parent)
      : (this.#frame.get(name) ?? parent.append(name));
    node.source ??= element;
    if (children.length > 0 && !children.some(isElement)) node.children.push(TEXT);
    this.#nodes.set(element, node);
  }

  #parentFor({ name, parent, outlookOnly }: Element): MirrorNode {
    const node = this.nodeOf(parent ?? this.document.root);
    const [head, body] = [this.#frame.get('head'), this.#frame.get('body')];
    if (!head || !body || outlookOnly) return node;
    if (node === head || node.name === '' || node.name === 'html')
      return BELONGS_IN_HEAD.has(name) && !body.source && !body.last ? head : body;
    return withImplied(node, name);
  }
}

/** The parent that an element gets in a table whose `tbody` or `tr` is not written. */
function withImplied(parent: MirrorNode, name: string): MirrorNode {
  const implied = IMPLIED_BETWEEN.get(`${parent.name} ${name}`);
  if (!implied) return parent;
  const { last } = parent;
  return withImplied(last?.name === implied && !last.source ? last : parent.append(implied), name);
}
