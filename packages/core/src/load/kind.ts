import { MailinlayError } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import { type MediaType, sniff } from '../common/media-type.js';
import { type Asset, tooLarge } from './asset.js';

/** What a reference asks for. A `page` is the HTML itself, or a piece of it. */
export type Kind = 'image' | 'font' | 'stylesheet' | 'page';

/**
 * This is what keeps `<img src=".env">` from mailing out a secret. What the cache holds is checked
 * again, since it may have been loaded as another kind or under other limits.
 */
export function checkAsset(asset: Asset | Buffer, kind: Kind, limits: Pick<Limits, 'resourceBytes'>): void {
  const { content, type } = Buffer.isBuffer(asset) ? { content: asset, type: sniff(asset) } : asset;
  if (content.length > limits.resourceBytes) throw tooLarge(limits.resourceBytes);
  const contentType = type?.contentType ?? '';
  if (kind === 'page') return;
  if (kind === 'image' && contentType.startsWith('image/')) return;
  if (kind === 'font' && /font|svg/.test(contentType)) return;
  if (kind === 'stylesheet' && !type && looksLikeCss(content)) return;
  throw wrongKind(kind, describe(content, type));
}

export function wrongKind(kind: Kind, found: string): MailinlayError {
  const wanted = kind === 'image' ? 'an image' : `a ${kind}`;
  return new MailinlayError('WRONG_TYPE', `it is ${found}, not ${wanted}. Point the reference at ${wanted}.`);
}

function describe(content: Buffer, type: MediaType | undefined): string {
  const head = content.toString('utf8', 0, 64).trimStart();
  if (content.length === 0) return 'empty';
  if (head.startsWith('version https://git-lfs')) return 'a Git LFS pointer (run "git lfs pull")';
  if (type) return type.contentType;
  return head.startsWith('<') ? 'an HTML or XML page, such as a login page' : 'some other kind of file';
}

/** CSS has no signature, but after its comments it is empty, or starts with an at-rule or a selector and a block. */
function looksLikeCss(content: Buffer): boolean {
  const head = content.toString('latin1', 0, 65_536);
  const isUtf16 = /^(?:\xff\xfe|\xfe\xff)/.test(head);
  const css = (isUtf16 ? head.slice(2).replaceAll('\0', '') : head.replace(/^\xef\xbb\xbf/, ''))
    .replace(/\/\*.*?(?:\*\/|$)/gs, '')
    .replace(/\[[^[\]]*\]/g, '_')
    .trim();
  return !css.includes('\0') && /^(?:$|@[a-z-]+[\s"'({;]|[^{}=;<"]+\{(?!\s*"))/i.test(css);
}
