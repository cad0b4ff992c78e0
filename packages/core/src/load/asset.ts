import { createHash } from 'node:crypto';
import { formatBytes, MailinlayError } from '../common/errors.js';
import { type MediaType, sniff } from '../common/media-type.js';
import { encodeOnce } from '../mime/base64.js';

/** What a reference asks for. A `page` is the HTML itself. */
export type Kind = 'image' | 'font' | 'stylesheet' | 'page';

/** Bytes that never change, named by their hash. */
export interface Asset {
  readonly cid: string;
  readonly content: Buffer;
  /** Undefined for text, which has no signature. */
  readonly type: MediaType | undefined;
}

export function cidOf(content: Buffer): string {
  return `${createHash('sha256').update(content).digest('hex').slice(0, 32)}@inline`;
}

/** Takes the bytes over. */
export function createAsset(bytes: Buffer, cid = cidOf(bytes)): Asset {
  // A slice would keep the whole of a larger buffer alive for as long as the cache holds it.
  const content = bytes.length === bytes.buffer.byteLength ? bytes : copyOf(bytes);
  encodeOnce(content);
  return { cid, content, type: sniff(content) };
}

export function copyOf(bytes: Uint8Array | ArrayBuffer): Buffer {
  return Buffer.from(new Uint8Array(bytes instanceof Uint8Array ? bytes : new Uint8Array(bytes)).buffer);
}

export function tooLarge(limit: number): MailinlayError {
  return new MailinlayError(
    'RESOURCE_TOO_LARGE',
    `it is over ${formatBytes(limit)}. Shrink it, or raise limits.resourceBytes.`,
  );
}

/** This is what keeps `<img src=".env">` from mailing out a secret. */
export function checkKind({ content, type }: Pick<Asset, 'content' | 'type'>, kind: Kind): void {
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
