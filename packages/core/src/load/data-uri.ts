import { MailinlayError } from '../common/errors.js';

const PERCENT = 37;

/** RFC 2397, with the forgiving base64 of the Fetch Standard. The type that it claims is ignored. */
export function decodeDataUri(uri: string): Buffer {
  const comma = uri.indexOf(',');
  if (comma < 0) throw invalid('it has no comma before its data');
  const data = uri.slice(comma + 1);
  if (!/;\s*base64\s*$/i.test(uri.slice(Math.max(0, comma - 64), comma))) return percentDecode(data);
  // A "#" starts a fragment. Only here is it cut off, since people leave the colours of an SVG unescaped.
  const [encoded = ''] = data.split('#', 1);
  const base64 = encoded.includes('%') ? percentDecode(encoded).toString('latin1') : encoded;
  // Node would skip such a character, or stop at it, and give a damaged image.
  if (/[^\w+/=\s-]|=\s*[^=\s]/.test(base64)) throw invalid('it is not valid base64');
  return Buffer.from(base64, 'base64');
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
