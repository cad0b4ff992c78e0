import { attributeOf, attributeValue, type Element, isElement } from '../html/document.js';
import type { Look } from './flow.js';
import { opensLoop } from './template-tags.js';

const BULLET = '- ';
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
  /** A template repeats its items, so their numbers are not known. */
  readonly #isLoop: boolean;
  #next: number;

  constructor(list: Element, look: Look, html: string) {
    const { children } = list;
    const isOrdered = list.name === 'ol';
    this.#style = styleOf(list, look) ?? (isOrdered ? 'decimal' : 'disc');
    this.#step = isOrdered && attributeOf(list, 'reversed') ? -1 : 1;
    const first = this.#step > 0 ? 1 : children.filter(isElement).filter(({ name }) => name === 'li').length;
    this.#next = (isOrdered ? integerOf(list, 'start') : undefined) ?? first;
    this.#isLoop = children.some(
      (child) => !isElement(child) && opensLoop(html.slice(child.start, child.end)),
    );
  }

  markerFor(item: Element, look: Look): string {
    const number = integerOf(item, 'value') ?? this.#next;
    this.#next = number + this.#step;
    const style = styleOf(item, look) ?? this.#style;
    const isBullet = this.#isLoop || /^(?:disc|circle|square)/.test(style);
    const marker = style === 'none' ? '' : isBullet ? BULLET : `${numeral(number, style)}. `;
    this.indent = ' '.repeat(marker.length);
    return marker;
  }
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
