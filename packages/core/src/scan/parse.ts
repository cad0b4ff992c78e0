import { QuoteType, Tokenizer, type TokenizerCallbacks } from 'htmlparser2';
import { MailinlayError } from '../errors.js';
import { type Attribute, type Document, type Element, isElement, type Span } from './document.js';
import { OpenElements } from './open-elements.js';

/** Only the attributes that something reads are kept, so a flood of others costs no memory. */
const READ = new Set(
  `alt as background bgcolor charset class content data-embed disabled height hidden href http-equiv id
  imagesrcset media poster rel size src srcset start style type width xlink:href`.split(/\s+/),
);

export interface ParseOptions {
  readonly maxElements: number;
  readonly moreAttributes?: ReadonlySet<string> | undefined;
}

export function tooManyElements(what: 'elements' | 'references', limit: number): MailinlayError {
  return new MailinlayError(
    'TOO_MANY_ELEMENTS',
    `The HTML has more than ${limit} ${what}. Simplify it, or raise limits.elements.`,
  );
}

/** Reads HTML into a tree that knows the source offset of every tag, attribute and text. */
export function parse(html: string, options: ParseOptions): Document {
  const root: Element = {
    name: '',
    start: 0,
    end: 0,
    attributes: [],
    parent: undefined,
    children: [],
    outlookOnly: false,
  };
  const tree: Tree = { ...options, elements: [], texts: 0 };
  new Builder(tree, html, 0, root, false).run();
  return { html, root, elements: tree.elements };
}

interface Tree extends ParseOptions {
  readonly elements: Element[];
  texts: number;
}

/** Builds the document, or the markup inside one of its conditional comments. */
class Builder implements TokenizerCallbacks {
  private readonly open: OpenElements;
  private tagName = '';
  private tagStart = 0;
  private attributes: Attribute[] = [];
  private nameStart = 0;
  private nameEnd = 0;
  private valueStart = -1;
  private valueEnd = -1;

  constructor(
    private readonly tree: Tree,
    private readonly source: string,
    private readonly offset: number,
    root: Element,
    private readonly outlookOnly: boolean,
  ) {
    this.open = new OpenElements(root);
  }

  run(): void {
    const tokenizer = new Tokenizer({ decodeEntities: false, recognizeSelfClosing: true }, this);
    tokenizer.write(this.source);
    tokenizer.end();
  }

  onopentagname(start: number, end: number): void {
    this.tagName = this.source.slice(start, end).toLowerCase();
    this.tagStart = start - 1;
    this.attributes = [];
  }

  onattribname(start: number, end: number): void {
    this.nameStart = start;
    this.nameEnd = end;
    this.valueStart = -1;
  }

  onattribdata(start: number, end: number): void {
    this.valueStart = start;
    this.valueEnd = end;
  }

  onattribend(quote: QuoteType, end: number): void {
    const name = this.source.slice(this.nameStart, this.nameEnd).toLowerCase();
    if (!READ.has(name) && !this.tree.moreAttributes?.has(name)) return;
    // Of two attributes with one name, the first counts.
    for (const earlier of this.attributes) if (earlier.name === name) return;
    const hasValue = this.valueStart >= 0;
    this.attributes.push({
      name,
      start: this.offset + this.nameStart,
      end: this.offset + end,
      raw: hasValue ? this.source.slice(this.valueStart, this.valueEnd) : '',
      valueStart: this.offset + (hasValue ? this.valueStart : end),
      quote: quote === QuoteType.Double ? '"' : quote === QuoteType.Single ? "'" : '',
    });
  }

  onopentagend(end: number): void {
    this.addElement(end, false);
  }

  onselfclosingtag(end: number): void {
    this.addElement(end, true);
  }

  onclosetag(start: number, end: number): void {
    this.open.close(this.source.slice(start, end).toLowerCase());
  }

  ontext(start: number, end: number): void {
    if (start < 0) return;
    const siblings = this.open.textParent(this.tree.elements.at(-1)).children;
    const last = siblings[siblings.length - 1];
    const text: Span = { start: this.offset + start, end: this.offset + end };
    if (last?.end === text.start && !isElement(last)) {
      siblings[siblings.length - 1] = { start: last.start, end: text.end };
    } else if (++this.tree.texts > this.tree.maxElements * 4 + 100) {
      // Stray end tags and comments cut text up without adding an element.
      throw tooManyElements('elements', this.tree.maxElements);
    } else siblings.push(text);
  }

  oncomment(start: number, end: number, endOffset: number): void {
    // Comments do not nest, so there is only one level to read.
    if (this.outlookOnly || !this.source.startsWith('<!--', start - 4)) return;
    const comment = this.source.slice(start, end - endOffset);
    const condition = /^\s*\[if\b[^\]>]*\]\s*>/i.exec(comment)?.[0].length;
    if (!condition) return;
    const parent = this.open.parent();
    const root: Element = {
      name: '',
      start,
      end: start,
      attributes: [],
      parent,
      children: [],
      outlookOnly: true,
    };
    new Builder(this.tree, comment.slice(condition), start + condition, root, true).run();
  }

  private addElement(tagEnd: number, selfClosing: boolean): void {
    const { tree, tagName: name, attributes, outlookOnly } = this;
    if (tree.elements.length >= tree.maxElements) throw tooManyElements('elements', tree.maxElements);
    this.open.closeImplied(name);
    const parent = this.open.parent();
    const [start, end] = [this.offset + this.tagStart, this.offset + tagEnd + 1];
    const element: Element = { name, start, end, attributes, parent, children: [], outlookOnly };
    parent.children.push(element);
    tree.elements.push(element);
    this.open.push(element, selfClosing);
  }

  onattribentity(): void {}
  ontextentity(): void {}
  oncdata(): void {}
  ondeclaration(): void {}
  onprocessinginstruction(): void {}
  onend(): void {}
}
