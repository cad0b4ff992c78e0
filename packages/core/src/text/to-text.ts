import type { Styles } from '../css/styles.js';
import type { Visibility } from '../css/visibility.js';
import { type Document, type Element, isElement, type Span } from '../html/document.js';
import { TRIMS_AFTER, TRIMS_BEFORE } from '../template/dialects.js';
import { type Tag, writes } from '../template/tags.js';
import { Lines } from './lines.js';
import { Links } from './links.js';
import { BULLET, boxOfInput, boxOfItem, isList, isWordBullet, List } from './lists.js';
import { type Flow, flowOf, INITIAL, inherit, isFlush, type Look, lookOf } from './look.js';
import { Tables } from './tables.js';
import { altOf, chunkEnd, decode, isSourceSpace, shifted } from './words.js';

/** The text part: what a reader sees of the HTML, in reading order. Lines are not wrapped, so URLs stay whole. */
export function toText(styles: Styles, visibility: Visibility, baseUrl?: URL): string {
  return new TextWriter(styles.document, styles, visibility, baseUrl).write();
}

class TextWriter {
  readonly #out: Lines;
  readonly #links: Links;
  readonly #tables: Tables;
  #inherited = INITIAL;
  #list: List | undefined;
  /** The list item that is being written has a box in its marker. */
  #hasBox = false;
  /** A no-break space has come up in this paragraph, which gives even an empty one its height. */
  #hasBlank = false;
  /** The template tags before this offset are dealt with. */
  #tagsDoneUntil = 0;

  constructor(
    private readonly document: Document,
    private readonly styles: Styles,
    private readonly visibility: Visibility,
    baseUrl: URL | undefined,
  ) {
    this.#out = new Lines(styles.budget);
    this.#links = new Links(this.#out, styles, visibility, baseUrl);
    this.#tables = new Tables(this.#out, styles);
  }

  write(): string {
    this.#children(this.document.root);
    this.#skipTo(this.document.html.length);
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
    this.#skipTo(parent.closedAt);
  }

