import { MailinlayError } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import { gunzip, isGzip, sniff } from '../common/media-type.js';
import { type Asset, tooLarge } from './asset.js';
import { describe, unsupportedFormat } from './formats/describe.js';

/** What a reference asks for. A `page` is the HTML itself, or a piece of it. */
export type Kind = 'image' | 'font' | 'stylesheet' | 'page';

type SizeLimit = Pick<Limits, 'resourceBytes'>;

/** The door for bytes from anywhere: gives them as they are to be sent, or refuses them. */
export function accept(bytes: Buffer, kind: Kind, limits: SizeLimit): Buffer {
  const content = (isGzip(bytes) && kind !== 'page' && unzipSvg(bytes, limits.resourceBytes)) || bytes;
  checkAsset({ content, type: sniff(content) }, kind, limits);
  return content;
}

/** An .svgz shows only when HTTP says that it is compressed, which a MIME part cannot say. */
function unzipSvg(bytes: Buffer, limit: number): Buffer | undefined {
  if (bytes.length > limit || sniff(bytes)) return undefined;
  try {
    const content = gunzip(bytes, { maxOutputLength: Math.min(Math.ceil(limit), 2 ** 29) });
    return sniff(content)?.extension === 'svg' ? content : undefined;
  } catch (error) {
    if ((error as Error).name === 'RangeError') throw tooLarge(limit);
    return undefined;
  }
}

/**
 * This is what keeps `<img src=".env">` from mailing out a secret. What the cache holds is checked
 * again, since it may have been loaded as another kind or under other limits.
 */
export function checkAsset({ content, type }: Omit<Asset, 'cid'>, kind: Kind, limits: SizeLimit): void {
  if (content.length > limits.resourceBytes) throw tooLarge(limits.resourceBytes);
  const contentType = type?.contentType ?? '';
  if (kind === 'page') return;
  if (kind === 'image' && contentType.startsWith('image/')) return;
  if (kind === 'font' && /font|svg/.test(contentType)) return;
  if (kind === 'stylesheet' && !type && looksLikeCss(content)) return;
  const format = kind === 'image' && !type && unsupportedFormat(content);
  if (!format) throw wrongKind(kind, type?.contentType ?? describe(content));
  throw new MailinlayError(
    'WRONG_TYPE',
    `it is in the ${format} format, which most mail clients do not show. Save it as PNG or JPEG.`,
  );
}

export function wrongKind(kind: Kind, found: string): MailinlayError {
  const wanted = kind === 'image' ? 'an image' : `a ${kind}`;
  return new MailinlayError('WRONG_TYPE', `it is ${found}, not ${wanted}. Point the reference at ${wanted}.`);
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
