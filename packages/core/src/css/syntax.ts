import { STEPS, type WorkBudget } from '../common/work-budget.js';
import { type Decoded, decodeText } from '../html/decode.js';
import type { Span } from '../html/document.js';
import { type Template, writes } from '../template/tags.js';

/** A `url()`, or a string that stands for one. Its span is what is inside the parentheses, with any quotes. */
export interface CssUrl extends Span {
  readonly url: string;
  /** Where the opening quote is, if there is one. */
  readonly quoteAt: number | undefined;
  /** The whole `url(…)`, or the string. */
  readonly token: Span;
}

/** What stands before a `;`, `{` or `}`: a declaration, a selector, or the head of an at-rule. */
export class Statement<Rule = unknown> implements Span {
  /** Of a declaration in a sheet, the rule around it. */
  rule: Rule | undefined;
  #value: string | undefined;
  #important = false;
  /** Where its value starts. */
  readonly #valueStart: number;
  /** In lower case, unless it is a variable. Empty for all but a well-formed declaration. */
  readonly property: string;

  constructor(
    private readonly source: Template,
    private readonly css: string,
    readonly start: number,
    readonly end: number,
    /** Empty at the end of the CSS. */
    readonly terminator: string,
    readonly urls: readonly CssUrl[],
  ) {
    NAME.lastIndex = start;
    const nameEnd = NAME.test(css) ? NAME.lastIndex : start;
    const colon = css.charCodeAt(nameEnd) === COLON ? nameEnd : skipTrivia(css, nameEnd);
    const name =
      terminator !== '{' && colon < end && css.charCodeAt(colon) === COLON ? css.slice(start, nameEnd) : '';
    this.property = name.startsWith('--') ? name : name.toLowerCase();
    this.#valueStart = name ? colon + 1 : start;
  }

  /** A template's tags are masked in it. */
  get text(): string {
    return this.css.slice(this.start, this.end);
  }

