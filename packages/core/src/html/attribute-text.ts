import { decodeHTMLAttribute } from 'entities/decode';
import { Template } from '../template/tags.js';
import { type Attribute, floorIndex, type Span } from './document.js';

/** A piece of source, decoded, with the way back from its offsets to those of the source. */
export interface MappedText {
  readonly text: string;
  toSource(span: Span): Span;
}

export function plainText(text: string, offset: number): MappedText {
  return { text, toSource: ({ start, end }) => ({ start: start + offset, end: end + offset }) };
}

/** The CSS or srcset in an attribute is read after its character references, but edited where it is written. */
export function attributeText({ raw, valueStart }: Attribute): MappedText {
  if (!raw.includes('&')) return plainText(raw, valueStart);
  // From `decodedAt[i]` on, the source is `shifts[i]` characters further.
  const decodedAt = [0];
  const shifts = [valueStart];
  const template = new Template(raw);
  const text = raw.replace(/&#?\w+[;=]?/g, (written, index: number) => {
    const decoded = decodeHTMLAttribute(written);
    if (decoded === written || template.tagsIn({ start: index, end: index + 1 }).length > 0) return written;
    const shift = (shifts.at(-1) as number) + written.length - decoded.length;
    decodedAt.push(valueStart + index + written.length - shift);
    shifts.push(shift);
    return decoded;
  });
  const map = (offset: number) => offset + (shifts[floorIndex(decodedAt, offset)] as number);
  return { text, toSource: ({ start, end }) => ({ start: map(start), end: map(end) }) };
}
