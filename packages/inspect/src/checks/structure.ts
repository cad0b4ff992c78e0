import { printable } from '../printable.js';
import { nameOf, type Problem, problem } from '../problem.js';
import {
  ancestorsOf,
  holdsBody,
  isBody,
  isMultipart,
  isRelated,
  isUndivided,
  type Mail,
  namedStart,
  type Part,
  rootOf,
} from '../read/part.js';

/** The shape of the tree. */
export function* checkStructure({ parts }: Mail): Generator<Problem> {
  for (const part of parts.filter(isMultipart)) {
    yield* checkBoundaries(part);
    if (isRelated(part)) yield* checkRelated(part);
    if (part.contentType === 'multipart/alternative') yield* checkOrder(part);
  }
  // Later HTML parts are pieces of the first, or a mailing list's footer.
  const html = parts.find((part) => isBody(part, 'text/html') && !part.filename);
  if (html && !hasTextAlternative(html)) {
    const message =
      'The HTML has no plain-text alternative, so text-only readers get nothing and spam filters count it against the message. Put a text/plain part before it in a multipart/alternative.';
    yield problem('warning', html, 'NO_TEXT_PART', message);
  }
}

function* checkBoundaries(part: Part): Generator<Problem> {
  const { boundary } = part.parameters;
  const type = printable(part.contentType);
  if (isUndivided(part)) {
    const cause = boundary
      ? `its boundary "${printable(boundary)}" never appears`
      : 'it declares no boundary';
    const message = `The content of a ${type} is lost: ${cause}. Make boundary= match the lines between its parts.`;
    yield problem('error', part, 'BROKEN_MULTIPART', message);
  } else if (!part.isClosed) {
    const message = `A ${type} is never closed. End it with the line "--${printable(boundary ?? '')}--".`;
    yield problem('warning', part, 'BROKEN_MULTIPART', message);
  }
}

function* checkRelated(related: Part): Generator<Problem> {
  const root = rootOf(related);
  if (!root) return;
  const { type, start } = related.parameters;
  if (start && !namedStart(related)) {
    const message = `multipart/related has start="${printable(start)}", but no part of it has that Content-ID. Remove start=, and put the body first.`;
    yield problem('warning', related, 'RELATED_START', message);
  }
  const html = related.children.find((child) => holdsBody(child, 'text/html') && !child.filename);
  // Another kind of document, such as SOAP or SMIL, may well be the root and refer to HTML.
  if (
    html &&
    !holdsBody(root, 'text/html') &&
    /^(?:image\/|text\/plain|application\/pdf)/.test(root.contentType)
  ) {
    const message = `Clients show only the root of multipart/related, and that is ${nameOf(root)}, not the HTML. Put the HTML first, or a multipart/alternative of the text and the HTML.`;
    yield problem('error', related, 'HTML_NOT_ROOT', message);
  } else if (type && type.split(';')[0]?.trim().toLowerCase() !== root.contentType) {
    // RFC 2387 §3.1 requires type= too, but Thunderbird and Outlook leave it out themselves.
    const message = `multipart/related has type="${printable(type)}", which is not the type of its root (RFC 2387 §3.1). Set type="${printable(root.contentType)}".`;
    yield problem('warning', related, 'RELATED_TYPE', message);
  }
}

/** RFC 2046 §5.1.4: a client shows the last alternative that it can. A calendar comes last by custom. */
function* checkOrder(alternative: Part): Generator<Problem> {
  const index = alternative.children.findLastIndex((child) => holdsBody(child, 'text/html'));
  const later = index < 0 ? [] : alternative.children.slice(index + 1);
  if (later.some((child) => holdsBody(child, 'text/plain'))) {
    const message =
      'The plain text comes after the HTML in multipart/alternative, and clients show the last alternative. Put the text first and the HTML last.';
    yield problem('error', alternative, 'HTML_NOT_LAST', message);
  } else if (later.some(({ contentType }) => contentType === 'text/x-amp-html')) {
    const message =
      'The AMP part comes after the HTML in multipart/alternative, and some clients try only the last alternative. Put the HTML last.';
    yield problem('warning', alternative, 'HTML_NOT_LAST', message);
  }
}

function hasTextAlternative(html: Part): boolean {
  const lineage = new Set([html, ...ancestorsOf(html)]);
  return [...lineage]
    .filter(({ contentType }) => contentType === 'multipart/alternative')
    .some(({ children }) => children.some((child) => !lineage.has(child) && holdsBody(child, 'text/plain')));
}
