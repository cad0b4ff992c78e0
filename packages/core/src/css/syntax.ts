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
export interface Statement extends Span {
  /** A template's tags are masked in it. */
  readonly text: string;
  /** Empty at the end of the CSS. */
  readonly terminator: string;
  readonly urls: readonly CssUrl[];
}

export interface Declaration extends Statement {
  /** In lower case, unless it is a variable. Empty if the declaration is malformed. */
  readonly property: string;
  /** Without comments and `!important`. */
  readonly value: string;
  readonly important: boolean;
  /** It stands in a template's condition or loop. */
  readonly isInBranch: boolean;
}

// What each character of a template's tag is read as. No valid value has either.
const VALUE_TAG = '$';
const STEERING_TAG = '\0';

const NO_URLS: readonly CssUrl[] = [];
const SPACE = /\s*/y;
const FUNCTION_NAME = /(?:^|[^\w-])(url)$|image-set$/i;
const PROPERTY = /^([\w-]+)\s*(?:\/\*[^*]*\*\/\s*)?:/;
const COMMENT = /("[^"]*"?|'[^']*'?|url\([^)]*\)?)|\/\*.*?(?:\*\/|$)/gis;

/**
 * Cuts a sheet or a `style` into statements and finds their URLs, in one pass (CSS Syntax 3 §4). No CSS is
 * an error to it: that of emails is full of hacks and template tags.
 */
export function readStatements(
  source: Template,
  budget: WorkBudget,
  take: (statement: Statement) => void,
): void {
  const css = source.masked((tag) => (writes(tag) ? VALUE_TAG : STEERING_TAG));
  const special = /[;{}"'()\\]|\/\*/g;
  let start = skipTrivia(css, 0);
  let urls: CssUrl[] | undefined;
  let depth = 0;
  let imageSetDepth = -1;

  const addUrl = (span: Span, value: Span, quoteAt: number | undefined, token: Span) => {
    budget.spendOnReading(STEPS.url);
    const url = unescapeCss(source.text.slice(value.start, value.end));
    urls ??= [];
    urls.push({ start: span.start, end: span.end, url, quoteAt, token });
  };
  const endStatement = (end: number, terminator: string) => {
    if (end > start) budget.spendOnReading(STEPS.statement);
    take({ start, end, text: css.slice(start, end), terminator, urls: urls ?? NO_URLS });
    urls = undefined;
    depth = 0;
    imageSetDepth = -1;
  };

  special.lastIndex = start;
  while (special.test(css)) {
    const at = special.lastIndex - 1;
    const character = css[at] as string;
    if (character === '\\') special.lastIndex++;
    else if (character === '*') special.lastIndex = commentEnd(css, at + 1);
    else if (character === ')') imageSetDepth = --depth < imageSetDepth ? -1 : imageSetDepth;
    else if (character === '(') {
      const name = FUNCTION_NAME.exec(css.slice(Math.max(0, at - 9), at));
      if (name?.[1]) {
        const { value, quoteAt, end } = findUrl(css, at + 1);
        const next = value ? Math.min(end + 1, css.length) : end;
        if (value) addUrl({ start: at + 1, end }, value, quoteAt, { start: at - 3, end: next });
        special.lastIndex = next;
      } else if (++depth && name) imageSetDepth = depth;
    } else if (character === '"' || character === "'") {
      const end = stringEnd(css, at);
      const isUrl = depth === imageSetDepth || (!urls && /^@import/i.test(css.slice(start, start + 7)));
      if (isUrl && end > at + 1 && css[end - 1] === character)
        addUrl({ start: at, end }, { start: at + 1, end: end - 1 }, at, { start: at, end });
      special.lastIndex = end;
    } else {
      endStatement(at, character);
      start = special.lastIndex = skipTrivia(css, at + 1);
    }
  }
  if (start < css.length) endStatement(css.length, '');
}

export function toDeclaration(
  { start, end, text, terminator, urls }: Statement,
  source: Template,
): Declaration {
  const [head = '', name = ''] = (terminator !== '{' && PROPERTY.exec(text)) || [];
  const written = withoutComments(text.slice(head.length)).trim();
  const bang = written.lastIndexOf('!');
  const important = bang >= 0 && /^!\s*important$/i.test(written.slice(bang));
  const value = important ? written.slice(0, bang).trimEnd() : written;
  const property = name.startsWith('--') ? name : name.toLowerCase();
  return {
    start,
    end,
    text,
    terminator,
    urls,
    property,
    value,
    important,
    isInBranch: source.isInBranch(start),
  };
}

/** The declarations of a `style` attribute. */
export function readDeclarations(source: Template, budget: WorkBudget): Declaration[] {
  const declarations: Declaration[] = [];
  readStatements(source, budget, (statement) => {
    if (statement.text) declarations.push(toDeclaration(statement, source));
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

function skipSpace(css: string, from: number): number {
  SPACE.lastIndex = from;
  return SPACE.test(css) ? SPACE.lastIndex : from;
}

/** Skips spaces, comments, the tags that steer a template, and the HTML comment marks of old emails. */
function skipTrivia(css: string, from: number): number {
  let at = skipSpace(css, from);
  for (;;) {
    if (css.startsWith('/*', at)) at = commentEnd(css, at + 2);
    else if (css[at] === STEERING_TAG) at++;
    else if (css.startsWith('<!--', at)) at += 4;
    else if (css.startsWith('-->', at)) at += 3;
    else return at;
    at = skipSpace(css, at);
  }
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
  const first = skipSpace(css, start);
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
