import { xmlText } from '../../common/media-type.js';

// Matched against the first bytes read as Latin-1, in which each byte is one character.
// biome-ignore-start lint/suspicious/noControlCharactersInRegex: these are binary signatures
const PICTURES: readonly (readonly [RegExp, name: string])[] = [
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
const OTHERS: readonly (readonly [RegExp, description: string])[] = [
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

/** The name of a picture format that is not embedded, because few mail clients or none show it. */
export function unsupportedFormat(content: Buffer): string | undefined {
  return firstMatch(PICTURES, content);
}

/** What bytes are that are no image or font, in words that quote none of them. */
export function describe(content: Buffer): string {
  if (content.length === 0) return 'empty';
  const known = firstMatch(OTHERS, content) ?? unsupportedFormat(content);
  if (known) return known;
  const text = xmlText(content.subarray(0, 16_384)).trimStart();
  if (/<svg[\s>]/i.test(text) && !HTML_TAG.test(text))
    return 'an SVG that is not well-formed XML, or that stands inside other text';
  return text.startsWith('<') ? 'an HTML or XML page, such as a login page' : 'some other kind of file';
}

function firstMatch(table: typeof PICTURES, content: Buffer): string | undefined {
  const head = content.toString('latin1', 0, 48);
  return table.find(([signature]) => signature.test(head))?.[1];
}
