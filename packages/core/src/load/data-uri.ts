import { MailinlayError, type Warning } from '../common/errors.js';
import { sniff } from '../common/media-type.js';
import { isCutShort, isWhole } from './formats/is-whole.js';

const PERCENT = 37;
/** Node would skip such a character, or stop at it, and give a damaged image. */
const NOT_BASE64 = /[^\w+/=\s-]|=\s*[^=\s]/;

/** RFC 2397, with the forgiving base64 of the Fetch Standard. The type that it claims is ignored. */
export function decodeDataUri(uri: string): Buffer {
  const comma = uri.indexOf(',');
  if (comma < 0) throw invalid('it has no comma before its data');
  const data = uri.slice(comma + 1);
  if (!/;\s*base64\s*$/i.test(uri.slice(Math.max(0, comma - 64), comma))) return percentDecode(data);
  // A "#" starts a fragment. Only here is it cut off, since people leave the colours of an SVG unescaped.
  const [encoded = ''] = data.split('#', 1);
  const base64 = encoded.includes('%') ? percentDecode(encoded).toString('latin1') : encoded;
  if (NOT_BASE64.test(base64)) throw invalid('it is not valid base64');
  return base64.includes('+') ? Buffer.from(base64, 'base64') : decodeWithoutPlus(base64.trimStart());
}

/** A warning and no error, since clients show as much of an image as there is. */
export function damageWarnings(content: Buffer): Warning[] {
  if (!isCutShort(content)) return [];
  const message =
    'its data is cut short or damaged, so readers will see a part of it or nothing. Encode the file again, and check for a length limit where the HTML is stored.';
  return [{ code: 'DAMAGED_IMAGE', message }];
}

/**
 * HTML that was decoded as a form has a space for each "+", but spaces also wrap base64. The right
 * reading is the one that gives a whole image.
 */
function decodeWithoutPlus(base64: string): Buffer {
  const lines = base64.split(/[\r\n]+/);
  const asWritten = () => base64.replace(/\s+/g, '');
  const repairs = [
    () => withPlus(lines.join('')),
    () => withPlus(lines.map((line) => line.trimStart()).join('')),
    () => withPlus(lines.map((line) => line.trim()).join('')),
  ];
  for (const read of isEvenlyWrapped(base64) ? [asWritten, ...repairs] : [...repairs, asWritten]) {
    const reading = read();
    const bytes = Buffer.from(reading, 'base64');
    const fitsPadding = !reading.endsWith('=') || reading.length % 4 === 0;
    if (fitsPadding && sniff(bytes) && isWhole(bytes)) return bytes;
  }
  return Buffer.from(base64, 'base64');
}

/** A "+" at the very end was trimmed from the reference as a space. */
function withPlus(text: string): string {
  const base64 = text.trimEnd().replaceAll('\t', '').replaceAll(' ', '+');
  return base64.length % 4 === 3 && !base64.endsWith('=') ? `${base64}+` : base64;
}

/** Whether the first few pieces between spaces have one length. The last may be shorter. */
function isEvenlyWrapped(base64: string): boolean {
  const pieces = base64.trimEnd().split(/\s+/, 20);
  const width = pieces[0]?.length ?? 0;
  const last = pieces.pop()?.length ?? 0;
  return last <= width && pieces.every(({ length }) => length === width);
}

/** Unlike decodeURIComponent, this gives bytes, and leaves the "100%" of an SVG alone. */
function percentDecode(text: string): Buffer {
  const bytes = Buffer.from(text);
  let length = 0;
  for (let index = 0; index < bytes.length; index++) {
    const hex = bytes[index] === PERCENT ? bytes.toString('latin1', index + 1, index + 3) : '';
    const isEscape = hex !== '' && /^[\da-f]{2}$/i.test(hex);
    bytes[length++] = isEscape ? Number.parseInt(hex, 16) : (bytes[index] as number);
    if (isEscape) index += 2;
  }
  return bytes.subarray(0, length);
}

function invalid(problem: string): MailinlayError {
  return new MailinlayError(
    'INVALID_URL',
    `${problem}. Write it as data:image/png;base64,… with the whole image.`,
  );
}
