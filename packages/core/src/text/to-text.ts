import type { Styles } from '../css/styles.js';
import type { Visibility } from '../css/visibility.js';
import { type Element, isElement, type Span } from '../html/document.js';
import { chunkEnd, decode, isSourceSpace } from './characters.js';
import { type Flow, flowOf, INITIAL, inherit, type Look, lookOf } from './flow.js';
import { Lines } from './lines.js';
import { Links } from './links.js';
import { isList, List } from './list.js';
import { shifted } from './raised.js';
import { altOf } from './stand-ins.js';
import { Tables } from './tables.js';
import { controlTags } from './template-tags.js';

/** The text part: what a reader sees of the HTML, in reading order. Lines are not wrapped, so URLs stay whole. */
export function toText(styles: Styles, visibility: Visibility, baseUrl?: URL): string {
  return new TextWriter(styles.document.html, styles, visibility, baseUrl).write(styles.document.root);
}

class TextWriter {
  readonly #out: Lines;
  readonly #links: Links;
  readonly #tables: Tables;
  #inherited = INITIAL;
  #list: List | undefined;

  constructor(
    private readonly html: string,
    private readonly styles: Styles,
    private readonly visibility: Visibility,
    baseUrl: URL | undefined,
  ) {
    const { budget } = styles;
    this.#out = new Lines(budget);
    this.#links = new Links(this.#out, baseUrl, budget);
    this.#tables = new Tables(this.#out, html, styles);
  }

  write(root: Element): string {
    this.#children(root);
    return this.#out.toString();
  }

  #children(parent: Element, areApart = false): void {
    const { children } = parent;
    for (let index = 0; index < children.length; index++) {
      const child = children[index] as Span;
      if (areApart) this.#out.space();
      if (!isElement(child)) this.#text(child, parent);
      else if (child.name !== 'table') this.#element(child);
      else {
        this.#tables.openTable();
        this.#element(child);
        this.#tables.closeTable(child, children, index);
      }
    }
  }

  #element(element: Element): void {
    const look = lookOf(element, this.styles);
    const flow = flowOf(element, look);
    const isCell = element.name === 'td' || element.name === 'th';
    // A concealed cell still takes up its column.
    const isConcealed = flow === 'none' || this.visibility.hidesAllWords(element);
    if (flow === 'none' || (isConcealed && !isCell)) return;
    const outer = this.#inherited;
    this.#inherited = inherit(outer, element, look, flow);
    this.#separate(element, flow);
    if (isCell) this.#tables.openCell(element);
    if (!isConcealed) this.#content(element, look);
    if (isCell) this.#tables.closeCell(element);
    this.#separate(element, flow);
    this.#inherited = outer;
  }

  #separate({ name, parent }: Element, flow: Flow): void {
    if (flow === 'inline' || name === 'img' || name === 'br') return;
    const isSublist = isList(name) && (parent?.name === 'li' || isList(parent?.name));
    if (flow === 'apart') this.#out.space();
    else this.#out.endLine(flow === 'paragraph' && !isSublist ? 2 : 1);
  }

  #content(element: Element, look: Look): void {
    const { name } = element;
    if (name === 'tr') this.#row(element);
    else if (name === 'br') this.#out.lineBreak(this.#inherited.whiteSpace === 'pre');
    else if (name === 'img' || name === 'svg') this.#image(element);
    else if (name === 'a') this.#link(element, look);
    else if (isList(name)) this.#inList(element, look);
    else if (name === 'li') this.#item(element, look);
    else if (name === 'blockquote') this.#indented(element, '> ');
    else if (name === 'dd') this.#indented(element, '  ');
    else if (name === 'q') this.#quoted(element);
    else this.#children(element, look.hasItems);
  }

  #text({ start, end }: Span, parent: Element): void {
    const { html } = this;
    const isCollapsed =
      this.#inherited.whiteSpace === 'normal' || /^t(?:able|body|head|foot|r)$/.test(parent.name);
    if (isCollapsed && isSourceSpace(html, start, end)) {
      this.#out.space();
      return;
    }
    // HTML §13.2.6.4.7: a line break right after the start tag does not count.
    const opens = start === parent.end && (parent.name === 'pre' || parent.name === 'textarea');
    let at = start + (opens ? (/^\r?\n/.exec(html.slice(start, start + 2))?.[0].length ?? 0) : 0);
    while (at < end) {
      const next = chunkEnd(html, at, end);
      this.#words(decode(html.slice(at, next)), parent);
      at = next;
    }
  }

  #words(text: string, parent: Element): void {
    const out = this.#out;
    const { whiteSpace, isStruck, shift } = this.#inherited;
    if (/\S/.test(text) && this.visibility.hidesOwnText(parent)) {
      out.write(` ${controlTags(text)} `);
      return;
    }
    this.#links.note(text);
    const written = shift ? shifted(text, shift, out.tail) : text;
    if (written !== text) out.avoidUrl();
    out.isStruck = isStruck;
    if (whiteSpace === 'normal') out.write(written);
    else out.writePreformatted(written, whiteSpace === 'pre');
    out.isStruck = false;
  }

  #image(image: Element): void {
    if (this.visibility.hidesPicture(image)) return;
    const alt = altOf(image, this.styles);
    this.#links.noteImage(alt);
    if (alt) this.#out.write(` ${alt} `, true);
  }

  #row(row: Element): void {
    this.#tables.openRow(row);
    this.#children(row);
    this.#tables.closeRow(row);
  }

  #link(link: Element, look: Look): void {
    this.#links.open(link);
    this.#children(link, look.hasItems);
    this.#links.close(link, () => this.visibility.hidesOwnText(link));
  }

  #inList(list: Element, look: Look): void {
    const outer = this.#list;
    this.#list = new List(list, look, this.html);
    this.#indented(list, outer && isList(list.parent?.name) ? outer.indent : '');
    this.#list = outer;
  }

  #item(item: Element, look: Look): void {
    const hasMarker = !look.display || look.display === 'list-item';
    const marker = hasMarker ? (this.#list?.markerFor(item, look) ?? '- ') : '';
    this.#indented(item, marker, ' '.repeat(marker.length), look.hasItems);
  }

  #indented(element: Element, first: string, rest = first, areApart = false): void {
    this.#out.indented(first, rest, () => this.#children(element, areApart));
  }

  #quoted(quote: Element): void {
    this.#words('"', quote);
    this.#children(quote);
    this.#words('"', quote);
  }
}
