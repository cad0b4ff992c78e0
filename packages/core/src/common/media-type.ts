import type { ZlibOptions } from 'node:zlib';

export interface MediaType {
  readonly contentType: string;
  readonly extension: string;
}

// Matched against the first bytes read as Latin-1, in which each byte is one character.
// biome-ignore-start lint/suspicious/noControlCharactersInRegex: these are binary signatures
const SIGNATURES: readonly (readonly [RegExp, contentType: string, extension: string])[] = [
  [/^\x89PNG\r\n\x1a\n/, 'image/png', 'png'],
  [/^\xff\xd8\xff/, 'image/jpeg', 'jpg'],
  [/^GIF8[79]a/, 'image/gif', 'gif'],
  [/^RIFF.{4}WEBP/s, 'image/webp', 'webp'],
  [/^.{4}ftyp(?:.{4}){0,8}avi[fs]/s, 'image/avif', 'avif'],
  [/^.{4}ftyp(?:hei[cxms]|hev[cx]|m[is]f1)/s, 'image/heic', 'heic'],
  [/^(?:II\*\0|MM\0\*)/, 'image/tiff', 'tiff'],
  [/^BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\0\0\0/s, 'image/bmp', 'bmp'],
  [/^\0\0[\x01\x02]\0[^\0]\0/, 'image/x-icon', 'ico'],
  [/^\x01\0\0\0.{36} EMF/s, 'image/emf', 'emf'],
  [/^(?:\xd7\xcd\xc6\x9a|[\x01\x02]\0\x09\0\0[\x01\x03])/, 'image/wmf', 'wmf'],
  [/^wOFF/, 'font/woff', 'woff'],
  [/^wOF2/, 'font/woff2', 'woff2'],
  [/^OTTO\0/, 'font/otf', 'otf'],
  [/^(?:\0\x01\0\0|true)\0[^\0]/, 'font/ttf', 'ttf'],
  [/^.{8}[\0-\x02]\0[\x01\x02]\0.{22}LP/s, 'application/vnd.ms-fontobject', 'eot'],
];
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: end of the signatures

/** XML 1.0 §2.8. A DOCTYPE is taken in pieces: up to its "[", each declaration inside, and its "]>". */
const PROLOG_PIECE = new RegExp(
  [
    /\s+|<\?.*?\?>|<!--.*?-->/.source,
    /<!(?!doctype\s+html)[a-z][^>"'[]*(?:(?:"[^"]*"|'[^']*')[^>"'[]*){0,999}[>[]/.source,
    /%[\w.-]+;|\]\s*>/.source,
  ].join('|'),
  'isy',
);
const SVG_ROOT = /^<(?:[\w.-]+:)?svg[\s/>]/;
/** The start of an element, or of text: nothing that more bytes could turn into a prolog or an SVG. */
const PAST_PROLOG = /^(?:<[\w:.-]+[\s/>]|[^<%\]])/;
const Z_SYNC_FLUSH = 2;

/** The type of an image or font, from its bytes alone. */
export function sniff(bytes: Buffer): MediaType | undefined {
  const head = bytes.toString('latin1', 0, 48);
  const found = SIGNATURES.find(([signature]) => signature.test(head));
  if (found) return { contentType: found[1], extension: found[2] };
  if (isGzip(bytes)) return sniffZippedMetafile(bytes);
  return isSvg(bytes) ? { contentType: 'image/svg+xml', extension: 'svg' } : undefined;
}

function isSvg(bytes: Buffer): boolean {
  const start = afterProlog(xmlText(bytes.subarray(0, 4096)));
  // A licence or a list of entities can be of any length.
  return SVG_ROOT.test(PAST_PROLOG.test(start) ? start : afterProlog(xmlText(bytes)));
}

function afterProlog(text: string): string {
  let index = 0;
  PROLOG_PIECE.lastIndex = 0;
  while (PROLOG_PIECE.test(text)) index = PROLOG_PIECE.lastIndex;
  return text.slice(index, index + 256);
}

/** XML 1.0 §F.1: UTF-16 shows in the first two bytes. In any other encoding, the markup reads as UTF-8. */
export function xmlText(bytes: Buffer): string {
  const [first, second] = bytes;
  if (first === 0xff || second === 0) return bytes.toString('utf16le');
  if (first !== 0xfe && first !== 0) return bytes.toString();
  return Buffer.from(bytes.subarray(0, bytes.length & ~1))
    .swap16()
    .toString('utf16le');
}

export function isGzip(bytes: Buffer): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** Few messages need zlib, so it is loaded here. */
export function gunzip(bytes: Buffer, options: ZlibOptions): Buffer {
  return process.getBuiltinModule('node:zlib').gunzipSync(bytes, options);
}

/** Word saves drawings for Outlook as gzipped Windows metafiles. */
function sniffZippedMetafile(bytes: Buffer): MediaType | undefined {
  try {
    const head = gunzip(bytes.subarray(0, 512), { finishFlush: Z_SYNC_FLUSH });
    const inner = head[0] === 0x1f ? undefined : sniff(head)?.extension;
    if (inner === 'emf') return { contentType: 'image/x-emz', extension: 'emz' };
    return inner === 'wmf' ? { contentType: 'image/x-wmz', extension: 'wmz' } : undefined;
  } catch {
    return undefined;
  }
}
