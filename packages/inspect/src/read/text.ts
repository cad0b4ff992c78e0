import { isUtf8 } from 'node:buffer';
import { decodeText } from '@mailinlay/core/internal';
import libmime from 'libmime';
import type { Part } from './part.js';

type Text = Required<Pick<Part, 'text' | 'isGarbled'>>;

/** Exchange writes its delivery reports in it. */
const UTF_7 = /^(?:unicode-1-1-)?utf-?7$/i;
/** Windows' names for encodings of the web. */
const WEB_LABELS = new Map([
  ['cp874', 'windows-874'],
  ['cp932', 'shift_jis'],
  ['cp936', 'gbk'],
  ['cp949', 'euc-kr'],
  ['cp950', 'big5'],
]);
/** Shifts of ISO 2022, which are left over when its charset was not understood. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is being looked for
const UNDECODED = /\x1b\$|\ufffd/;

/** The content of a text part, whatever its charset. */
export async function textOf({ content, contentType, parameters }: Part): Promise<Text> {
  const { charset = '', format, delsp } = parameters;
  const decoded = await decode(content, WEB_LABELS.get(charset.trim().toLowerCase()) ?? charset.trim());
  if (contentType !== 'text/plain' || !/^flowed$/i.test(format ?? '')) return decoded;
  return { ...decoded, text: unflow(decoded.text, /^yes$/i.test(delsp ?? '')) };
}

async function decode(content: Buffer, charset: string): Promise<Text> {
  if (UTF_7.test(charset)) return { text: fromUtf7(content.toString()), isGarbled: false };
  // Core knows the labels of the web. Mail has more, such as those of DOS.
  const labelled = isUtf8(content) || isWebLabel(charset) ? undefined : decodeAsLabelled(content, charset);
  if (labelled && !labelled.isGarbled) return labelled;
  try {
    const { text, warnings } = await decodeText(content, charset || undefined);
    return { text, isGarbled: warnings.length > 0 };
  } catch {
    // What core refuses as binary is still shown, as a mail client would show it.
    return decodeAsLabelled(content, charset);
  }
}

function decodeAsLabelled(content: Buffer, charset: string): Text {
  const text = libmime.decodeWord(charset || 'utf-8', 'B', content.toString('base64'));
  return { text, isGarbled: UNDECODED.test(text) };
}

function isWebLabel(charset: string): boolean {
  try {
    return Boolean(new TextDecoder(charset));
  } catch {
    return false;
  }
}

/** RFC 2152: "+" starts UTF-16 in base64, and "+-" is a plus sign. */
function fromUtf7(text: string): string {
  return text.replace(/\+([A-Za-z\d+/]*)-?/g, (_, base64: string) => {
    const bytes = Buffer.from(base64, 'base64');
    return base64
      ? bytes
          .subarray(0, bytes.length & ~1)
          .swap16()
          .toString('utf16le')
      : '+';
  });
}

/** RFC 3676 §4.1: a line that ends in a space goes on in the next, if that is quoted as deeply. */
function unflow(text: string, deletesSpace: boolean): string {
  const paragraphs: { quotes: string; text: string; isOpen: boolean }[] = [];
  for (const line of text.split(/\r?\n/)) {
    const [lead = '', quotes = ''] = /^(>*) ?/.exec(line) ?? [];
    const content = line.slice(lead.length);
    const isSignatureMark = content === '-- ';
    const isOpen = content.endsWith(' ') && !isSignatureMark;
    const words = isOpen && deletesSpace ? content.slice(0, -1) : content;
    const last = paragraphs.at(-1);
    if (last?.isOpen && last.quotes === quotes && !isSignatureMark)
      Object.assign(last, { text: last.text + words, isOpen });
    else paragraphs.push({ quotes, text: words, isOpen });
  }
  return paragraphs
    .map(({ quotes, text }) => (quotes && text ? `${quotes} ${text}` : quotes + text))
    .join('\n');
}
