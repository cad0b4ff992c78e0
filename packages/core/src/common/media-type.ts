import { constants, gunzipSync } from 'node:zlib';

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

const XML_PROLOG = /\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE svg[^>[]*(?:\[.*?\]\s*)?>/isy;

/** The type of an image or font, from its bytes alone. */
export function sniff(bytes: Buffer): MediaType | undefined {
  const head = bytes.toString('latin1', 0, 48);
  const found = SIGNATURES.find(([signature]) => signature.test(head));
  if (found) return { contentType: found[1], extension: found[2] };
  if (head.startsWith('\x1f\x8b')) return sniffZippedMetafile(bytes);
  return isSvg(bytes) ? { contentType: 'image/svg+xml', extension: 'svg' } : undefined;
}

function isSvg(bytes: Buffer): boolean {
  const text = bytes.toString(bytes[0] === 0xff ? 'utf16le' : 'utf8', 0, 16_384);
  let index = 0;
  XML_PROLOG.lastIndex = 0;
  while (XML_PROLOG.test(text)) index = XML_PROLOG.lastIndex;
  return /^<(?:\w+:)?svg[\s/>]/.test(text.slice(index));
}

/** Word saves drawings for Outlook as gzipped Windows metafiles. */
function sniffZippedMetafile(bytes: Buffer): MediaType | undefined {
  try {
    const head = gunzipSync(bytes.subarray(0, 512), { finishFlush: constants.Z_SYNC_FLUSH });
    const inner = head[0] === 0x1f ? undefined : sniff(head)?.extension;
    if (inner === 'emf') return { contentType: 'image/x-emz', extension: 'emz' };
    return inner === 'wmf' ? { contentType: 'image/x-wmz', extension: 'wmz' } : undefined;
  } catch {
    return undefined;
  }
}
