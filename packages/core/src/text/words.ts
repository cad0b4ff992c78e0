// The words themselves: their characters, those that stand in for an image, and those that are raised or lowered.

import { decodeHTML } from 'entities/decode';
import type { Styles } from '../css/styles.js';
import { isOnePixel } from '../css/visibility.js';
import {
  attributeOf,
  attributeValue,
  type Document,
  type Element,
  isElement,
  rawText,
} from '../html/document.js';
import { TRIMS_AFTER, TRIMS_BEFORE } from '../template/dialects.js';
import { isPlaceholder, Template, writes } from '../template/tags.js';

const SOURCE_SPACE = /[ \t\r\n]*/y;
const CHUNK = 65_536;
/** Neither a character reference nor a CRLF is cut there. */
const SAFE_CUT = /[& \r]|(?<=[^\r])\n/;

const INVISIBLE = '\\u00ad\\u034f\\u061c\\u180e\\u200b-\\u200f\\u2060-\\u2064\\ufeff';
/** Letters and symbols that are drawn as a space. */
const BLANK = '\\u2800\\u3164\\uffa0';
const UNUSUAL = new RegExp(`[${INVISIBLE}${BLANK}]`);
const BLANKS = new RegExp(`[${BLANK}]`, 'g');
const INVISIBLES = new RegExp(`[${INVISIBLE}]`, 'g');
const INVISIBLE_RUN = new RegExp(`[${INVISIBLE}](?:[^\\S\\n]{0,8}[${INVISIBLE}])*`, 'g');
const DIRECTION_MARKS = /^[\u061c\u200e\u200f](?:\s*[\u061c\u200e\u200f]){0,2}$/;
const JOINER = /^[\u034f\u180e\u200c\u200d]$/;
const VISIBLE_NON_ASCII = /[^\0-\x7f\s]/;

/** Whether it is nothing but the white space between tags. */
export function isSourceSpace(html: string, start: number, end: number): boolean {
  SOURCE_SPACE.lastIndex = start;
  return SOURCE_SPACE.test(html) && SOURCE_SPACE.lastIndex >= end;
}

/** Where the piece of a text that starts at `start` ends. Replacing all through a huge text takes many times its size. */
export function chunkEnd(html: string, start: number, end: number): number {
  if (end - start <= CHUNK) return end;
  const near = start + CHUNK - 64;
  return near + Math.max(0, html.slice(near, near + 64).search(SAFE_CUT));
}

export function decode(source: string): string {
  return withoutFiller(source.includes('&') ? decodeHTML(source) : source);
}

/**
 * Preheaders and code are padded with runs of invisible characters. A direction mark means something
 * (UAX #9 §2.6), and so does one joiner at a word, as in Persian and in emoji.
 */
function withoutFiller(text: string): string {
  if (!UNUSUAL.test(text)) return text;
  return text.replace(BLANKS, ' ').replace(INVISIBLE_RUN, (run, at: number, whole: string) => {
    const joins =
      JOINER.test(run) && (/\S/.test(whole.charAt(at - 1)) || VISIBLE_NON_ASCII.test(whole.charAt(at + 1)));
    return joins || DIRECTION_MARKS.test(run) ? run : run.replace(INVISIBLES, '');
  });
}

export function isDirectionMark(text: string): boolean {
  return text.charCodeAt(0) > 0x600 && DIRECTION_MARKS.test(text);
}

export function collapseSpaces(text: string): string {
  return text.replace(/\s{2,}|[^\S ]/g, ' ');
}

/** Editors fill an empty `alt` with the file's name. */
const FILE_NAME = /^(?:cid:|data:|https?:\/\/)|\.(?:png|jpe?g|gif|svg|webp|avif)$/i;

/** The words that stand in for an `<img>` or an `<svg>`. */
export function altOf(image: Element, styles: Styles): string {
  if (attributeValue(image, 'aria-hidden') === 'true') return '';
  const { document } = styles;
  const alt =
    image.name === 'svg'
      ? labelOf(image, document) || titleOf(image, document)
      : wordsOf(image, 'alt', document);
  return !alt || FILE_NAME.test(alt) || isOnePixel(image, styles) ? '' : alt;
}

