import { decodeHTML } from 'entities/decode';
import { type Document, rawText } from './document.js';

/** The text of the document's `<title>`, on one line. */
export function titleOf({ html, elements }: Document): string | undefined {
  const title = elements.find(
    ({ name, parent, outlookOnly }) =>
      name === 'title' && !outlookOnly && /^(?:head|html|body|)$/.test(parent?.name ?? ''),
  );
  if (!title) return undefined;
  const { start, end } = rawText(title);
  return decodeHTML(html.slice(start, end)).replace(/\s+/g, ' ').trim() || undefined;
}
