import { QuoteType, Tokenizer, type TokenizerCallbacks } from 'htmlparser2';
import { tooManyElements } from '../common/limits.js';
import { Template } from '../template/tags.js';
import { Attribute, type Document, type Element, isElement, type Span } from './document.js';
import { NameTable } from './name-table.js';
import { OpenElements } from './open-elements.js';

// Written as literals, which V8 compares by identity.
// biome-ignore format: a list reads better in rows
const COMMON_TAGS = new NameTable([
  'a', 'b', 'body', 'br', 'center', 'div', 'em', 'h1', 'h2', 'h3', 'h4', 'img', 'li', 'meta', 'p', 'span',
  'strong', 'style', 'table', 'tbody', 'td', 'th', 'tr', 'ul',
]);

/** Only the attributes that something reads are kept, so a flood of others costs no memory. */
// biome-ignore format: a list reads better in rows
const READ_ATTRIBUTES = new NameTable([
  'align', 'alt', 'aria-hidden', 'aria-label', 'as', 'background', 'bgcolor', 'charset', 'checked', 'class',
  'colspan', 'content', 'data-checked', 'data-embed', 'data-lazy-src', 'data-list', 'data-original',
  'data-skip-in-text', 'data-src', 'data-srcset', 'dir', 'disabled', 'face', 'font-family', 'height', 'hidden',
  'href', 'http-equiv', 'id', 'imagesrcset', 'media', 'open', 'poster', 'rel', 'reversed', 'role', 'rowspan',
  'size', 'sizes', 'src', 'srcset', 'start', 'style', 'title', 'type', 'value', 'width', 'xlink:href',
]);

/** Most conditional comments hold only layout tables. */
const WORTH_READING = /src|href|url|&#|image-set|background|poster|<style|<meta|data-embed/i;
/** Of those that are kept. Only `allAttributes` and a template's branches can reach it. */
const MAX_ATTRIBUTES = 256;
/** What the tokenizer sees in place of each character of a template's value. */
const FILLER = '\0';

interface ParseOptions {
  readonly maxElements: number;
  /** Attributes to keep, besides those that core reads. */
  readonly moreAttributes?: { has(name: string): boolean } | undefined;
}

/** Reads HTML into a tree that knows the source offset of every tag, attribute and text. */
export function parse(html: string, { maxElements, moreAttributes }: ParseOptions): Document {
  const template = new Template(html);
  const root = nameless(0, undefined);
  const stack = new OpenElements(root);
  const tree: Tree = { html, template, maxElements, moreAttributes, elements: [], texts: 0, stack };
  const endOfBody = new Builder(tree, forTokenizer(template), 0, false).run();
  return { html, template, root, elements: tree.elements, endOfBody };
}

/** The values of all the attributes of a start tag. The tree keeps only those that core reads. */
export function allAttributes({ html }: Document, { start, end }: Element): Record<string, string> {
  const { elements } = parse(html.slice(start, end), {
    maxElements: end,
    moreAttributes: { has: () => true },
  });
  const values: Record<string, string> = Object.create(null);
  for (const { name, value } of elements[0]?.attributes ?? []) values[name] ??= value;
  return values;
}

/** The HTML without what would mislead the tokenizer, at the same offsets. */
function forTokenizer(template: Template): string {
  // What writes nothing parts its neighbours, as in `<td{{#if a}}class="b"{{/if}}>`, unless it starts a value.
  const masked = template.masked(({ kind, start }) =>
    kind === 'value' || kind === 'include' || template.text[start - 1] === '=' ? FILLER : ' ',
  );
  // HTML §13.2.5.42: this opens a comment that ends at the next ">", but htmlparser2 looks for "]]>".
  return masked.includes('[CDATA[') ? masked.replaceAll('<![CDATA[', '<![cdata[') : masked;
}

/** The root of the document, or of the markup in one of its conditional comments. */
function nameless(start: number, parent: Element | undefined): Element {
  const outlookOnly = parent !== undefined;
  return { name: '', start, end: start, attributes: [], parent, children: [], outlookOnly, closedAt: 0 };
}

interface Tree extends ParseOptions, Pick<Document, 'html' | 'template'> {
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
  /** The end of the last token that is whole. */
  private readUntil = 0;
  /** Where the first `</body>` or `</html>` since the last start tag is. */
  private pageEnd: number | undefined;

  constructor(
    private readonly tree: Tree,
    private readonly source: string,
    private readonly offset: number,
    private readonly outlookOnly: boolean,
  ) {}

