import { randomUUID } from 'node:crypto';
import { invalidOption, MailinlayError } from '../common/errors.js';
import { type MimeNode, multipart, textNode } from '../mime/node.js';
import { holdErrors } from '../mime/sources.js';
import { bareCid, relate } from '../references/cids.js';
import { type Attachment, attachmentNode, contentLocations, invalidAttachment } from './attachment.js';
import { LazyMessage, type Message } from './message.js';
import { type HeaderFields, messageHeaders } from './message-headers.js';

/** `'related'` is related(alternative(text, html), images); `'alternative'` is alternative(text, related(html, images)). */
export type Layout = 'related' | 'alternative';

export interface MessageFields extends HeaderFields {
  readonly attachments?: readonly Attachment[];
  /** Default `'related'`. */
  readonly layout?: Layout;
  /** Adds `Content-Location` to the parts that came from `http(s)`. */
  readonly contentLocation?: boolean;
  /** What every boundary starts with. With `date` and `messageId`, it makes the output reproducible. */
  readonly boundary?: string;
}

export interface MessageInput extends MessageFields {
  readonly html?: string;
  readonly text?: string | false;
}

/** Builds the MIME message. Nothing is read or encoded until it is written. */
export function compose(input: MessageInput): Message {
  if (typeof input !== 'object' || input === null || input instanceof Promise) {
    throw invalidOption('input', 'an object, such as { ...(await embed(html)), from, to }');
  }
  const attachments = [input.attachments ?? []].flat();
  for (const attachment of attachments) holdErrors(attachment?.content);
  const { headers, envelope } = messageHeaders(input);
  const tree = buildTree(input, attachments);
  return new LazyMessage({ ...tree, headers: [...headers, ...tree.headers] }, envelope);
}

export function checkLayout(layout: unknown): void {
  if (layout !== undefined && layout !== 'related' && layout !== 'alternative') {
    throw invalidOption('layout', "'related' or 'alternative'");
  }
}

function buildTree(input: MessageInput, attachments: readonly Attachment[]): MimeNode {
  const { html, text, layout, boundary = randomUUID().replaceAll('-', '') } = input;
  checkLayout(layout);
  // RFC 2046 §5.1.1: 70 characters of this set, less our suffix.
  if (typeof boundary !== 'string' || !/^[\w'()+,./:=?-]{1,65}$/.test(boundary)) {
    throw invalidOption('boundary', "1 to 65 letters, digits or characters of _'()+,-./:=?");
  }
  if (typeof (text || '') !== 'string') throw invalidOption('text', 'a string');
  if (typeof (html ?? '') !== 'string' || (html === undefined && typeof text !== 'string')) {
    throw invalidOption('html', 'a string. If it comes from embed(), await that first');
  }

  const { related, ordinary, missing } = relate(html ?? '', withoutRepeats(attachments));
  const lost = missing.find(({ cid }) => cid.endsWith('@inline'));
  if (lost) {
    throw new MailinlayError(
      'MISSING_PART',
      `The HTML uses cid:${lost.cid}, but no attachment has that cid. If you set "attachments" after spreading an email, keep its parts: attachments: [...email.attachments, yours].`,
      { url: `cid:${lost.cid}` },
    );
  }
  const locations = contentLocations(input.contentLocation ? related : []);
  const images = related.map((part) =>
    attachmentNode(part, { disposition: 'inline', location: locations.get(part), boundaryBase: boundary }),
  );
  const files = ordinary.map((part) =>
    attachmentNode(part, { disposition: 'attachment', boundaryBase: boundary }),
  );

  // RFC 2046 §5.1.4: the richest alternative comes last.
  const withText = (rich: MimeNode) =>
    text ? multipart('alternative', boundary, [textNode('text/plain', text), rich]) : rich;
  const withImages = (root: MimeNode) => multipart('related', boundary, [root, ...images]);
  let body: MimeNode = textNode('text/plain', text || '');
  if (html) {
    const rich = textNode('text/html', html);
    body = layout === 'alternative' ? withText(withImages(rich)) : withImages(withText(rich));
  }
  return multipart('mixed', boundary, [body, ...files]);
}

/** RFC 2045 §7: a Content-ID names one part. */
function withoutRepeats(attachments: readonly Attachment[]): Attachment[] {
  const seen = new Map<string, Attachment>();
  return attachments.filter((attachment) => {
    if (typeof attachment !== 'object' || attachment === null) {
      throw invalidAttachment(attachment, 'must be an object, such as { path } or { filename, content }');
    }
    if (!attachment.cid) return true;
    const cid = bareCid(String(attachment.cid));
    const first = seen.get(cid);
    if (!first) return seen.set(cid, attachment);
    const [a, b] = [first.content ?? first.path, attachment.content ?? attachment.path];
    if (a === b || (a instanceof Uint8Array && b instanceof Uint8Array && Buffer.compare(a, b) === 0))
      return false;
    throw invalidAttachment(
      attachment,
      'has the same cid as another with different content. Give each its own',
    );
  });
}
