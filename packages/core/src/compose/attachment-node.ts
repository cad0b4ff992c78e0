import type { Warning } from '../common/errors.js';
import { messageBody } from '../mime/encode-body.js';
import { essenceOf } from '../mime/file-types.js';
import { legacyName, parameter } from '../mime/header-syntax.js';
import type { Body, Header, Leaf } from '../mime/node.js';
import { UNKNOWN_TYPE } from './attachment.js';
import { customHeaders, encodeCustom, headerEntries, SET_BY_THE_TREE } from './custom-headers.js';
import type { PlacedAttachment } from './place-attachments.js';
import type { Warn } from './warnings.js';

type Disposition = 'inline' | 'attachment';

/** RFC 2045 §6.4 forbids base64 for these. RFC 6532 §3.5 allows it for `message/global`. */
const COMPOSITE = /^(?:message\/(?!global)|multipart\/)/i;

export function attachmentNode(
  part: PlacedAttachment,
  byPlace: Disposition,
  boundaryBase: string,
  warn: Warn,
): Leaf {
  const { filename, content, cid, location, given } = part;
  const isComposite = COMPOSITE.test(part.contentType);
  const asItIs = isComposite ? messageBody(content, boundaryBase) : undefined;
  if (isComposite && !asItIs) warn(sentAsFile(part));
  const type = isComposite && !asItIs ? UNKNOWN_TYPE : part.contentType;
  const body: Body = asItIs ?? { encoding: 'base64', content };
  const headers: Header[] = [
    ['Content-Type', /; *name[*=]/i.test(type) ? type : `${type}; ${legacyName(filename)}`],
    ['Content-Transfer-Encoding', body.encoding],
    ['Content-Disposition', `${dispositionOf(part, byPlace)}; ${parameter('filename', filename)}`],
  ];
  if (cid) headers.push(['Content-ID', `<${cid}>`]);
  if (location) headers.push(['Content-Location', location]);
  if (given.headers) {
    // As in Nodemailer, the attachment's own fields win over its headers.
    const isSet = (key: string) => SET_BY_THE_TREE.test(key) || (location && /^content-location$/i.test(key));
    headers.push(
      ...customHeaders(headerEntries(given.headers).filter(([key]) => !isSet(key))).map(encodeCustom),
    );
  }
  return { contentType: essenceOf(type), headers, body };
}

function sentAsFile({ filename, contentType }: PlacedAttachment): Warning {
  return {
    code: 'NOT_KEPT',
    message: `The attachment ${JSON.stringify(filename)} goes as a plain file, not as ${essenceOf(contentType)}, which cannot be encoded. To keep its type, give it as bytes or a path, with ASCII headers, no binary parts and no line over 998 characters.`,
    url: filename,
  };
}

/** The caller's word counts, except that a part whose cid nothing uses must be listed, or clients hide it. */
function dispositionOf({ given, cid }: PlacedAttachment, byPlace: Disposition): Disposition {
  const asked = String(given.contentDisposition).toLowerCase();
  if (asked.startsWith('attachment')) return 'attachment';
  return asked.startsWith('inline') && !cid ? 'inline' : byPlace;
}
