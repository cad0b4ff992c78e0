import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import mime from 'mime';
import { MailinlayError } from '../common/errors.js';
import { sniff } from '../common/media-type.js';
import { legacyName, oneLine, parameter } from '../mime/header-syntax.js';
import type { Body, Content, Header, Leaf } from '../mime/node.js';
import { bareCid } from '../references/cids.js';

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
  readonly contentLocation?: string;
}

interface Placement {
  readonly disposition: 'inline' | 'attachment';
  readonly location?: string | undefined;
  readonly boundaryBase: string;
}

const MEDIA_TYPE = /^[\w!#$&^.+-]+\/[\w!#$&^.+-]+(?: *; *[\w.*-]+=(?:[\w!#$%&'*+.^`|~-]+|"[ !#-[\]-~]*"))*$/;

export function invalidAttachment(attachment: Attachment, problem: string): MailinlayError {
  const name = attachment?.filename ?? attachment?.path ?? attachment?.cid;
  const subject = name ? `The attachment ${JSON.stringify(name)}` : 'An attachment';
  return new MailinlayError('INVALID_ATTACHMENT', `${subject} ${problem}.`);
}

export function attachmentNode(
  attachment: Attachment,
  { disposition, location, boundaryBase }: Placement,
): Leaf {
  const content = contentOf(attachment);
  const name = oneLine(
    String(attachment.filename || ('path' in content ? basename(String(content.path)) : '')),
  );
  let type = typeOf(attachment, content, name);
  let body: Body = { encoding: 'base64', content };
  // RFC 2045 §6.4 forbids base64 for these, so one that is not 7-bit already travels as a plain file.
  if (/^(?:message|multipart)\//i.test(type)) {
    if (isSevenBit(content, boundaryBase)) body = { encoding: '7bit', content };
    else type = 'application/octet-stream';
  }
  const contentType = type.replace(/ *;.*/, '').toLowerCase();
  // Without a name, Gmail lists a part as "noname".
  const filename = name || `attachment.${mime.getExtension(contentType) ?? 'bin'}`;
  const headers: Header[] = [
    ['Content-Type', /; *name[*=]/i.test(type) ? type : `${type}; ${legacyName(filename)}`],
    ['Content-Transfer-Encoding', body.encoding],
    ['Content-Disposition', `${disposition}; ${parameter('filename', filename)}`],
  ];
  if (attachment.cid) headers.push(['Content-ID', contentId(attachment)]);
  if (location) headers.push(['Content-Location', location]);
  return { contentType, headers, body };
}

/** The Content-Location of each part that gets one. RFC 2557 §7: no two parts may share one. */
export function contentLocations<Part extends Pick<Attachment, 'contentLocation'>>(parts: readonly Part[]) {
  const owners = new Map<string, Part>();
  for (const part of parts) {
    const location = part.contentLocation ?? '';
    if (/^[!-~]{1,900}$/.test(location) && !owners.has(location)) owners.set(location, part);
  }
  return new Map([...owners].map(([location, part]) => [part, location]));
}

function contentOf(attachment: Attachment): Content {
  const { content, path, encoding = 'utf8' } = attachment;
  if (typeof content === 'string') {
    if (!Buffer.isEncoding(encoding))
      throw invalidAttachment(attachment, 'has an encoding that Node does not know');
    return Buffer.from(content, encoding);
  }
  if (content instanceof Uint8Array || content?.[Symbol.asyncIterator]) return content;
  if (path instanceof URL && path.protocol === 'file:' && (!path.host || process.platform === 'win32'))
    return { path: fileURLToPath(path) };
  if (typeof path === 'string' && path && !/^(?:https?|data):/i.test(path)) return { path };
  throw invalidAttachment(
    attachment,
    'needs "content" (a string, bytes or a stream) or the "path" of a local file',
  );
}

function typeOf(attachment: Attachment, content: Content, name: string): string {
  const isText = typeof attachment.content === 'string' && /^utf-?8$/i.test(attachment.encoding ?? 'utf8');
  const type =
    attachment.contentType ||
    (content instanceof Uint8Array && imageType(content, name)) ||
    mime.getType(name) ||
    ('path' in content && mime.getType(String(content.path))) ||
    (isText ? 'text/plain' : 'application/octet-stream');
  if (typeof type !== 'string' || type.length > 500 || !MEDIA_TYPE.test(type)) {
    throw invalidAttachment(attachment, 'has a contentType that is not like "application/pdf"');
  }
  return isText && /^text\//i.test(type) && !/charset=/i.test(type) ? `${type}; charset=utf-8` : type;
}

/** Other formats borrow the signatures of images, so the bytes only overrule a name that says "image". */
function imageType(content: Uint8Array, name: string): string | undefined {
  if (mime.getType(name)?.startsWith('image/') === false) return undefined;
  return sniff(Buffer.from(content.buffer, content.byteOffset, content.length))?.contentType;
}

function isSevenBit(content: Content, boundaryBase: string): content is Buffer {
  if (!Buffer.isBuffer(content) || content.includes(`${boundaryBase}=_`)) return false;
  const lines = content.toString('latin1').split('\r\n');
  return lines.every((line) => line.length <= 998 && !/[^\t -~]/.test(line));
}

function contentId(attachment: Attachment): string {
  const cid = bareCid(String(attachment.cid));
  if (!/^[!#-;=?-~]{1,250}$/.test(cid)) {
    throw invalidAttachment(
      attachment,
      'has a cid that is not like "logo@example.com": ASCII, no spaces or quotes',
    );
  }
  return `<${cid}>`;
}
