import { decodeHTML } from 'entities/decode';
import type { Cascade } from '../css/cascade.js';
import { isHidden, isOnePixel } from '../css/inline-style.js';
import { attributeOf, attributeValue, type Document, type Element, isElement } from '../html/document.js';
import { isPlaceholder } from '../references/placeholder.js';
import { Lines } from './lines.js';

const names = (list: string) => new Set(list.split(/\s+/));
const UNSEEN = names('title style script template xml svg iframe noembed noframes select');
const PARAGRAPHS = names('p h1 h2 h3 h4 h5 h6 dl figure address table');
const BLOCKS = names(`div center section article header footer main nav aside form fieldset details summary
  dt dd figcaption caption tbody thead tfoot td th li`);
const MAX_INDENT = 16;

/** The text part: what a reader sees of the HTML, in reading order. Lines are not wrapped, so URLs stay whole. */
export function toText({ html, root }: Document, cascade: Cascade, _baseUrl?: URL): string {
  const writer = new TextWriter(html, cascade);
  writer.children(root);
  return writer.out.toString();
}

class TextWriter {
  readonly out = new Lines();
  #isPreformatted = false;
  /** What the open link has shown so far. */
  #label: string | undefined;
  #lastUrl = '';

  constructor(
    private readonly html: string,
    private readonly cascade: Cascade,
  ) {}

  children(element: Element, each = (child: Element) => this.#element(child)): void {
    for (const child of element.children) {
      if (!isElement(child)) {
        const text = this.html.slice(child.start, child.end);
        this.#text(text.includes('&') ? decodeHTML(text) : text);
      } else if (!UNSEEN.has(child.name) && !isHidden(child) && !this.cascade.hides(child)) each(child);
    }
  }

  #text(text: string): void {
    if (this.#label !== undefined && this.#label.length < 2048) this.#label += text;
    if (!this.#isPreformatted) this.out.write(text);
    else {
      for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
        if (index > 0) this.out.lineBreak();
        if (line) this.out.writeVerbatim(line);
      }
    }
  }

  #element(element: Element): void {
    const { out } = this;
    const { name } = element;
    if (name === 'br') out.lineBreak();
    else if (name === 'hr') out.endLine(2);
    else if (name === 'img') this.#image(element);
    else if (name === 'tr') this.#row(element);
    else if (name === 'ul' || name === 'ol') this.#list(element);
    else if (name === 'blockquote') this.#block(2, () => this.#indented('> ', element));
    else if (name === 'pre') this.#block(2, () => this.#preformatted(element));
    else if (PARAGRAPHS.has(name)) this.#block(2, () => this.children(element));
    else if (BLOCKS.has(name)) this.#block(1, () => this.children(element));
    else this.#inline(element);
  }

  #block(breaks: number, write: () => void): void {
    this.out.endLine(breaks);
    write();
    this.out.endLine(breaks);
  }

  #inline(element: Element): void {
    const style = attributeOf(element, 'style')?.raw ?? '';
    const display = /display\s*:\s*(inline-)?(?:block|flex|table)/i.exec(style);
    const isApart = display !== null || element.name === 'button';
    const separate = () => (display && !display[1] ? this.out.endLine() : isApart && this.out.space());
    separate();
    if (element.name === 'a' && this.#label === undefined) this.#link(element);
    else this.children(element);
    separate();
  }

  #image(image: Element): void {
    const alt = attributeValue(image, 'alt')?.trim() ?? '';
    // Editors fill an empty alt with the file's name.
    if (
      !alt ||
      isOnePixel(image) ||
      /^(?:cid:|data:|https?:\/\/)|\.(?:png|jpe?g|gif|svg|webp|avif)$/i.test(alt)
    )
      return;
    this.#text(` ${alt} `);
  }

  #link(link: Element): void {
    this.#label = '';
    this.children(link);
    const label = this.#label.trim();
    this.#label = undefined;
    const href =
      attributeValue(link, 'href')
        ?.replace(/[\t\r\n]/g, '')
        .trim() ?? '';
    const isUseful =
      /^(?!cid:|data:|file:|javascript:|about:|blob:)[a-z][\w+.-]+:./i.test(href) || isPlaceholder(href);
    if (!isUseful) return;
    const url = href.replace(/^mailto:([^?]*)$|^tel:/i, '$1');
    const bare = (text: string) =>
      text.replace(/^https?:\/\/|\/$/gi, '').replace(/^\+?[\d\s().-]+$/, (phone) => phone.replace(/\D/g, ''));
    const isSaid = label ? label.includes(url) || bare(label) === bare(url) : url === this.#lastUrl;
    this.#lastUrl = url;
    if (isSaid) return;
    this.out.space();
    this.out.writeVerbatim(label ? `(${url})` : url);
    if (!label) this.out.space();
  }

  /** A row whose cells are one line each is one line, as in a receipt. Others are layout, read cell by cell. */
  #row(row: Element): void {
    const { out } = this;
    const first = out.lines.length;
    let cells = 0;
    out.endLine();
    const wasSpaced = out.isSpaced;
    this.children(row, (cell) => {
      const before = out.lines.length;
      this.#element(cell);
      if (out.lines.length > before) cells++;
    });
    if (cells > 1 && out.lines.length - first === cells) out.join(cells, wasSpaced);
    out.endLine();
  }

  #list(list: Element): void {
    const { out } = this;
    let number = Number.parseInt(attributeValue(list, 'start') ?? '', 10) || 1;
    this.#block(list.parent?.name === 'li' ? 1 : 2, () =>
      this.children(list, (item) => {
        if (item.name !== 'li') return this.#element(item);
        const marker = list.name === 'ol' ? `${number++}. ` : '- ';
        out.marker = out.indent + marker;
        this.#block(1, () => this.#indented(' '.repeat(marker.length), item));
        out.marker = '';
      }),
    );
  }

  #indented(indent: string, element: Element): void {
    const outer = this.out.indent;
    if (outer.length < MAX_INDENT) this.out.indent += indent;
    this.children(element);
    this.out.indent = outer;
  }

  #preformatted(element: Element): void {
    const outer = this.#isPreformatted;
    this.#isPreformatted = true;
    this.children(element);
    this.#isPreformatted = outer;
  }
}
