import { decodeHTMLAttribute } from 'entities/decode';
import { Template } from '../template/tags.js';

/** A range of a source text; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Its span is the whole attribute, from its name to its closing quote. */
export class Attribute implements Span {
  constructor(
    readonly name: string,
    readonly start: number,
    readonly end: number,
    /** The value as written, with its character references. */
    readonly raw: string,
    readonly valueStart: number,
    readonly quote: '"' | "'" | '',
    /** A template writes it for some readers only: `<p {{#if a}}hidden{{/if}}>`. The next branch may repeat its name. */
    readonly isConditional = false,
  ) {}

  /** The same value and place under another name. */
  as(name: string): Attribute {
    return new Attribute(
      name,
      this.start,
      this.end,
      this.raw,
      this.valueStart,
      this.quote,
      this.isConditional,
    );
  }

  /** With its character references decoded, except in template tags, where they are code. */
  get value(): string {
    return this.raw.includes('&') ? new Template(this.raw).changedBetweenTags(decodeHTMLAttribute) : this.raw;
  }
}

/** Its span is the start tag. */
export interface Element extends Span {
  readonly name: string;
  readonly attributes: readonly Attribute[];
  readonly parent: Element | undefined;
  /** Elements, and the spans of text between them. */
  readonly children: (Element | Span)[];
  /** It stands inside a conditional comment. */
  readonly outlookOnly: boolean;
  /** Where its end tag starts, or 0 if it has none. */
  closedAt: number;
}

export interface Document {
  readonly html: string;
  readonly template: Template;
  readonly root: Element;
  /** In source order, with those of the conditional comments that may hold a reference. */
  readonly elements: readonly Element[];
  /** Where markup can be appended and be live: before `</body>`, and before a comment or a tag that is cut off. */
  readonly endOfBody: number;
}

export function isElement(node: Span): node is Element {
  return 'name' in node;
}

export function attributeOf(element: Element, name: string): Attribute | undefined {
  for (const attribute of element.attributes) if (attribute.name === name) return attribute;
  return undefined;
}

/** The value that every reader gets. */
export function attributeValue(element: Element, name: string): string | undefined {
  const attribute = attributeOf(element, name);
  return attribute?.isConditional ? undefined : attribute?.value;
}

/** The lower-case words of an attribute such as `rel`. */
export function keywords(element: Element, name: string): string[] {
  return attributeValue(element, name)?.toLowerCase().match(/\S+/g) ?? [];
}

/** The content of an element that holds only text, such as `<style>`. */
export function rawText(element: Element): Span {
  return { start: element.end, end: element.children.at(-1)?.end ?? element.end };
}

/** The index of the last of some ascending numbers that is at most `value`. */
export function floorIndex(ascending: readonly number[], value: number): number {
  let [low, high] = [0, ascending.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((ascending[middle] as number) <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Whether the element, or one around it, is among these. */
export function isWithin(element: Element | undefined, among: { has(element: Element): boolean }): boolean {
  return element !== undefined && (among.has(element) || isWithin(element.parent, among));
}
