import { clientWarnings, sniff } from '@mailinlay/core/internal';
import { printable } from '../printable.js';
import { nameOf, type Problem, problem } from '../problem.js';
import type { Mail, Part } from '../read/part.js';
import type { Usage } from './usage.js';

/** Other names in use for what `sniff` finds. */
const ALIASES = new Map([
  ['image/jpg', 'image/jpeg'],
  ['image/pjpeg', 'image/jpeg'],
  ['image/x-png', 'image/png'],
  ['image/apng', 'image/png'],
  ['image/heif', 'image/heic'],
  ['image/x-bmp', 'image/bmp'],
  ['image/x-ms-bmp', 'image/bmp'],
  ['image/x-emf', 'image/emf'],
  ['image/x-wmf', 'image/wmf'],
  ['image/vnd.microsoft.icon', 'image/x-icon'],
]);
const HAS_SIGNATURE = /^image\/(?:png|jpeg|gif|webp|avif|tiff|bmp|svg\+xml)$/;
const SVG = 'image/svg+xml';

/** Each part's bytes against its declared type, and against what clients can draw. */
export function* checkContent({ parts }: Mail, { images }: Usage): Generator<Problem> {
  for (const part of parts) {
    const declared = ALIASES.get(part.contentType) ?? part.contentType;
    const isDrawn = images.has(part);
    if (!isDrawn && !HAS_SIGNATURE.test(declared) && declared !== 'application/pdf') continue;
    const actual = sniff(part.content)?.contentType;
    if (!actual) yield* checkUnknown(part, declared, isDrawn);
    else if (actual !== declared) {
      // Browsers tell raster formats by their bytes, but SVG only by its type.
      const isFatal = isDrawn && (actual === SVG || declared === SVG);
      const message = `The type of ${nameOf(part)} is declared as ${printable(part.contentType)}, but its bytes are ${actual}. Set its Content-Type to ${actual}.`;
      yield problem(isFatal ? 'error' : 'warning', part, 'TYPE_MISMATCH', message);
    }
    const format = isDrawn && actual && clientWarnings.imageFormatWarning(actual);
    if (format)
      yield problem('warning', part, format.code, `The HTML shows ${nameOf(part)}. ${format.message}`);
  }
}

function* checkUnknown(part: Part, declared: string, isDrawn: boolean): Generator<Problem> {
  const { content } = part;
  // It may be a format that we do not know.
  if (content.length > 0 && declared.startsWith('image/') && !HAS_SIGNATURE.test(declared)) return;
  if (!isDrawn && !declared.startsWith('image/')) return;
  const start = content.toString('latin1', 0, 32);
  const [bytes, cure] =
    content.length === 0
      ? ['it is empty', 'Attach the image itself.']
      : /^(?:data:|iVBOR|\/9j\/|R0lGOD)/.test(start)
        ? ['its bytes are base64 text', 'Decode them first, so that they are encoded only once.']
        : ['its bytes are not an image', 'Attach the image itself, and check its Content-Transfer-Encoding.'];
  const message = `The type of ${nameOf(part)} is declared as ${printable(part.contentType)}${isDrawn ? ' and the HTML shows it' : ''}, but ${bytes}. ${cure}`;
  yield problem(isDrawn ? 'error' : 'warning', part, 'TYPE_MISMATCH', message);
}
