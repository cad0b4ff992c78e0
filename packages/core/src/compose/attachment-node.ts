import { legacyName, parameter } from '../mime/header-syntax.js';
import type { Body, Header, Leaf } from '../mime/node.js';
import { isComposite } from './attachment.js';
import type { PlacedAttachment } from './place-attachments.js';

export function attachmentNode(
  { filename, contentType, content, cid, location }: PlacedAttachment,
  disposition: 'inline' | 'attachment',
  boundaryBase: string,
): Leaf {
  let type = contentType;
  let body: Body = { encoding: 'base64', content };
  if (isComposite(type)) {
    // It is written as it is, so it must not hold one of our boundaries.
    if (Buffer.isBuffer(content) && !content.includes(`${boundaryBase}=_`))
      body = { encoding: '7bit', content };
    else type = 'application/octet-stream';
  }
  const headers: Header[] = [
    ['Content-Type', /; *name[*=]/i.test(type) ? type : `${type}; ${legacyName(filename)}`],
    ['Content-Transfer-Encoding', body.encoding],
    ['Content-Disposition', `${disposition}; ${parameter('filename', filename)}`],
  ];
  if (cid) headers.push(['Content-ID', `<${cid}>`]);
  if (location) headers.push(['Content-Location', location]);
  return { contentType: type.replace(/ *;.*/, '').toLowerCase(), headers, body };
}