  /** Without comments and `!important`. Most are never asked for. */
  get value(): string {
    if (this.#value === undefined) {
      const written = withoutComments(this.css.slice(this.#valueStart, this.end)).trim();
      const bang = written.lastIndexOf('!');
      this.#important = bang >= 0 && /^!\s*important$/i.test(written.slice(bang));
      this.#value = this.#important ? written.slice(0, bang).trimEnd() : written;
    }
    return this.#value;
  }

  get important(): boolean {
    return this.value !== '' && this.#important;
  }

  /** It stands in a template's condition or loop. */
  get isInBranch(): boolean {
    return this.source.isInBranch(this.start);
  }
}

export type Declaration<Rule = unknown> = Statement<Rule>;

// What each character of a template's tag is read as. No valid value has either.
const VALUE_TAG = '$';
const STEERING_TAG = '\0';

const NO_URLS: readonly CssUrl[] = [];
const COLON = 58;
const SPECIAL = /[;{}"'()\\]|\/\*/g;
const NAME = /[\w-]*/y;
const FUNCTION_NAME = /(?:^|[^\w-])(url)$|image-set$/i;
const COMMENT = /("[^"]*"?|'[^']*'?|url\([^)]*\)?)|\/\*.*?(?:\*\/|$)/gis;

/**
 * Cuts a sheet or a `style` into statements and finds their URLs, in one pass (CSS Syntax 3 §4). No CSS is
 * an error to it: that of emails is full of hacks and template tags.
 */
export function readStatements<Rule>(
  source: Template,
  budget: WorkBudget,
  take: (statement: Statement<Rule>) => void,
): void {
  const css = source.masked((tag) => (writes(tag) ? VALUE_TAG : STEERING_TAG));
  let start = skipTrivia(css, 0);
  let urls: CssUrl[] | undefined;
  let depth = 0;
  let imageSetDepth = -1;
  const urlAt = (span: Span, value: Span, quoteAt: number | undefined, token: Span): CssUrl => {
    budget.spendOnReading(STEPS.url);
    return { ...span, url: unescapeCss(source.text.slice(value.start, value.end)), quoteAt, token };
  };

  for (let next = start; ; ) {
    SPECIAL.lastIndex = next;
    if (!SPECIAL.test(css)) break;
    next = SPECIAL.lastIndex;
    const at = next - 1;
    const character = css[at] as string;
    if (character === '\\') next++;
    else if (character === '*') next = commentEnd(css, next);
    else if (character === ')') imageSetDepth = --depth < imageSetDepth ? -1 : imageSetDepth;
    else if (character === '(') {
      const name = FUNCTION_NAME.exec(css.slice(Math.max(0, at - 9), at));
      if (name?.[1]) {
        const { value, quoteAt, end } = findUrl(css, at + 1);
        next = value ? Math.min(end + 1, css.length) : end;
        urls ??= [];
        if (value) urls.push(urlAt({ start: at + 1, end }, value, quoteAt, { start: at - 3, end: next }));
      } else if (++depth && name) imageSetDepth = depth;
    } else if (character === '"' || character === "'") {
      next = stringEnd(css, at);
      const isUrl = depth === imageSetDepth || (!urls && /^@import/i.test(css.slice(start, start + 7)));
      if (!isUrl || next === at + 1 || css[next - 1] !== character) continue;
      urls ??= [];
      urls.push(
        urlAt({ start: at, end: next }, { start: at + 1, end: next - 1 }, at, { start: at, end: next }),
      );
    } else {
      if (at > start) budget.spendOnReading(STEPS.statement);
      take(new Statement(source, css, start, at, character, urls ?? NO_URLS));
      start = next = skipTrivia(css, next);
      urls = undefined;
      depth = 0;
      imageSetDepth = -1;
    }
  }
  if (start < css.length) take(new Statement(source, css, start, css.length, '', urls ?? NO_URLS));
}

/** The declarations of a `style` attribute. */
export function readDeclarations(source: Template, budget: WorkBudget): Declaration[] {
  const declarations: Declaration[] = [];
  readStatements(source, budget, (statement) => {
    if (statement.end > statement.start) declarations.push(statement);
  });
  return declarations;
}

export function withoutComments(css: string): string {
  return css.includes('/*') ? css.replace(COMMENT, (_, kept = ' ') => kept) : css;
}

/** Whether a template fills in or steers some of this value or selector. */
export function hasTag(masked: string): boolean {
  return masked.includes(STEERING_TAG) || masked.includes(VALUE_TAG.repeat(4));
}

/** The value, with `write(n)` in place of its nth `url()`. */
export function replaceUrls(
  { text, start, urls, important }: Declaration,
  write: (index: number) => string,
): string {
  let value = '';
  let from = text.indexOf(':') + 1;
  for (const [index, { token }] of urls.entries()) {
    value += text.slice(from, token.start - start) + write(index);
    from = token.end - start;
  }
  const rest = withoutComments(text.slice(from));
  return (withoutComments(value) + (important ? rest.slice(0, rest.lastIndexOf('!')) : rest)).trim();
}

/** CSS Syntax 3 §3.2. The `@charset` rule is taken out, since the text is no longer in that encoding. */
export async function decodeCss(bytes: Buffer, label?: string): Promise<Decoded> {
  const rule = /^@charset "([\w-]+)";\s*/i;
  const { text, warnings } = await decodeText(
    bytes,
    label ?? rule.exec(bytes.toString('latin1', 0, 64))?.[1],
  );
  return { text: text.replace(rule, ''), warnings };
}

/** A tag that steers a template is masked as a control character, so it is skipped too. */
function skipSpace(css: string, from: number): number {
  let at = from;
  while (at < css.length && css.charCodeAt(at) <= 32) at++;
  return at;
}

/** Skips spaces, comments, the tags that steer a template, and the HTML comment marks of old emails. */
function skipTrivia(css: string, from: number): number {
  let at = skipSpace(css, from);
  while (at < css.length) {
    const character = css[at] as string;
    if (character === '/' && css[at + 1] === '*') at = commentEnd(css, at + 2);
    else if (character === '<' && css.startsWith('<!--', at)) at += 4;
    else if (character === '-' && css.startsWith('-->', at)) at += 3;
    // Editors paste no-break spaces as indents.
    else if (character > '~' && /\s/.test(character)) at++;
    else break;
    at = skipSpace(css, at);
  }
  return at;
}

function commentEnd(css: string, from: number): number {
  const close = css.indexOf('*/', from);
  return close < 0 ? css.length : close + 2;
}

/** The index of the first of `stops` that no backslash escapes, or the length. */
function findUnescaped(css: string, from: number, stops: RegExp): number {
  for (
    stops.lastIndex = from;
    stops.test(css);
    stops.lastIndex += css.startsWith('\r\n', stops.lastIndex) ? 2 : 1
  ) {
    if (css[stops.lastIndex - 1] !== '\\') return stops.lastIndex - 1;
  }
  return css.length;
}

function stringEnd(css: string, quoteAt: number): number {
  const quote = css[quoteAt];
  // A line break ends a broken string, except in a data: URI, which people wrap.
  const isData = /^data:/i.test(css.slice(quoteAt + 1, quoteAt + 6));
  const stops = quote === '"' ? (isData ? /["\\]/g : /["\\\r\n]/g) : isData ? /['\\]/g : /['\\\r\n]/g;
  const stop = findUnescaped(css, quoteAt + 1, stops);
  return css[stop] === quote ? stop + 1 : stop;
}

/**
 * Finds the URL from just after `url(`, and gives where reading goes on. Generators such as MJML escape
 * nothing, so stray quotes and parentheses are forgiven.
 */
function findUrl(css: string, start: number): { value?: Span; quoteAt?: number; end: number } {
  let first = start;
  while (/\s/.test(css[first] ?? '')) first++;
  const quote = css[first];
  if (quote === '"' || quote === "'") {
    let end = stringEnd(css, first);
    if (end === first + 1 || css[end - 1] !== quote) return { end };
    if ((css[skipTrivia(css, end)] ?? ')') !== ')') {
      const rest = /^[^;\r\n]*?(?=['"]\))/.exec(css.slice(end, end + 128))?.[0];
      if (rest === undefined || /url\(/i.test(rest)) return { end: skipTrivia(css, end) };
      end += rest.length + 1;
    }
    return { value: { start: first + 1, end: end - 1 }, quoteAt: first, end: skipTrivia(css, end) };
  }
  let end = findUnescaped(css, first, /[)\\]/g);
  if (/(?<!\\)\(/.test(css.slice(first, end))) {
    const rest = /^\)(?:[^;(){}]|\([^;()]*\))+(?=\))/.exec(css.slice(end, end + 128))?.[0];
    if (!rest) return { end };
    end += rest.length;
  }
  return { value: { start: first, end }, end };
}

/** CSS Syntax 3 §4.3.7. Nobody escapes a plain letter, so "img\logo.png" is read as a Windows path. */
function unescapeCss(value: string): string {
  if (!value.includes('\\') || /^[^\\]*\\(?![nrt]\b)[g-z]/i.test(value)) return value;
  return value.replace(
    /\\(?:([\da-f]{1,6})(?:\r\n|\s)?|\r\n|[\r\n\f]|(.))/gis,
    (_, hex?: string, character = '') => {
      const code = Number.parseInt(hex ?? '', 16);
      return hex ? String.fromCodePoint(code > 0 && code <= 0x10ffff ? code : 0xfffd) : character;
    },
  );
}
