import { nameOf } from '../problem.js';
import { isMultipart, type Part } from './part.js';

/** Where a message stops short and what shows it, if it does. `encoding` is that of its root. */
export function whereCut(
  bytes: Buffer,
  parts: readonly Part[],
  encoding: string | undefined,
): string | undefined {
  const [root, last] = [parts[0], parts.at(-1)];
  if (!root || !last || endsInHeader(bytes)) return 'inside its header';
  if (isMultipart(root)) {
    // With no boundary, or another one than it declares, it is broken rather than cut.
    const isBroken = !root.parameters.boundary || (root === last && /\n--.+--\s*$/.test(tail(bytes)));
    if (root.isClosed || isBroken) return undefined;
    return isMultipart(last) ? 'before its parts' : `in or after ${nameOf(last)}, with no closing boundary`;
  }
  return endsInBody(bytes, root, encoding);
}

function endsInHeader(bytes: Buffer): boolean {
  if (bytes.includes('\n\r\n') || bytes.includes('\n\n')) return false;
  // RFC 5322 §3.5 allows a message with no body, and §3.6 requires these two fields.
  const head = bytes.toString('latin1');
  return (
    !(head.endsWith('\n') && /^from:/im.test(head) && /^date:/im.test(head)) ||
    /^(?:content-|mime-)/im.test(head)
  );
}

/** One part has no closing boundary, so only its content can tell. */
function endsInBody(bytes: Buffer, { contentType, text = '' }: Part, encoding: string | undefined) {
  const lastLine = tail(bytes).split('\n').at(-1) ?? '';
  if (encoding === 'base64' && /^[\w+/=]{1,76}$/.test(lastLine) && lastLine.length % 4 !== 0)
    return 'in the middle of its base64';
  if (encoding === 'quoted-printable' && /=[\dA-F]$/.test(lastLine))
    return 'in the middle of a quoted-printable character';
  if (contentType !== 'text/html' || /<\/(?:html|body)\s*>/i.test(text)) return undefined;
  const tagStart = text.lastIndexOf('<');
  const isInTag = /^<\/?[a-z]/i.test(text.slice(tagStart, tagStart + 3)) && !text.includes('>', tagStart);
  // End tags are optional, so their absence counts only when it stops in mid-line and mid-text too.
  const isUnfinished = lastLine !== '' && !text.trimEnd().endsWith('>') && /<(?:html|!doctype)\b/i.test(text);
  return isInTag || isUnfinished ? 'before the end of its HTML' : undefined;
}

function tail(bytes: Buffer): string {
  return bytes.subarray(-1024).toString('latin1');
}