/** What an element is called for those who cannot see it. */
export function labelOf(element: Element, document: Document): string {
  return wordsOf(element, 'aria-label', document) || wordsOf(element, 'title', document);
}

function wordsOf(element: Element, name: string, document: Document): string {
  return changedValue(element, name, document, (words) => collapseSpaces(withoutFiller(words)));
}

/** An attribute's value, changed between its template tags. It is empty if far too long for a description or an address. */
export function changedValue(
  element: Element,
  name: string,
  document: Document,
  change: (between: string) => string,
): string {
  const attribute = attributeOf(element, name);
  if (!attribute || attribute.raw.length > CHUNK) return '';
  const value = attribute.isConditional ? withConditions(element, name, document) : attribute.value;
  if (document.template.tags.length === 0) return change(value).trim();
  return new Template(value)
    .changedBetweenTags(change)
    .trim()
    .replace(TRIMS_BEFORE, '')
    .replace(TRIMS_AFTER, '');
}

/** Of `<a {{#if a}}href="b"{{/if}}>`, it is `{{#if a}}b{{/if}}`. */
function withConditions(element: Element, name: string, { html, template }: Document): string {
  const values = element.attributes.filter((each) => each.name === name && each.isConditional);
  const inValues = new Set(values.flatMap((each) => template.tagsIn(each)));
  const conditions = template
    .tagsIn(element)
    .filter((tag) => !writes(tag) && !inValues.has(tag))
    .map(({ start, end }) => ({ start, value: html.slice(start, end) }));
  const pieces = [...conditions, ...values].sort((a, b) => a.start - b.start);
  return pieces.map(({ value }) => value).join('');
}

function titleOf(svg: Element, { html }: Document): string {
  const title = svg.children.filter(isElement).find(({ name }) => name === 'title');
  if (!title) return '';
  const { start, end } = rawText(title);
  return collapseSpaces(decode(html.slice(start, chunkEnd(html, start, end)))).trim();
}

/** `cents` is small or top-aligned text: a price's cents are often set so, but it raises nothing else. */
export type Shift = 'super' | 'sub' | 'cents';

const PLAIN = '0123456789+-−=()';
const SHIFTED = { super: '⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾', sub: '₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎' };
const FIGURES = /^[\d+\-−=(), ]{1,40}$/;
const WHOLE_PRICE = /[$£¥₹€] ?\d+(?:,\d{3})*$/;
/** The endings of 1st, 2e, 1er, 1o and Mme. They read the same on the line. */
const ENDING = /^(?:st|nd|rd|th|[eè]me|[eè]?re|er|es?|[oa]|me|lle)$/i;

/** Writes raised or lowered text so that it does not run into what stands `before` it: 10³ is not 103. */
export function shifted(text: string, shift: Shift, before: string): string {
  const words = text.trim();
  const written = words && shiftedWords(words, shift, text.startsWith(words) ? before : '');
  return text.replace(words, () => written);
}

function shiftedWords(words: string, shift: Shift, before: string): string {
  if (shift !== 'sub' && /^\d\d$/.test(words)) {
    if (WHOLE_PRICE.test(before)) return `.${words}`;
    if (/\d[.,]$/.test(before)) return words;
  }
  if (shift === 'cents' || (/^[.,]\d\d$/.test(words) && /\d$/.test(before))) return words;
  if (FIGURES.test(words))
    return words.replace(/[^, ]/g, (each) => SHIFTED[shift].charAt(PLAIN.indexOf(each)));
  if (shift === 'super' && words === 'TM') return '™';
  const runsIn = /[\p{L}\p{N})}]$/u.test(before) && (/^[\p{L}\p{N}+−-]/u.test(words) || isPlaceholder(words));
  if (!runsIn || (shift === 'super' && ENDING.test(words) && /\d$|\bM$|\bN$/.test(before))) return words;
  const sign = shift === 'super' ? '^' : '_';
  return /^[\p{L}\p{N}]+$/u.test(words) ? sign + words : `${sign}(${words})`;
}
