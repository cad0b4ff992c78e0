import { createHash } from 'node:crypto';
import { formatBytes, MailinlayError } from '../common/errors.js';
import { type MediaType, sniff } from '../common/media-type.js';
import { encodeOnce } from '../mime/base64.js';
import { pixelSize } from './formats/pixel-size.js';

/** What the cache remembers of an asset, also when it has no room for the bytes. */
export interface AssetInfo {
  readonly cid: string;
  readonly size: number;
  /** Undefined for text, which has no signature. */
  readonly type: MediaType | undefined;
  /** An image's own, in pixels. `infoOf` reads it, since that cannot be done later without the bytes. */
  readonly width?: number | undefined;
}

/** Bytes that never change, named by their hash. */
export interface Asset extends AssetInfo {
  readonly content: Buffer;
}

export function infoOf({ cid, size, type, content }: Asset): AssetInfo {
  return { cid, size, type, width: pixelSize(content)?.width };
}

export function cidOf(content: Buffer): string {
  return `${createHash('sha256').update(content).digest('hex').slice(0, 32)}@inline`;
}

/** The caller must not change the bytes afterwards. */
export function createAsset(bytes: Buffer, cid = cidOf(bytes)): Asset {
  // A slice would keep the whole of a larger buffer alive for as long as the cache holds it.
  const content = bytes.length === bytes.buffer.byteLength ? bytes : copyOf(bytes);
  encodeOnce(content);
  return { cid, content, size: content.length, type: sniff(content) };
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

export type MaybeBytes = Uint8Array | ArrayBuffer | undefined | null;

/** What a caller's function gave. A copy, because the caller may reuse its buffer while the cache holds ours. */
export function givenBytes(value: unknown, limit: number): Buffer | undefined {
  if (value === undefined || value === null) return undefined;
  if (!(value instanceof Uint8Array || value instanceof ArrayBuffer))
    throw new Error('it gave something that is not bytes');
  if (value.byteLength > limit) throw tooLarge(limit);
  return copyOf(value);
}
