import { MailinlayError } from '@mailinlay/core';
import { scanHtml } from '@mailinlay/core/internal';

export function droppedInclude(cause: string, place: { url?: string; line?: number } = {}): MailinlayError {
  const where = place.line ? ` (line ${place.line})` : '';
  const subject = place.url ? `the include "${place.url}"` : 'an include';
  return new MailinlayError('INCLUDE_DROPPED', `MJML dropped ${subject}${where}: ${cause}`, place);
}

export const REFUSED =
  "the file is missing, or outside MJML's filePath and includePath. Correct its path, or use renderMjml.";

/** Looks for what MJML leaves in the HTML in place of an include. One of its comments holds a local path. */
export function checkIncludes(html: string, limit: number): void {
  if (!html.includes('mj-include')) return;
  if (/<!-- ?mj-include (?:denied|fails to read file)/.test(html)) throw droppedInclude(REFUSED);
  const { elements } = scanHtml(html, { limit, attributes: new Set(['path']) });
  const left = elements.find(({ name }) => name === 'mj-include');
  if (!left) return;
  throw droppedInclude(
    'it stands inside an element that holds HTML, such as mj-text or mj-raw, or in a conditional comment. Move it out.',
    { url: left.attributes.find(({ name }) => name === 'path')?.raw },
  );
}
