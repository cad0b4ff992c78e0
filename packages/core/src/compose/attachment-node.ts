import { essenceOf } from '../mime/file-types.js';
import { legacyName, parameter } from '../mime/header-syntax.js';
import type { Body, Header, Leaf } from '../mime/node.js';
import { isComposite, UNKNOWN_TYPE } from './attachment.js';
import { customHeaders, encodeCustom, headerEntries, SET_BY_THE_TREE } from './custom-headers.js';
import type { PlacedAttachment } from './place-attachments.js';

type Disposition = 'inline' | 'attachment';

export function attachmentNode(part: PlacedAttachment, byPlace: Disposition, boundaryBase: string): Leaf {
  const { filename, content, cid, location, given } = part;
  let type = part.contentType;
  let body: Body = { encoding: 'base64', content };
  if (isComposite(type)) {
    // It is written as it is, so it must not hold one of our boundaries.
    if (Buffer.isBuffer(content) && !content.includes(`${boundaryBase}=_`))
      body = { encoding: '7bit', content };
    else type = UNKNOWN_TYPE;
  }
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

/** The caller's word counts, except that a part whose cid nothing uses must be listed, or clients hide it. */
function dispositionOf({ given, cid }: PlacedAttachment, byPlace: Disposition): Disposition {
  const asked = String(given.contentDisposition).toLowerCase();
  if (asked.startsWith('attachment')) return 'attachment';
  return asked.startsWith('inline') && !cid ? 'inline' : byPlace;
}
