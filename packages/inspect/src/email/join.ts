import { escapeHtml } from '../escape.js';

/** A piece of the body. A `page` may be a whole HTML document. */
export interface Piece {
  readonly html: string;
  readonly isPage: boolean;
}

const BODY_START = /<body(?=[\s/>])(?:"[^"<]*"|'[^'<]*'|[^"'<>]){0,4096}>/i;
const DOCUMENT_TAG =
  /<title(?=[\s>])[^<]*<\/title>|<(?:!doctype|meta|\/?html|\/?head|\/body)(?=[\s/>])[^<>]*>/gi;

/** One document: the first page, with the other pieces inside its body. Clients drop what follows `</html>`. */
export function join(pieces: readonly Piece[]): string {
  const index = pieces.findIndex(({ isPage }) => isPage);
  const fragments = (some: readonly Piece[]) =>
    some.map(({ html, isPage }) => `${isPage ? asFragment(html) : html}\n`).join('');
  const page = pieces[index]?.html;
  if (page === undefined) return fragments(pieces).trimEnd();
  const body = BODY_START.exec(page);
  const start = body ? body.index + body[0].length : 0;
  const end = Math.max(
    start,
    lastIndexOf(page, /<\/body\s*>/gi) ?? lastIndexOf(page, /<\/html\s*>/gi) ?? page.length,
  );
  return [
    page.slice(0, start),
    fragments(pieces.slice(0, index)),
    page.slice(start, end),
    fragments(pieces.slice(index + 1)),
    page.slice(end),
  ].join('');
}

export function textAsHtml(text: string): string {
  const escaped = escapeHtml(text.trimEnd().replace(/\r\n?/g, '\n')).replaceAll('>', '&gt;');
  return escaped && `<pre dir="auto" style="font-family:inherit;white-space:pre-wrap">${escaped}</pre>`;
}

export function imageAsHtml(url: string, name: string): string {
  return `<div><img src="${url}" alt="${escapeHtml(name)}" style="max-width:100%"></div>`;
}

/** Its body becomes a `div`, which keeps the style and direction. */
function asFragment(page: string): string {
  const html = page.replace(DOCUMENT_TAG, '');
  if (!BODY_START.test(html)) return `<div>${html}</div>`;
  return `${html.replace(BODY_START, (tag) => `<div${tag.slice('<body'.length)}`)}</div>`;
}

function lastIndexOf(text: string, pattern: RegExp): number | undefined {
  return [...text.matchAll(pattern)].at(-1)?.index;
}
