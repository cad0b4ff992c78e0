import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sniff } from '../common/media-type.js';
import { extensionOf, typeOfName } from '../mime/file-types.js';
import { mediaType, oneLine } from '../mime/header-syntax.js';
import type { Content } from '../mime/node.js';
import type { CustomHeaders } from './custom-headers.js';

/** What `JSON.stringify` makes of a Buffer. */
type BufferAsJson = { readonly type: 'Buffer'; readonly data: readonly number[] };

export interface Attachment {
  /** Default: the last segment of `path`. */
  readonly filename?: string;
  /** Default: from the bytes of an image, or else from the file name. */
  readonly contentType?: string;
  /** Relates the attachment to the HTML, if the HTML uses `cid:` with it. */
  readonly cid?: string;
  /** A stream can be written only once. */
  readonly content?: string | Uint8Array | AsyncIterable<string | Uint8Array>;
  /** How a string `content` holds its bytes, such as `'base64'`. Default `'utf8'`. */
  readonly encoding?: BufferEncoding;
  /** A file, opened when the message reaches it. */
  readonly path?: string | URL;
  /** `'inline'` or `'attachment'`. Default: inline if the HTML uses it. */
  readonly contentDisposition?: string;
  readonly contentLocation?: string;
  readonly headers?: CustomHeaders;
}

/** What an attachment is, whichever way it was given. */
export interface File {
  readonly filename: string;
  /** It may have parameters, such as a charset. */
  readonly contentType: string;
  readonly content: Content;
}

/** Hears what is wrong with an attachment. If it returns, a harmless value stands in. */
export type Refuse = (attachment: unknown, problem: string) => void;

export const UNKNOWN_TYPE = 'application/octet-stream';

/** As in Nodemailer, one attachment needs no list. */
export function listOf<Item>(attachments: Item | readonly Item[] | undefined): readonly Item[] {
  return Array.isArray(attachments) ? attachments : ([attachments ?? []].flat() as Item[]);
}

export function fileOf(attachment: Attachment, refuse: Refuse): File {
  const content = contentOf(attachment, refuse);
  const name = oneLine(
    String(attachment.filename || ('path' in content ? basename(String(content.path)) : '')),
  );
  const type = mediaType(String(typeOf(attachment, content, name)));
  if (!type) refuse(attachment, 'has a contentType that is not like "application/pdf"');
  const contentType = type ?? UNKNOWN_TYPE;
  // Without a name, Gmail lists a part as "noname".
  return { filename: name || `attachment.${extensionOf(contentType) ?? 'bin'}`, contentType, content };
}

/** The name with the extension of the type, where the two disagree. */
export function nameForType({ filename, contentType }: File): string {
  const extension = contentType === UNKNOWN_TYPE ? undefined : extensionOf(contentType);
  const named = filename.includes('.') ? typeOfName(filename) : undefined;
  if (!extension || (named && extensionOf(named) === extension)) return filename;
  return `${named ? filename.replace(/\.[^.]*$/, '') : filename}.${extension}`;
}

function contentOf(attachment: Attachment, refuse: Refuse): Content {
  const { content, path, encoding = 'utf8' } = attachment;
  if (content instanceof Uint8Array) return content;
  if (typeof content === 'string' && (content || !path)) {
    if (Buffer.isEncoding(encoding)) return Buffer.from(content, encoding);
    refuse(attachment, 'has an encoding that Node does not know');
  }
  if (isBufferAsJson(content)) return Buffer.from(content.data);
  if (typeof content === 'object' && content?.[Symbol.asyncIterator]) return content;
  if (path instanceof URL && path.protocol === 'file:' && (!path.host || process.platform === 'win32'))
    return { path: fileURLToPath(path) };
  if (typeof path === 'string' && path && !/^(?:https?|data):/i.test(path)) return { path };
  refuse(
    attachment,
    'needs "content" (a string, bytes or a stream) or the "path" of a local file. For "href", "raw" or a URL, send it with Nodemailer and the embedImages() plugin',
  );
  return Buffer.alloc(0);
}

function isBufferAsJson(content: unknown): content is BufferAsJson {
  const { type, data }: Partial<BufferAsJson> = content ?? {};
  return type === 'Buffer' && Array.isArray(data);
}

function typeOf(attachment: Attachment, content: Content, name: string): string {
  const isText =
    typeof attachment.content === 'string' &&
    !('path' in content) &&
    /^utf-?8$/i.test(attachment.encoding ?? 'utf8');
  const type =
    attachment.contentType ||
    (content instanceof Uint8Array && imageType(content, name)) ||
    typeOfName(name) ||
    ('path' in content && typeOfName(String(content.path))) ||
    (isText ? 'text/plain' : UNKNOWN_TYPE);
  return isText && /^text\//i.test(type) && !/charset\s*=/i.test(type) ? `${type}; charset=utf-8` : type;
}

/** Other formats borrow the signatures of images, so the bytes only overrule a name that says "image". */
function imageType(content: Uint8Array, name: string): string | undefined {
  if (typeOfName(name)?.startsWith('image/') === false) return undefined;
  return sniff(asBuffer(content))?.contentType;
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
