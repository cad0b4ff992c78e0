import { clientWarnings, sniff } from '@mailinlay/core/internal';
import { bodyOf } from '../read/body.js';
import { isBody, type Mail, type Part } from '../read/part.js';

// Which parts of a message are its body. The rest are what the body uses, or attached files.

/** The HTML, text and images of the body, in order. `used` are the parts that HTML refers to. */
export function piecesOf({ root }: Mail, used: ReadonlySet<Part>): Part[] {
  const rich = bodyOf(root, used);
  // Some programs write an empty HTML part beside the text.
  const isBlank = rich.every(({ text }) => text?.trim() === '');
  const shown = withoutTextFiles(isBlank ? bodyOf(root, used, 'text/plain') : rich);
  const lastText = shown.findLastIndex(isText);
  return shown.filter((part, index) => isText(part) || isSetInBody(part, index < lastText));
}

/** The sender's own plain text, unless some of the body is in HTML alone. */
export function plainTextOf({ root }: Mail): string | undefined {
  const pieces = withoutTextFiles(bodyOf(root, new Set(), 'text/plain')).filter(isText);
  if (pieces.some(({ contentType }) => contentType !== 'text/plain')) return undefined;
  const text = pieces.map(({ text }) => text).join('\n');
  return /\S/.test(text) ? text.replaceAll('\r\n', '\n') : undefined;
}

/** Another form of the body, which is no attachment. A calendar stands among these, but says more. */
export function isOtherRendering(part: Part): boolean {
  const isText = /^text\/(?:plain|enriched|richtext|.*html)$/.test(part.contentType);
  return isText && isBody(part, part.contentType) && !part.filename && hasAlternatives(part);
}

function hasAlternatives({ parent }: Part): boolean {
  return parent !== undefined && (parent.contentType === 'multipart/alternative' || hasAlternatives(parent));
}

function isText({ text }: Part): boolean {
  return text !== undefined;
}

/** Apple Mail and Thunderbird mark an attached text file as inline. Its name gives it away. */
function withoutTextFiles(shown: readonly Part[]): Part[] {
  const first = shown.find((part) => isText(part) && !part.filename) ?? shown.find(isText);
  const isFile = ({ filename, parent }: Part) => filename && parent?.contentType === 'multipart/mixed';
  return shown.filter((part) => !isText(part) || part === first || !isFile(part));
}

/** Apple Mail shows an image by setting it between pieces of the body, or after the last. */
function isSetInBody({ content, disposition, cid, parent }: Part, isBeforeText: boolean): boolean {
  if (clientWarnings.imageFormatWarning(sniff(content)?.contentType ?? '')) return false;
  const isAfterText = parent?.children.some((each) => isText(each) && !each.filename) === true;
  return isBeforeText || (isAfterText && disposition === 'inline' && !cid);
}
