import { type Problem, problem } from '../problem.js';
import { holdsBody, isBody, type Mail, type Part } from '../read/part.js';

const TAG =
  '(?:!doctype html|html|head|body|meta|style|table|center|div|p|h[1-6]|span|font|img|br|a|b|strong|ul)';
/** Header fields stand before it when a stray blank line ended the header early. */
const STARTS_AS_HTML = new RegExp(
  `^\\s*(?:[\\w-]+:.*\\n\\s*){0,20}(?:<[?!][-x][^>]*>\\s*){0,5}<${TAG}(?:\\s[^<>]*)?/?>`,
  'i',
);
const GOES_ON_AS_HTML = /<\/[a-z]\w*>|<(?:img|br)[\s/>]/i;
const SHOWS_A_PART = /<img\s[^<>]{0,500}src=["']?cid:([^\s"'>]+)/i;
const STARTS_AS_ESCAPED_HTML = new RegExp(`^\\s*&lt;${TAG}(?:\\s|&gt;|>)`, 'i');

/** HTML that the reader will see as its source. */
export function* checkMarkupAsText(mail: Mail): Generator<Problem> {
  for (const part of htmlSentAsText(mail)) {
    const message = holdsBody(mail.root, 'text/html')
      ? 'The text/plain part holds HTML, so text-only readers see its tags. Put plain text there, as embed() and "mailinlay build" do.'
      : 'The body is HTML but is sent as text/plain, so readers see its tags and no images. Set its Content-Type to text/html, as "mailinlay build" does.';
    yield problem('warning', part, 'HTML_AS_TEXT', message);
  }
  for (const part of mail.parts) {
    if (!isBody(part, 'text/html') || !STARTS_AS_ESCAPED_HTML.test(startOf(part))) continue;
    const message =
      'The HTML is escaped, so readers see its tags and no images. Put it into the template unescaped.';
    yield problem('warning', part, 'HTML_AS_TEXT', message);
  }
}

/** Prose may mention a tag, so the text must start as HTML or show a part of the message. */
export function htmlSentAsText({ parts }: Mail): Part[] {
  const cids = new Set(parts.flatMap(({ cid }) => cid ?? []));
  return parts.filter((part) => {
    if (!isBody(part, 'text/plain') || part.filename) return false;
    const text = part.text ?? '';
    if (STARTS_AS_HTML.test(startOf(part))) return GOES_ON_AS_HTML.test(text);
    return cids.has(SHOWS_A_PART.exec(text)?.[1] ?? '');
  });
}

function startOf({ text = '' }: Part): string {
  return text.trimStart().slice(0, 2048).replaceAll('\r', '');
}
