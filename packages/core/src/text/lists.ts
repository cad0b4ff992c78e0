import type { Styles } from '../css/styles.js';
import { attributeOf, attributeValue, type Element, isElement } from '../html/document.js';
import type { Template } from '../template/tags.js';
import type { Look } from './look.js';

export const BULLET = '- ';
const TYPES = new Map([
  ['1', 'decimal'],
  ['a', 'lower-alpha'],
  ['A', 'upper-alpha'],
  ['i', 'lower-roman'],
  ['I', 'upper-roman'],
]);
const STYLE =
  /\b(?:disc|circle|square|decimal(?:-leading-zero)?|(?:lower|upper)-(?:alpha|latin|roman|greek))\b/;
const LATIN = 'abcdefghijklmnopqrstuvwxyz';
const GREEK = 'αβγδεζηθικλμνξοπρστυφχψω';
// biome-ignore format: a list reads better in rows
const ROMAN = Object.entries({ m: 1000, cm: 900, d: 500, cd: 400, c: 100, xc: 90, l: 50, xl: 40, x: 10, ix: 9, v: 5, iv: 4, i: 1 });

export function isList(name: string | undefined): boolean {
  return name === 'ul' || name === 'ol' || name === 'menu';
}

/** Gives each item of a list its marker (HTML §4.4.5, CSS Counter Styles 3 §6). */
export class List {
  /** How far the last item's text was indented. */
  indent = '  ';
  readonly #style: string;
  readonly #step: number;
  /** A template repeats items or leaves them out, so their numbers are not known. */
  readonly #varies: boolean;
  /** The next number at each level. Only Quill has several in one list, and gives an item's level as a class. */
  readonly #next: number[];

  constructor(list: Element, look: Look, template: Template) {
    const items = list.children.filter(isElement).filter(({ name }) => name === 'li');
    const isOrdered = list.name === 'ol';
    this.#style = styleOf(list, look) ?? (isOrdered ? 'decimal' : 'disc');
    this.#step = isOrdered && attributeOf(list, 'reversed') ? -1 : 1;
    this.#next = [(isOrdered ? integerOf(list, 'start') : undefined) ?? (this.#step > 0 ? 1 : items.length)];
    this.#varies = items.some(({ start }) => template.depthAt(start) > template.depthAt(list.start));
  }

  markerFor(item: Element, look: Look): string {
    const level = Number(/\bql-indent-(\d)\b/.exec(attributeValue(item, 'class') ?? '')?.[1] ?? 0);
    this.#next.length = level + 1;
    const kind = attributeValue(item, 'data-list');
    // Quill hides the markers of its `ol`, and draws its own.
    const style = kind ? (kind === 'ordered' ? 'decimal' : 'disc') : (styleOf(item, look) ?? this.#style);
    const number = integerOf(item, 'value') ?? this.#next[level] ?? 1;
    if (!kind || kind === 'ordered') this.#next[level] = number + this.#step;
    const isBullet = this.#varies || /^(?:disc|circle|square)/.test(style);
    const marker = style === 'none' ? '' : isBullet ? BULLET : `${numeral(number, style)}. `;
    this.indent = ' '.repeat(2 * level + marker.length);
    return marker.padStart(this.indent.length);
  }
}

/** The box before a task: `[x] ` or `[ ] `. Quill and Tiptap say which on the item or on its list. */
export function boxOfItem(item: Element): string {
  const kind = attributeValue(item, 'data-list');
  if (kind === 'checked' || kind === 'unchecked') return boxOf(kind === 'checked');
  const state =
    attributeValue(item, 'data-checked') ?? (item.parent && attributeValue(item.parent, 'data-checked'));
  return state === undefined ? '' : boxOf(state !== 'false');
}

export function boxOfInput(input: Element): string {
  const isBox = /^(?:checkbox|radio)$/i.test(attributeValue(input, 'type') ?? '');
  return isBox ? boxOf(attributeValue(input, 'checked') !== undefined) : '';
}

function boxOf(isChecked: boolean): string {
  return isChecked ? '[x] ' : '[ ] ';
}

/** Word writes a list as paragraphs, each with a letter that only its font makes a bullet. In Wingdings, J to L are faces. */
export function isWordBullet(text: string, parent: Element, styles: Styles): boolean {
  if (!/^\s*[^\s\dJKL]\s*$/.test(text)) return false;
  return [parent, parent.parent].some((element) => {
    if (!element) return false;
    const font = styles.value(element, 'font-family') ?? attributeValue(element, 'face') ?? '';
    const isSymbol = /^["']?symbol/i.test(font) && /[·\uf0b7]/.test(text);
    return isSymbol || /^["']?wingdings/i.test(font) || styles.value(element, 'mso-list') === 'ignore';
  });
}

function styleOf(element: Element, { listStyle = '' }: Look): string | undefined {
  const type = attributeValue(element, 'type') ?? '';
  const named = (value: string) => STYLE.exec(value)?.[0] ?? (/\bnone\b/.test(value) ? 'none' : undefined);
  return named(listStyle) ?? TYPES.get(type) ?? named(type.toLowerCase());
}

function integerOf(element: Element, attribute: string): number | undefined {
  const number = Number.parseInt(attributeValue(element, attribute) ?? '', 10);
  return Math.abs(number) < 2 ** 31 ? number : undefined;
}

function numeral(number: number, style: string): string {
  if (style === 'decimal-leading-zero') return String(number).padStart(2, '0');
  const isRoman = style.endsWith('roman');
  if (style === 'decimal' || number < 1 || (isRoman && number > 3999)) return String(number);
  const letters = isRoman ? roman(number) : alphabetic(number, style.endsWith('greek') ? GREEK : LATIN);
  return style.startsWith('upper') ? letters.toUpperCase() : letters;
}

function alphabetic(number: number, alphabet: string): string {
  if (number === 0) return '';
  return (
    alphabetic(Math.floor((number - 1) / alphabet.length), alphabet) +
    alphabet[(number - 1) % alphabet.length]
  );
}

function roman(number: number): string {
  const [letters, value] = ROMAN.find(([, each]) => each <= number) ?? [];
  return value ? letters + roman(number - value) : '';
}
