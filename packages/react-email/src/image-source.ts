/** Next's image import has `src`, and a dynamic import has `default`. */
type ImageImport =
  string | { readonly src: string } | { readonly default: string | { readonly src: string } };

type Image = Uint8Array | ArrayBuffer | URL | ImageImport;

/** Bytes, a `URL`, a bundler's image import, or a promise of one. */
export type ImageSource = Image | PromiseLike<Image>;

export const NOT_AN_IMAGE_SOURCE =
  'useInlineImage and <InlineImg> take bytes, a URL, an image import, or a promise of one.';

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/**
 * Bytes, a file, or text to put in `src`. Only a real `URL` becomes a file: code makes those, whereas
 * a string or a plain object may come from a stranger.
 */
export function normalize(source: unknown): Uint8Array | URL | string | undefined {
  if (typeof source === 'string') return source;
  if (source instanceof URL) return source.protocol === 'file:' ? source : source.href;
  // A preview runs templates in another realm, where `instanceof` fails for bytes.
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  if (Object.prototype.toString.call(source) === '[object ArrayBuffer]')
    return new Uint8Array(source as ArrayBuffer);
  const { src, default: imported } = Object(source) as { src?: unknown; default?: unknown };
  if (typeof src === 'string') return src;
  return imported === undefined ? undefined : normalize(imported);
}
