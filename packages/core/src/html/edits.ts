import { type Attribute, attributeOf, type Element, type Span } from './document.js';

interface Edit extends Span {
  readonly text: string;
}

/** Changes to a source text, applied at its offsets so that every other byte stays. */
export class Edits {
  readonly #edits: Edit[] = [];

  constructor(readonly source: string) {}

  /** An edit inside a wider one is dropped, so removing an element settles all that is in it. */
  replace({ start, end }: Span, text: string): void {
    this.#edits.push({ start, end, text });
  }

  remove(span: Span): void {
    this.replace(span, '');
  }

  insert(at: number, text: string): void {
    this.replace({ start: at, end: at }, text);
  }

  removeAttribute({ start, end }: Attribute): void {
    // The space before it goes too, unless that would join its neighbours or give "/" to an unquoted value.
    const isJoining = !/[\s>]/.test(this.source[end] ?? '') && !/["']/.test(this.source[start - 2] ?? '');
    this.remove({ start: /[ \t]/.test(this.source[start - 1] ?? '') && !isJoining ? start - 1 : start, end });
  }

  setValue(attribute: Attribute, value: string): void {
    const { name, raw, valueStart, quote } = attribute;
    if (quote || (raw && value))
      this.replace({ start: valueStart, end: valueStart + raw.length }, escapeValue(value, quote));
    else
      this.replace(
        attribute,
        `${this.source.slice(attribute.start, attribute.start + name.length)}="${escapeValue(value, '"')}"`,
      );
  }

  /** Straight after the tag's name, where it cannot land inside a template's condition. */
  addAttribute({ name: tag, start }: Element, name: string, value: string): void {
    this.insert(start + 1 + tag.length, ` ${name}="${escapeValue(value, '"')}"`);
  }

  setAttribute(element: Element, name: string, value: string): void {
    const attribute = attributeOf(element, name);
    if (attribute) this.setValue(attribute, value);
    else this.addAttribute(element, name, value);
  }

  toString(): string {
    const edits = this.#edits.toSorted(
      (a, b) => a.start - b.start || Number(b.start === b.end) - Number(a.start === a.end) || b.end - a.end,
    );
    const pieces: string[] = [];
    let at = 0;
    for (const { start, end, text } of edits) {
      if (start < at) continue;
      pieces.push(this.source.slice(at, start), text);
      at = end;
    }
    pieces.push(this.source.slice(at));
    return pieces.join('');
  }
}

export function escapeValue(value: string, quote: Attribute['quote']): string {
  const unsafe = quote === '"' ? /[&"]/g : quote === "'" ? /[&']/g : /[&"'\s<>]/g;
  return value.replace(unsafe, (character) =>
    character === '&' ? '&amp;' : `&#${character.charCodeAt(0)};`,
  );
}
