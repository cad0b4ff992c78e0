import { decodeHTML } from 'entities/decode';
import { rawText } from './document.js';
import { parse } from './parse.js';

/** The text of the document's `<title>`, on one line. */
export function titleOf(html: string): string | undefined {
  const { elements } = parse(html, { maxElements: Number.POSITIVE_INFINITY });
  const title = elements.find(
    ({ name, parent, outlookOnly }) =>
      name === 'title' && !outlookOnly && /^(?:head|html|body|)$/.test(parent?.name ?? ''),
  );
  if (!title) return undefined;
  const { start, end } = rawText(title);
  return decodeHTML(html.slice(start, end)).replace(/\s+/g, ' ').trim() || undefined;
}