  /** Gives the end of the body. Character references stay as they are written. */
  run(): number {
    const tokenizer = new Tokenizer({ decodeEntities: false, recognizeSelfClosing: true }, this);
    tokenizer.write(this.source);
    // What the tokenizer still holds back is cut off.
    const endOfBody = this.pageEnd ?? this.liveAt(this.readUntil);
    tokenizer.end();
    return endOfBody;
  }

  onopentagname(start: number, end: number): void {
    this.tagName = this.tagNameAt(start, end);
    this.tagStart = this.offset + start - 1;
    this.attributes = [];
  }

  onattribname(start: number, end: number): void {
    this.nameStart = start;
    this.nameEnd = end;
    this.valueStart = -1;
  }

  onattribdata(start: number, end: number): void {
    this.valueStart = this.offset + start;
    this.valueEnd = this.offset + end;
  }

  onattribend(quote: QuoteType, end: number): void {
    const name = this.attributeNameAt(this.nameStart, this.nameEnd);
    if (!name || this.attributes.length >= MAX_ATTRIBUTES) return;
    // Of two attributes with one name, the first counts.
    for (const earlier of this.attributes) if (earlier.name === name && !earlier.isConditional) return;
    const { html, template } = this.tree;
    const start = this.offset + this.nameStart;
    const hasValue = this.valueStart >= 0;
    this.attributes.push(
      new Attribute(
        name,
        start,
        this.offset + end,
        hasValue ? html.slice(this.valueStart, this.valueEnd) : '',
        hasValue ? this.valueStart : this.offset + end,
        quote === QuoteType.Double ? '"' : quote === QuoteType.Single ? "'" : '',
        template.tags.length > 0 && template.depthAt(start) > template.depthAt(this.tagStart),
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
    const last = this.source[end] === '>' ? end : this.source.indexOf('>', end);
    if (last < 0) return;
    this.readUntil = last + 1;
    const name = this.tagNameAt(start, end);
    if (name === 'body' || name === 'html') this.pageEnd ??= this.liveAt(start - 2);
    const closed = this.tree.stack.close(name);
    if (closed) closed.closedAt = this.offset + start - 2;
  }

  ontext(start: number, end: number): void {
    if (start < 0) return;
    this.readUntil = end;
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
    this.readUntil = end + 1;
    // Comments do not nest, so there is only one level to read.
    if (this.outlookOnly || !this.source.startsWith('<!--', start - 4)) return;
    const comment = this.source.slice(start, end - endOffset);
    const condition = /^\s*\[if\b[^\]>]*\]\s*>/i.exec(comment)?.[0].length;
    if (!condition || !(this.tree.moreAttributes || WORTH_READING.test(comment))) return;
    this.tree.stack.isolated(nameless(start, this.tree.stack.parent()), () =>
      new Builder(this.tree, comment.slice(condition), start + condition, true).run(),
    );
  }

  ondeclaration(_start: number, end: number): void {
    this.readUntil = end + 1;
  }

  /** The offset itself, unless it is inside an element such as an unclosed `<textarea>`. */
  private liveAt(offset: number): number {
    return this.tree.stack.inert()?.start ?? offset;
  }

  private tagNameAt(start: number, end: number): string {
    const common = COMMON_TAGS.find(this.source, start, end);
    if (common) return common;
    const name = this.source.slice(start, end).toLowerCase();
    // As in `<td{{{attributes}}}>`.
    return this.tree.template.tags.length > 0 ? (name.split(FILLER, 1)[0] ?? name) : name;
  }

  private attributeNameAt(start: number, end: number): string | undefined {
    const { moreAttributes } = this.tree;
    const known = READ_ATTRIBUTES.find(this.source, start, end);
    if (known || !moreAttributes) return known;
    const name = this.source.slice(start, end).toLowerCase();
    return moreAttributes.has(name) ? name : undefined;
  }

  private addElement(tagEnd: number, hasSlash: boolean): void {
    const { tree, tagName: name, tagStart: start, attributes, outlookOnly } = this;
    if (tree.elements.length >= tree.maxElements) throw tooManyElements('elements', tree.maxElements);
    this.readUntil = tagEnd + 1;
    this.pageEnd = undefined;
    const end = this.offset + tagEnd + 1;
    tree.stack.open(name, hasSlash, (parent) => {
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
  onprocessinginstruction(): void {}
  onend(): void {}
}
