import { decodeHTML } from 'entities/decode';
import { attributeOf, type Element } from '../html/document.js';

const SOURCE_SPACE = /[ \t\r\n]+/y;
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

/** An attribute's value, unless it is far too long to be a description or an address. */
export function briefValue(element: Element, name: string): string {
  const attribute = attributeOf(element, name);
  return attribute && attribute.raw.length <= CHUNK ? attribute.value : '';
}

export function decode(source: string): string {
  return withoutFiller(source.includes('&') ? decodeHTML(source) : source);
}

/**
 * Preheaders and code are padded with runs of invisible characters. A direction mark means something
 * (UAX #9 §2.6), and so does one joiner at a word, as in Persian and in emoji.
 */
export function withoutFiller(text: string): string {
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
