import type { Span } from '../html/document.js';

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
  readonly text: string;
  /** Empty at the end of the CSS. */
  readonly terminator: string;
  readonly urls: readonly CssUrl[];
}

export interface Declaration extends Statement {
  readonly property: string;
  readonly value: string;
  readonly important: boolean;
}

const SPACE = /\s*/y;
const FUNCTION_NAME = /(?:^|[^\w-])(url)$|image-set$/i;

/**
 * Cuts CSS into statements and finds their URLs, in one pass (CSS Syntax 3 §4). It never fails: email
 * CSS is full of hacks and template tags. `onUrl` is called for each URL, so that a caller can set a limit.
 */
export function* statements(css: string, onUrl?: () => void): Generator<Statement> {
  const special = /[;{}"'()\\]|\/\*/g;
  let start = skipTrivia(css, 0);
  let urls: CssUrl[] = [];
  let depth = 0;
  let imageSetDepth = -1;
  const add = (url: CssUrl | undefined) => url && urls.push(url) && onUrl?.();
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
        const { url, next } = readUrl(css, at + 1);
        add(url);
        special.lastIndex = next;
      } else if (++depth && name) imageSetDepth = depth;
    } else if (character === '"' || character === "'") {
      const end = stringEnd(css, at);
      const isUrl =
        depth === imageSetDepth || (urls.length === 0 && /^@import/i.test(css.slice(start, start + 7)));
      if (isUrl && end > at + 1 && css[end - 1] === character) {
        add({
          start: at,
          end,
          url: unescapeCss(css.slice(at + 1, end - 1)),
          quoteAt: at,
          token: { start: at, end },
        });
      }
      special.lastIndex = end;
    } else {
      yield { start, end: at, text: css.slice(start, at), terminator: character, urls };
      start = special.lastIndex = skipTrivia(css, at + 1);
      [urls, depth, imageSetDepth] = [[], 0, -1];
    }
  }
  if (start < css.length) yield { start, end: css.length, text: css.slice(start), terminator: '', urls };
}

export function asDeclaration(statement: Statement): Declaration | undefined {
  const head = /^([\w-]+)\s*:/.exec(statement.text);
  if (!head || statement.terminator === '{') return undefined;
  const value = statement.text.slice(head[0].length).trim();
  const bang = value.lastIndexOf('!');
  const important = bang >= 0 && /^!\s*important$/i.test(value.slice(bang));
  const property = (head[1] as string).toLowerCase();
  // A spread here would take V8's slow path.
  const { start, end, text, terminator, urls } = statement;
  const bare = important ? value.slice(0, bang).trimEnd() : value;
  return { start, end, text, terminator, urls, property, value: bare, important };
}

/** The value, with `write(n)` in place of its nth `url()`. */
export function replaceUrls(
  { text, value, start, urls }: Declaration,
  write: (index: number) => string,
): string {
  const valueStart = start + text.indexOf(value, text.indexOf(':') + 1);
  let result = '';
  let from = 0;
  for (const [index, { token }] of urls.entries()) {
    result += value.slice(from, token.start - valueStart) + write(index);
    from = token.end - valueStart;
  }
  return result + value.slice(from);
}

function skipSpace(css: string, from: number): number {
  SPACE.lastIndex = from;
  return SPACE.test(css) ? SPACE.lastIndex : from;
}

/** Skips spaces and comments, and the HTML comment marks that old emails put around their CSS. */
function skipTrivia(css: string, from: number): number {
  let at = skipSpace(css, from);
  for (;;) {
    if (css.startsWith('/*', at)) at = commentEnd(css, at + 2);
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

/** Reads from just after `url(`. Generators such as MJML escape nothing, so stray quotes and parentheses are forgiven. */
function readUrl(css: string, start: number): { url?: CssUrl; next: number } {
  const first = skipSpace(css, start);
  const quote = css[first];
  const found = (value: string, end: number, quoteAt?: number) => {
    const next = Math.min(end + 1, css.length);
    return {
      url: { start, end, url: unescapeCss(value), quoteAt, token: { start: start - 4, end: next } },
      next,
    };
  };
  if (quote === '"' || quote === "'") {
    let end = stringEnd(css, first);
    if (end === first + 1 || css[end - 1] !== quote) return { next: end };
    if ((css[skipTrivia(css, end)] ?? ')') !== ')') {
      const rest = /^[^;\r\n]*?(?=['"]\))/.exec(css.slice(end, end + 128))?.[0];
      if (rest === undefined || /url\(/i.test(rest)) return { next: skipTrivia(css, end) };
      end += rest.length + 1;
    }
    return found(css.slice(first + 1, end - 1), skipTrivia(css, end), first);
  }
  let end = findUnescaped(css, first, /[)\\]/g);
  if (/(?<!\\)\(/.test(css.slice(first, end))) {
    const rest = /^\)(?:[^;(){}]|\([^;()]*\))+(?=\))/.exec(css.slice(end, end + 128))?.[0];
    if (!rest) return { next: end };
    end += rest.length;
  }
  return found(css.slice(first, end), end);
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