  #element(element: Element): void {
    const look = this.styles.remembered(element, lookOf);
    const isConcealed = this.visibility.hidesAllWords(element);
    const flow = flowOf(element, look, isConcealed);
    const isCell = element.name === 'td' || element.name === 'th';
    // A concealed cell still takes up its column.
    if (flow === 'none' || (isConcealed && !isCell)) return;
    this.#skipStartTag(element);
    const outer = this.#inherited;
    this.#inherited = inherit(outer, element, look, flow);
    const isTight =
      (element.name === 'p' || element.name === 'div') && this.styles.remembered(element, isFlush);
    this.#separate(element, flow, isTight);
    if (isCell) this.#tables.openCell(element);
    if (!isConcealed) this.#content(element, look);
    if (isCell) this.#tables.closeCell(element);
    this.#separate(element, flow, isTight);
    this.#inherited = outer;
  }

  #separate({ name, parent }: Element, flow: Flow, isTight: boolean): void {
    if (flow === 'inline' || name === 'img' || name === 'br') return;
    const isSublist = isList(name) && (parent?.name === 'li' || isList(parent?.name));
    if (flow === 'apart') this.#out.space();
    else if (isTight && name === 'p') this.#out.endLineAt('flush paragraph');
    else if (isTight || isSublist) this.#out.endLine();
    else if (flow === 'paragraph') this.#out.endLine(2);
    else this.#out.endLineAt('box');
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
    else if (name === 'p') this.#paragraph(element, look);
    else if (name === 'input') this.#out.write(this.#hasBox ? '' : boxOfInput(element));
    else if (name === 'q') this.#quoted(element);
    else this.#children(element, look.hasItems);
  }

  #text({ start, end }: Span, parent: Element): void {
    const { html, template } = this.document;
    const isCollapsed =
      this.#inherited.whiteSpace === 'normal' || /^t(?:able|body|head|foot|r)$/.test(parent.name);
    if (isCollapsed && isSourceSpace(html, start, end)) {
      this.#out.space();
      return;
    }
    // HTML §13.2.6.4.7: a line break right after the start tag does not count.
    const opens = start === parent.end && (parent.name === 'pre' || parent.name === 'textarea');
    let at = start + (opens ? (/^\r?\n/.exec(html.slice(start, start + 2))?.[0].length ?? 0) : 0);
    this.#skipTo(start);
    this.#tagsDoneUntil = end;
    for (const tag of template.tagsIn({ start, end })) {
      this.#characters(at, tag.start, parent);
      // At the edge of a text a tag must not trim: in the HTML it meets markup there, but here our line break.
      let source = html.slice(tag.start, tag.end);
      if (at === start && isSourceSpace(html, at, tag.start)) source = source.replace(TRIMS_BEFORE, '');
      if (isSourceSpace(html, tag.end, end)) source = source.replace(TRIMS_AFTER, '');
      this.#tag(tag, source, parent);
      at = tag.end;
    }
    this.#characters(at, end, parent);
  }

  #characters(start: number, end: number, parent: Element): void {
    const { html } = this.document;
    for (let at = start, next = at; at < end; at = next) {
      next = chunkEnd(html, at, end);
      const text = decode(html.slice(at, next));
      const isBullet = this.#out.isAtLineStart && isWordBullet(text, parent, this.styles);
      this.#words(isBullet ? BULLET : text, parent);
    }
  }

  #words(text: string, parent: Element, isTag = false): void {
    const out = this.#out;
    const { whiteSpace, isStruck, shift } = this.#inherited;
    if (/\S/.test(text) && this.visibility.hidesOwnText(parent)) {
      out.space();
      return;
    }
    this.#hasBlank ||= text.includes('\u00a0');
    this.#links.note(text);
    const written = shift ? shifted(text, shift, out.tail) : text;
    if (written !== text) out.avoidUrl();
    out.isStruck = isStruck;
    if (isTag) out.put(written);
    else if (whiteSpace === 'normal') out.write(written);
    else out.writePreformatted(written, whiteSpace === 'pre');
    out.isStruck = false;
  }

  /** Text that is too small or too faint to see, as between MJML's columns, keeps the tags that steer or bring in markup. */
  #tag(tag: Tag, source: string, parent: Element): void {
    if (this.visibility.hidesOwnText(parent)) {
      if (tag.kind !== 'value' && tag.kind !== 'comment') this.#steerApart(tag);
    } else if (writes(tag)) this.#words(source, parent, true);
    else this.#steer(tag, source);
  }

  #steer(tag: Tag, source: string): void {
    this.#links.noteSteering(tag);
    this.#links.note(source);
    this.#out.isStruck = this.#inherited.isStruck;
    this.#out.steer(source, tag.kind);
    this.#out.isStruck = false;
  }

  #steerApart(tag: Tag): void {
    const source = this.document.html.slice(tag.start, tag.end);
    this.#out.space();
    this.#steer(tag, source.replace(TRIMS_BEFORE, '').replace(TRIMS_AFTER, ''));
    this.#out.space();
  }

  /** A comment or a hidden element may hold one end of a condition, or an assignment, and the text needs those too. */
  #skipTo(end: number): void {
    const { template } = this.document;
    const start = this.#tagsDoneUntil;
    if (end <= start || template.tags.length === 0) return;
    this.#tagsDoneUntil = end;
    for (const tag of template.neededFrom({ start, end })) this.#steerApart(tag);
  }

  #skipStartTag({ start, end }: Element): void {
    const { template } = this.document;
    this.#skipTo(start);
    // Code in a start tag writes attributes.
    if (template.depthAt(start) === template.depthAt(end)) this.#tagsDoneUntil = end;
  }

  #image(image: Element): void {
    if (this.visibility.hidesPicture(image)) return;
    const alt = altOf(image, this.styles);
    this.#links.noteImage(alt);
    if (alt) this.#out.standIn(alt);
  }

  #paragraph(paragraph: Element, look: Look): void {
    const before = this.#out.writes;
    this.#hasBlank = false;
    this.#children(paragraph, look.hasItems);
    if (this.#hasBlank && this.#out.writes === before) this.#out.endLine(2);
  }

  #row(row: Element): void {
    this.#tables.openRow(row);
    this.#children(row);
    this.#tables.closeRow(row);
  }

  #link(link: Element, look: Look): void {
    this.#links.open(link);
    this.#children(link, look.hasItems);
    this.#links.close(link);
  }

  #inList(list: Element, look: Look): void {
    const outer = this.#list;
    this.#list = new List(list, look, this.document.template);
    this.#indented(list, outer && isList(list.parent?.name) ? outer.indent : '');
    this.#list = outer;
  }

  #item(item: Element, look: Look): void {
    const hasMarker = !look.display || look.display === 'list-item';
    const marker = hasMarker ? (this.#list?.markerFor(item, look) ?? BULLET) : '';
    const box = boxOfItem(item);
    const hadBox = this.#hasBox;
    this.#hasBox = box !== '';
    this.#indented(item, marker + box, ' '.repeat(marker.length + box.length), look.hasItems);
    this.#hasBox = hadBox;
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
