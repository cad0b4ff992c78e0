import { tooManyElements } from '../common/limits.js';
import { Template, writes } from '../template/tags.js';
import { Attribute, type Document, type Element } from './document.js';
import { OpenElements } from './open-elements.js';
import { type Tokens, tokenize } from './tokenize.js';

/**
 * Recognises ASCII names where they stand in the source, in any letter case. Slicing and lower-casing
 * every tag and attribute name would cost more than the tokenizer does.
 */
class NameTable {
  readonly #buckets = new Array<readonly string[]>(1024).fill([]);

  constructor(names: Iterable<string>) {
    for (const name of names) {
      const bucket = bucketOf(name, 0, name.length);
      this.#buckets[bucket] = [...(this.#buckets[bucket] ?? []), name];
    }
  }

  find(source: string, start: number, end: number): string | undefined {
    for (const name of this.#buckets[bucketOf(source, start, end)] as string[]) {
      let index = 0;
      while (index < name.length && name.charCodeAt(index) === lowerCase(source.charCodeAt(start + index)))
        index++;
      if (index === name.length && start + index === end) return name;
    }
    return undefined;
  }
}

function bucketOf(source: string, start: number, end: number): number {
  return (((end - start) & 31) << 5) | (source.charCodeAt(start) & 31);
}

function lowerCase(code: number): number {
  return code >= 65 && code <= 90 ? code + 32 : code;
}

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
  /** No template will fill it in, so what looks like a template tag is read as a browser reads it. */
  readonly isFinished?: boolean | undefined;
  /** Attributes to keep, besides those that core reads. */
  readonly moreAttributes?: { has(name: string): boolean } | undefined;
}

/** Reads HTML into a tree that knows the source offset of every tag, attribute and text. */
export function parse(html: string, options: ParseOptions): Document {
  return new Builder(html, options).build();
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

class Builder implements Tokens {
  readonly #template: Template;
  /** The HTML with nothing in its template tags that a tokenizer could read, at the same offsets. */
  readonly #masked: string;
  readonly #root = nameless(0, undefined);
  readonly #stack = new OpenElements(this.#root);
  readonly #elements: Element[] = [];
  #tagStart = 0;
  #attributes: Attribute[] = [];
  #texts = 0;
  /** The markup of a conditional comment is being read. */
  #outlookOnly = false;
  /** Where the first `</body>` or `</html>` since the last start tag is. */
  #pageEnd: number | undefined;

  constructor(
    private readonly html: string,
    private readonly options: ParseOptions,
  ) {
    this.#template = new Template(html, options.isFinished);
    // What writes nothing parts its neighbours, as in `<td{{#if a}}class="b"{{/if}}>`, unless it starts a value.
    this.#masked = this.#template.masked((tag) =>
      writes(tag) || html[tag.start - 1] === '=' ? FILLER : ' ',
    );
  }

  build(): Document {
    const cutOff = tokenize(this.#masked, 0, this);
    const endOfBody = this.#pageEnd ?? this.#liveAt(cutOff);
    return {
      html: this.html,
      template: this.#template,
      root: this.#root,
      elements: this.#elements,
      endOfBody,
    };
  }

  tagOpens(start: number): void {
    this.#tagStart = start;
    this.#attributes = [];
  }

  attribute(start: number, nameEnd: number, valueStart: number, valueEnd: number, quote: Attribute['quote']) {
    const name = this.#attributeName(start, nameEnd);
    if (!name || this.#attributes.length >= MAX_ATTRIBUTES) return;
    const template = this.#template;
    const isConditional =
      template.tags.length > 0 && template.depthAt(start) > template.depthAt(this.#tagStart);
    // Of two attributes with one name, the first counts.
    for (const earlier of this.#attributes) if (earlier.name === name && !earlier.isConditional) return;
    const raw = this.html.slice(valueStart, valueEnd);
    this.#attributes.push(
      new Attribute(name, start, valueEnd + quote.length, raw, valueStart, quote, isConditional),
    );
  }

  startTag(start: number, nameEnd: number, end: number, hasSlash: boolean): string {
    const { maxElements } = this.options;
    if (this.#elements.length >= maxElements) throw tooManyElements('elements', maxElements);
    const name = this.#tagName(start + 1, nameEnd);
    const attributes = this.#attributes;
    const outlookOnly = this.#outlookOnly;
    if (!outlookOnly) this.#pageEnd = undefined;
    this.#stack.open(name, hasSlash, (parent) => {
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
      this.#elements.push(element);
      return element;
    });
    return name;
  }

  endTag(start: number, nameEnd: number): void {
    const name = this.#tagName(start + 2, nameEnd);
    if ((name === 'body' || name === 'html') && !this.#outlookOnly) this.#pageEnd ??= this.#liveAt(start);
    const closed = this.#stack.close(name);
    if (closed) closed.closedAt = start;
  }

  text(start: number, end: number): void {
    const { maxElements } = this.options;
    // Stray end tags and comments cut text up without adding an element.
    if (++this.#texts > maxElements * 4 + 100) throw tooManyElements('elements', maxElements);
    this.#stack.textParent(this.#elements.at(-1)).children.push({ start, end });
  }

  comment(start: number, end: number): void {
    // Comments do not nest, so there is only one level to read.
    if (this.#outlookOnly) return;
    const comment = this.#masked.slice(start, end);
    const condition = /^\s*\[if\b[^\]>]*\]\s*>/i.exec(comment)?.[0].length;
    if (!condition || !(this.options.moreAttributes || WORTH_READING.test(comment))) return;
    this.#outlookOnly = true;
    this.#stack.isolated(nameless(start, this.#stack.parent()), () =>
      tokenize(this.#masked.slice(0, end), start + condition, this),
    );
    this.#outlookOnly = false;
  }

  /** The offset itself, unless it is inside an element such as an unclosed `<textarea>`. */
  #liveAt(offset: number): number {
    return this.#stack.inert()?.start ?? offset;
  }

  #tagName(start: number, end: number): string {
    const common = COMMON_TAGS.find(this.#masked, start, end);
    if (common) return common;
    const name = this.#masked.slice(start, end).toLowerCase();
    // As in `<td{{{attributes}}}>`.
    return this.#template.tags.length > 0 ? (name.split(FILLER, 1)[0] ?? name) : name;
  }

  #attributeName(start: number, end: number): string | undefined {
    const { moreAttributes } = this.options;
    const known = READ_ATTRIBUTES.find(this.#masked, start, end);
    if (known || !moreAttributes) return known;
    const name = this.#masked.slice(start, end).toLowerCase();
    return moreAttributes.has(name) ? name : undefined;
  }
}

/** The root of the document, or of the markup in one of its conditional comments. */
function nameless(start: number, parent: Element | undefined): Element {
  const outlookOnly = parent !== undefined;
  return { name: '', start, end: start, attributes: [], parent, children: [], outlookOnly, closedAt: 0 };
}
