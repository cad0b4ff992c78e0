import { unescape as percentDecode } from 'node:querystring';
import type { InlinePart } from '../common/email.js';
import type { Asset } from './asset.js';

const STYLESHEET = { contentType: 'text/css; charset=utf-8', extension: 'css' };
/** A path whose last segment needs no cleaning. Most are. */
const PLAIN_PATH = /^(?:[\w./-]*\/)?([\w-]{1,50})\.\w{1,5}$/;

export function toPart(
  { cid, content, type = STYLESHEET }: Asset,
  path: string,
  remote: URL | undefined,
): InlinePart {
  const { contentType, extension } = type;
  const stem =
    PLAIN_PATH.exec(path)?.[1] || stemOf(path) || (contentType.startsWith('image/') ? 'image' : 'file');
  const part: InlinePart = {
    cid,
    filename: `${stem}.${extension}`,
    contentType,
    content,
    contentDisposition: 'inline',
  };
  return remote ? { ...part, contentLocation: remote.origin + remote.pathname.replace(/;[^/]*/g, '') } : part;
}

/** The last segment without its extension, and without what a file system or a header would choke on. */
function stemOf(path: string): string {
  // An image proxy's last segment may be a whole encoded URL, with its query.
  const segments = percentDecode(path)
    .replace(/[?;].*/s, '')
    .split(/[\\/]/);
  const name = (segments.findLast(Boolean) ?? '').slice(0, 256).replace(/\.\w{1,5}$/, '');
  const clean = name
    .normalize()
    .replace(/[\p{C}"*:<>|]+/gu, '_')
    .replace(/\s+/g, ' ');
  return [...clean]
    .slice(0, 50)
    .join('')
    .replace(/^[. ]+|[. ]+$/g, '');
}
