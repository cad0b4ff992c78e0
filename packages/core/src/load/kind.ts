import { MailinlayError } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import { gunzip, isGzip, sniff, xmlText } from '../common/media-type.js';
import { type Asset, tooLarge } from './asset.js';

/** What a reference asks for. A `page` is the HTML itself, or a piece of it. */
export type Kind = 'image' | 'font' | 'stylesheet' | 'page';

type SizeLimit = Pick<Limits, 'resourceBytes'>;

// Matched against the first bytes read as Latin-1, in which each byte is one character.
// biome-ignore-start lint/suspicious/noControlCharactersInRegex: these are binary signatures
const UNSUPPORTED_IMAGES: readonly (readonly [RegExp, name: string])[] = [
  [/^(?:\xff\x0a|\0\0\0\x0cJXL )/, 'JPEG XL'],
  [/^(?:\xff\x4f\xff\x51|\0\0\0\x0cjP {2})/, 'JPEG 2000'],
  [/^II\xbc/, 'JPEG XR'],
  [/^(?:II\+\0|MM\0\+)/, 'BigTIFF'],
  [/^8BPS/, 'Photoshop (PSD)'],
  [/^gimp xcf/, 'GIMP (XCF)'],
  [/^%PDF-/, 'PDF'],
  [/^(?:%!PS|\xc5\xd0\xd3\xc6)/, 'PostScript (EPS)'],
  [/^(?:.{4}ftypcrx |FUJIFILMCCD|IIR[OS]|IIU\0)/s, 'camera raw'],
  [/^qoif/, 'QOI'],
  [/^icns/, 'Apple icon (ICNS)'],
  [/^DDS \x7c/, 'DDS'],
  [/^v\/1\x01/, 'OpenEXR'],
  [/^#\?(?:RADIANCE|RGBE)/, 'Radiance HDR'],
  [/^\x8aMNG/, 'MNG'],
  [/^P[1-7]\s+[\d#W]/, 'Netpbm (PBM, PGM, PPM)'],
  [/^\/\* XPM \*\//, 'XPM'],
];
const OTHER_FILES: readonly (readonly [RegExp, description: string])[] = [
  [/^.{4}ftyp/s, 'an MP4 or QuickTime video'],
  [/^\x1a\x45\xdf\xa3/, 'a WebM or Matroska video'],
  [/^PK\x03\x04/, 'a ZIP archive'],
  [/^\x1f\x8b/, 'a gzip file that holds no whole SVG (.svgz)'],
  [/^ttcf/, 'a font collection (TTC)'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer (run "git lfs pull")'],
  [/^(?:data:image\/|iVBORw0KGg|\/9j\/|R0lGOD)/, 'an image written as base64 text'],
  [/^\s*(?:\{\s*"|\[\s*\{)/, 'JSON'],
];
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: end of the signatures

const HTML_TAG = /<(?:html|head|body|div|p|form)[\s>]/i;

/** Bytes from any source pass here. Gives them as they are to be sent, or throws if they are of the wrong kind. */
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
export function checkAsset(
  { content, type }: Pick<Asset, 'content' | 'type'>,
  kind: Kind,
  limits: SizeLimit,
): void {
  if (content.length > limits.resourceBytes) throw tooLarge(limits.resourceBytes);
  const contentType = type?.contentType ?? '';
  if (kind === 'page') return;
  if (kind === 'image' && contentType.startsWith('image/')) return;
  if (kind === 'font' && /font|svg/.test(contentType)) return;
  if (kind === 'stylesheet' && !type && looksLikeCss(content)) return;
  const format = kind === 'image' && !type && firstMatch(UNSUPPORTED_IMAGES, content);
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

/** Names what was found in place of an image or font. It quotes nothing, since the file may be a secret. */
function describe(content: Buffer): string {
  if (content.length === 0) return 'empty';
  const known = firstMatch(OTHER_FILES, content) ?? firstMatch(UNSUPPORTED_IMAGES, content);
  if (known) return known;
  const text = xmlText(content.subarray(0, 16_384)).trimStart();
  if (/<svg[\s>]/i.test(text) && !HTML_TAG.test(text))
    return 'an SVG that is not well-formed XML, or that stands inside other text';
  return text.startsWith('<') ? 'an HTML or XML page, such as a login page' : 'some other kind of file';
}

function firstMatch(table: typeof OTHER_FILES, content: Buffer): string | undefined {
  const head = content.toString('latin1', 0, 48);
  return table.find(([signature]) => signature.test(head))?.[1];
}
