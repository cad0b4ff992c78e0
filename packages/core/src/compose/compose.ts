import { randomUUID } from 'node:crypto';
import { invalidOption, MailinlayError } from '../common/errors.js';
import { textBody } from '../mime/encode-body.js';
import { isEightBit, type MimeNode, multipart, textNode } from '../mime/node.js';
import { holdErrors } from '../mime/sources.js';
import { type Attachment, listOf } from './attachment.js';
import { attachmentNode } from './attachment-node.js';
import { LazyMessage, type Message } from './message.js';
import { type HeaderFields, messageHeaders } from './message-headers.js';
import { type PlacedAttachment, placeAttachments } from './place-attachments.js';
import { type Warn, warnerOf } from './warnings.js';

/** `'related'` is related(alternative(text, html), images); `'alternative'` is alternative(text, related(html, images)). */
export type Layout = 'related' | 'alternative';

export interface MessageFields extends HeaderFields {
  readonly attachments?: readonly Attachment[];
  /** Sends HTML that quotes an earlier message, although the images of that message are not attached. */
  readonly allowMissingParts?: boolean;
  /** Default `'related'`. */
  readonly layout?: Layout;
  /** Adds `Content-Location` to the parts that came from `http(s)`. */
  readonly contentLocation?: boolean;
  /** What every boundary starts with. With `date` and `messageId`, it makes the output reproducible. */
  readonly boundary?: string;
  /** Gets what composing finds, such as a `cid:` with no attachment. With none, each is printed once as a process warning. */
  readonly onWarning?: Warn;
}

export interface MessageInput extends MessageFields {
  readonly html?: string;
  readonly text?: string | false;
}

/** Content that Nodemailer takes and `compose` does not write. */
const NODEMAILER_ONLY = ['alternatives', 'amp', 'icalEvent', 'otp', 'raw', 'watchHtml'];

/** Builds the MIME message. An attachment is read and encoded as it is written, unless it is a message itself. */
export function compose(given: MessageInput): Message {
  if (typeof given !== 'object' || given === null || given instanceof Promise) {
    throw invalidOption('input', 'an object, such as { ...(await embed(html)), from, to }');
  }
  // V8 gives each result of a double spread a shape of its own, which makes every look-up slow. Copies share theirs.
  const input = Object.getPrototypeOf(given) === Object.prototype ? Object.assign({}, given) : given;
  for (const attachment of listOf(input.attachments)) holdErrors(attachment?.content);
  refuseUnwritten(input);
  return composeAround(input, buildTree(input));
}

/** The message for a tree that is built already. */
export function composeAround(fields: HeaderFields, tree: MimeNode): Message {
  const { headers, envelope } = messageHeaders(fields);
  // RFC 6152 §3: the server must be told, and Nodemailer does that for this key.
  if (isEightBit(tree)) envelope.use8BitMime = true;
  return new LazyMessage({ ...tree, headers: [...headers, ...tree.headers] }, envelope);
}

function refuseUnwritten(input: object): void {
  for (const name of NODEMAILER_ONLY) {
    const value: unknown = Reflect.get(input, name);
    if (!value || (Array.isArray(value) && value.length === 0)) continue;
    throw new MailinlayError(
      'INVALID_OPTION',
      `compose() does not write "${name}". Send this message with Nodemailer and the embedImages() plugin, or leave "${name}" out.`,
    );
  }
}

/** The bodies and attachments, without the message's own headers. */
export function buildTree(input: MessageInput): MimeNode {
  const { html, text, layout, boundary = randomUUID().replaceAll('-', '') } = input;
  if (layout !== undefined && layout !== 'related' && layout !== 'alternative') {
    throw invalidOption('layout', "'related' or 'alternative'");
  }
  // RFC 2046 §5.1.1: 70 characters of this set, less our suffix.
  if (typeof boundary !== 'string' || !/^[\w'()+,./:=?-]{1,65}$/.test(boundary)) {
    throw invalidOption('boundary', "1 to 65 letters, digits or characters of _'()+,-./:=?");
  }
  if (typeof (text || '') !== 'string') throw invalidOption('text', 'a string');
  if (typeof (html ?? '') !== 'string' || (html === undefined && typeof text !== 'string')) {
    throw invalidOption('html', 'a string. If it comes from embed(), await that first');
  }

  const warn = warnerOf(input);
  const { inline, attached } = placeAttachments(input, { contentLocation: input.contentLocation, warn });
  if ('disableFileAccess' in input && input.disableFileAccess) [...inline, ...attached].forEach(refuseFile);
  const images = inline.map((part) => attachmentNode(part, 'inline', boundary, warn));
  const files = attached.map((part) => attachmentNode(part, 'attachment', boundary, warn));

  // RFC 2046 §5.1.4: the richest alternative comes last.
  const withText = (rich: MimeNode) =>
    text ? multipart('alternative', boundary, [textNode('text/plain', textBody(text)), rich]) : rich;
  const withImages = (root: MimeNode) => multipart('related', boundary, [root, ...images]);
  if (!html) return multipart('mixed', boundary, [textNode('text/plain', textBody(text || '')), ...files]);
  const rich = textNode('text/html', textBody(html));
  const body = layout === 'alternative' ? withText(withImages(rich)) : withImages(withText(rich));
  return multipart('mixed', boundary, [body, ...files]);
}

function refuseFile({ filename, content }: PlacedAttachment): void {
  if (content instanceof Uint8Array || Symbol.asyncIterator in content) return;
  throw new MailinlayError(
    'ACCESS_DISABLED',
    `File access rejected for the attachment ${JSON.stringify(filename)}, because disableFileAccess is set. Give the content itself, or lift that setting.`,
  );
}
