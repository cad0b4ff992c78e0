// Cuts HTML into tokens as HTML §13.2.5 does, and copies nothing: a token is its offsets. It leaps over text and
// values, where htmlparser2 takes a step for each character, which made a whole message a quarter slower.

import type { Attribute } from './document.js';

export interface Tokens {
  text(start: number, end: number): void;
  /** What stands between `<!--` and `-->`. */
  comment(start: number, end: number): void;
  /** A start tag begins. Its attributes follow, and then `startTag`, unless it is cut off. */
  tagOpens(start: number): void;
  /** A value that is not written is empty, at the end of the name. */
  attribute(start: number, nameEnd: number, valueStart: number, valueEnd: number, quote: Quote): void;
  /** Gives the name of the element, in lower case. */
  startTag(start: number, nameEnd: number, end: number, hasSlash: boolean): string;
  endTag(start: number, nameEnd: number): void;
}

type Quote = Attribute['quote'];

/** These hold only text, up to their own end tag. That of `plaintext` is text too. */
export const RAW_TEXT = 'iframe noembed noframes plaintext script style textarea title xmp'.split(' ');
const RAW_TEXT_ENDS = new Map(
  RAW_TEXT.map((name) => [
    name,
    name === 'plaintext' ? /$/g : new RegExp(`</${name}[\\t\\n\\f\\r />]`, 'gi'),
  ]),
);
const COMMENT_END = /--!?>/g;

const BANG = 33;
const DOUBLE_QUOTE = 34;
const SINGLE_QUOTE = 39;
const SLASH = 47;
const EQUALS = 61;
const GREATER_THAN = 62;
const QUESTION_MARK = 63;
const CUT_OFF = -1;

/** Reads from an offset to the end. Gives the start of a tag or comment that is cut off, or else the length. */
export function tokenize(html: string, from: number, tokens: Tokens): number {
  const tokenizer = new Tokenizer(html, tokens);
  let textStart = from;
  for (let at = html.indexOf('<', from); at >= 0; at = html.indexOf('<', Math.max(at + 1, textStart))) {
    const next = html.charCodeAt(at + 1);
    if (!isLetter(next) && next !== SLASH && next !== BANG && next !== QUESTION_MARK) continue;
    if (at > textStart) tokens.text(textStart, at);
    textStart = isLetter(next) ? tokenizer.startTag(at) : tokenizer.otherMarkup(at);
    if (textStart === CUT_OFF) return at;
  }
  if (html.length > textStart) tokens.text(textStart, html.length);
  return html.length;
}

/** Each method reads what starts at an offset, and gives the offset after it. */
class Tokenizer {
  /** The last tag ended in "/>". */
  #hasSlash = false;

  constructor(
    private readonly html: string,
    private readonly tokens: Tokens,
  ) {}

  /** With the content of an element such as `<style>`. */
  startTag(start: number): number {
    this.tokens.tagOpens(start);
    const nameEnd = this.#name(start + 1, GREATER_THAN);
    const end = this.#restOfTag(nameEnd, this.tokens);
    if (end === CUT_OFF) return CUT_OFF;
    const endOfText = RAW_TEXT_ENDS.get(this.tokens.startTag(start, nameEnd, end, this.#hasSlash));
    if (!endOfText || this.#hasSlash) return end;
    endOfText.lastIndex = end;
    const textEnd = endOfText.exec(this.html)?.index ?? this.html.length;
    if (textEnd > end) this.tokens.text(end, textEnd);
    return textEnd;
  }

  otherMarkup(start: number): number {
    const { html } = this;
    if (html.charCodeAt(start + 1) === SLASH && isLetter(html.charCodeAt(start + 2)))
      return this.#endTag(start);
    if (html.startsWith('<!--', start)) return this.#comment(start + '<!--'.length);
    // A doctype ends at the next ">", and so do `<?xml`, `</ ` and even `<![CDATA[` (§13.2.5.42).
    return html.indexOf('>', start) + 1 || CUT_OFF;
  }

  #endTag(start: number): number {
    const nameEnd = this.#name(start + 2, GREATER_THAN);
    const end = this.#restOfTag(nameEnd, undefined);
    if (end !== CUT_OFF) this.tokens.endTag(start, nameEnd);
    return end;
  }

  #comment(start: number): number {
    const { html } = this;
    if (html.startsWith('>', start) || html.startsWith('->', start)) return html.indexOf('>', start) + 1;
    COMMENT_END.lastIndex = start;
    const close = COMMENT_END.exec(html);
    this.tokens.comment(start, close?.index ?? html.length);
    return close ? close.index + close[0].length : CUT_OFF;
  }

  #restOfTag(start: number, tokens: Tokens | undefined): number {
    this.#hasSlash = false;
    for (let at = start; at < this.html.length; ) {
      const code = this.html.charCodeAt(at);
      if (code === GREATER_THAN) return at + 1;
      this.#hasSlash = code === SLASH;
      at = code === SLASH || isSpace(code) ? at + 1 : this.#attribute(at, tokens);
    }
    return CUT_OFF;
  }

  #attribute(start: number, tokens: Tokens | undefined): number {
    const { html } = this;
    const nameEnd = this.#name(start + 1, EQUALS);
    const equals = this.#spaces(nameEnd);
    if (html.charCodeAt(equals) !== EQUALS) {
      tokens?.attribute(start, nameEnd, nameEnd, nameEnd, '');
      return equals;
    }
    const value = this.#spaces(equals + 1);
    const first = html.charCodeAt(value);
    const quote = first === DOUBLE_QUOTE ? '"' : first === SINGLE_QUOTE ? "'" : '';
    const valueEnd = quote ? html.indexOf(quote, value + 1) : this.#unquotedValue(value);
    if (valueEnd < 0) return html.length;
    tokens?.attribute(start, nameEnd, value + quote.length, valueEnd, quote);
    return valueEnd + quote.length;
  }

  #name(start: number, alsoEndedBy: number): number {
    let at = start;
    for (; at < this.html.length; at++) {
      const code = this.html.charCodeAt(at);
      if (code === GREATER_THAN || code === SLASH || code === alsoEndedBy || isSpace(code)) break;
    }
    return at;
  }

  #unquotedValue(start: number): number {
    let at = start;
    for (; at < this.html.length; at++) {
      const code = this.html.charCodeAt(at);
      if (code === GREATER_THAN || isSpace(code)) break;
    }
    return at;
  }

  #spaces(start: number): number {
    let at = start;
    while (isSpace(this.html.charCodeAt(at))) at++;
    return at;
  }
}

function isSpace(code: number): boolean {
  return code <= 32 && (code === 32 || code === 10 || code === 9 || code === 13 || code === 12);
}

function isLetter(code: number): boolean {
  return (code >= 97 && code <= 122) || (code >= 65 && code <= 90);
}
