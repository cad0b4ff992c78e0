import { decodeText } from '@mailinlay/core/internal';
import { type ForeignFormat, foreignBytes, foreignText } from './foreign.js';

export type Format = 'document' | 'zip' | ForeignFormat;

const SAMPLE_BYTES = 256 * 1024;
/** APPNOTE §4.3: a local header, the end record of an empty archive, or the mark of a spanned one. */
const ZIP_SIGNATURE = /^504b(?:0304|0506|0708)/;
const MIME_FIELD = /^(?:content-type|mime-version|message-id|received)[ \t]*:/im;
const ADDRESS_FIELD = /^(?:from|to)[ \t]*:.*@/im;
const HTML_TAG = /<(?:\/\w+|br\s*\/?)>/i;

/** Judges by content alone. Whatever is not plainly something else is HTML or MJML, since HTML has no signature. */
export async function formatOf(content: Buffer): Promise<Format> {
  if (ZIP_SIGNATURE.test(content.toString('hex', 0, 4))) return 'zip';
  const binary = foreignBytes(content);
  if (binary) return binary;
  const head = content.subarray(0, SAMPLE_BYTES);
  const { text } = await decodeText(head).catch(() => ({ text: head.toString('latin1') }));
  return formatOfText(text);
}

export async function formatOfText(text: string): Promise<'document' | ForeignFormat> {
  if (await isMessage(text.slice(0, SAMPLE_BYTES))) return 'mail';
  return foreignText(text) ?? 'document';
}

/** For `check`, header fields of any kind are enough, as long as no markup stands among them. */
export async function mayBeMessage(content: Buffer): Promise<boolean> {
  const head = headOf(content.toString('latin1', 0, SAMPLE_BYTES));
  if (head.startsWith('<') || HTML_TAG.test(head)) return false;
  const { isMail } = await import('@mailinlay/inspect/internal');
  return isMail(content);
}

function headOf(text: string): string {
  return text.trimStart().split(/\n\r?\n/, 1)[0] ?? '';
}

/** Stricter than `inspect`, since an HTML fragment may well start with "Date: {{date}}<br>". */
async function isMessage(text: string): Promise<boolean> {
  const head = headOf(text);
  if (head.startsWith('<')) return false;
  if (!MIME_FIELD.test(head) && (!ADDRESS_FIELD.test(head) || HTML_TAG.test(head))) return false;
  const { isMail } = await import('@mailinlay/inspect/internal');
  return isMail(Buffer.from(text));
}
