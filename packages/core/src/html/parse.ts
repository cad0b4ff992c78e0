import { QuoteType, type TokenizerCallbacks } from 'htmlparser2';
import { tooManyElements } from '../common/limits.js';
import { Template } from '../template/tags.js';
import { Attribute, type Document, type Element, isElement, type Span } from './document.js';
import { NameTable } from './name-table.js';
import { OpenElements } from './open-elements.js';
import { tokenize } from './tokenize.js';

// Written as literals, which V8 compares by identity.
// biome-ignore format: a list reads better in rows
const COMMON_TAGS = new NameTable([
  'a', 'b', 'body', 'br', 'center', 'div', 'em', 'h1', 'h2', 'h3', 'h4', 'img', 'li', 'meta', 'p', 'span',
  'strong', 'style', 'table', 'tbody', 'td', 'th', 'tr', 'ul',
]);
/** Only the attributes that something reads are kept, so a flood of others costs no memory. */
// biome-ignore format: a list reads better in rows
const READ_ATTRIBUTES = new NameTable([
  'align', 'alt', 'aria-hidden', 'aria-label', 'as', 'background', 'bgcolor', 'charset', 'class', 'colspan',
  'content', 'data-embed', 'data-skip-in-text', 'dir', 'disabled', 'face', 'font-family', 'height', 'hidden',
  'href', 'http-equiv', 'id', 'imagesrcset', 'media', 'open', 'poster', 'rel', 'reversed', 'role', 'rowspan',
  'size', 'src', 'srcset', 'start', 'style', 'title', 'type', 'value', 'width', 'xlink:href',
]);

/** Most conditional comments hold only layout tables. */
const WORTH_READING = /src|href|url|&#|image-set|background|poster|<style|<meta|data-embed/i;

interface ParseOptions {
  readonly maxElements: number;
  readonly moreAttributes?: ReadonlySet<string> | undefined;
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
    closedAt: 0,
  };
  const { maxElements, moreAttributes } = options;
  const tree: Tree = { maxElements, moreAttributes, elements: [], texts: 0, stack: new OpenElements(root) };
  new Builder(tree, html, 0, false).run();
  return { html, template: new Template(html), root, elements: tree.elements };
}

interface Tree extends ParseOptions {
  readonly elements: Element[];
  texts: number;
  readonly stack: OpenElements;
}

/** Builds the document, or the markup inside one of its conditional comments. */
class Builder implements TokenizerCallbacks {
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
    private readonly outlookOnly: boolean,
  ) {}

  run(): void {
    tokenize(this.source, this);
  }

  onopentagname(start: number, end: number): void {
    this.tagName = this.tagNameAt(start, end);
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
    const name = this.attributeNameAt(this.nameStart, this.nameEnd);
    if (!name) return;
    // Of two attributes with one name, the first counts.
    for (const earlier of this.attributes) if (earlier.name === name) return;
    const hasValue = this.valueStart >= 0;
    this.attributes.push(
      new Attribute(
        name,
        this.offset + this.nameStart,
        this.offset + end,
        hasValue ? this.source.slice(this.valueStart, this.valueEnd) : '',
        this.offset + (hasValue ? this.valueStart : end),
        quote === QuoteType.Double ? '"' : quote === QuoteType.Single ? "'" : '',
      ),
    );
  }

  onopentagend(end: number): void {
    this.addElement(end, false);
  }

  onselfclosingtag(end: number): void {
    this.addElement(end, true);
  }

  onclosetag(start: number, end: number): void {
    const closed = this.tree.stack.close(this.tagNameAt(start, end));
    if (closed) closed.closedAt = this.offset + start - 2;
  }

  ontext(start: number, end: number): void {
    if (start < 0) return;
    const siblings = this.tree.stack.textParent(this.tree.elements.at(-1)).children;
    const last = siblings.at(-1);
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
    if (!condition || !(this.tree.moreAttributes || WORTH_READING.test(comment))) return;
    const parent = this.tree.stack.parent();
    const root: Element = {
      name: '',
      start,
      end: start,
      attributes: [],
      parent,
      children: [],
      outlookOnly: true,
      closedAt: 0,
    };
    this.tree.stack.isolated(root, () =>
      new Builder(this.tree, comment.slice(condition), start + condition, true).run(),
    );
  }

  private tagNameAt(start: number, end: number): string {
    return COMMON_TAGS.find(this.source, start, end) ?? this.source.slice(start, end).toLowerCase();
  }

  private attributeNameAt(start: number, end: number): string | undefined {
    const { moreAttributes } = this.tree;
    const known = READ_ATTRIBUTES.find(this.source, start, end);
    if (known || !moreAttributes) return known;
    const name = this.source.slice(start, end).toLowerCase();
    return moreAttributes.has(name) ? name : undefined;
  }

  private addElement(tagEnd: number, selfClosing: boolean): void {
    const { tree, tagName: name, attributes, outlookOnly } = this;
    if (tree.elements.length >= tree.maxElements) throw tooManyElements('elements', tree.maxElements);
    const start = this.offset + this.tagStart;
    const end = this.offset + tagEnd + 1;
    tree.stack.open(name, selfClosing, (parent) => {
      const element: Element = {
        name,
        start,
        end,
        attributes,
        parent,
        children: [],
        outlookOnly,
        closedAt: 0,
      };
      parent.children.push(element);
      tree.elements.push(element);
      return element;
    });
  }

  onattribentity(): void {}
  ontextentity(): void {}
  oncdata(): void {}
  ondeclaration(): void {}
  onprocessinginstruction(): void {}
  onend(): void {}
}
