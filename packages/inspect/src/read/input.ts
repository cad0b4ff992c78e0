import { MailinlayError } from '@mailinlay/core';
import { formatBytes } from '@mailinlay/core/internal';
import { headOf, type Unwrapped, unwrap } from './wrapping.js';

export type EmlInput = string | Uint8Array | AsyncIterable<Uint8Array>;

export const MAX_BYTES = 150 * 1024 ** 2;
const FIELD = /^[!#-9;=?-z|~]+[ \t]*:/;
const MAIL_FIELD =
  /^(?:from|received|return-path|delivered-to|message-id|mime-version|content-type|dkim-signature|x-unsent)[ \t]*:/im;
/** In lower case, these are as likely to be keys of a YAML file. */
const COMMON_FIELD = /^(?:To|Subject|Date):/m;

export async function readInput(eml: EmlInput): Promise<Unwrapped> {
  const file = await collect(eml);
  if (isMail(file)) return unwrap(file);
  throw new MailinlayError('NOT_MAIL', `This is not an email message: ${whatItIs(file)}`);
}

/** Whether the file starts with the header of a message. */
export function isMail(file: Uint8Array): boolean {
  const head = headOf(unwrap(Buffer.from(file.subarray(0, 1024 ** 2))).bytes.toString('latin1'));
  return FIELD.test(head) && (MAIL_FIELD.test(head) || COMMON_FIELD.test(head));
}

async function collect(eml: EmlInput): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of isStream(eml) ? eml : [eml]) {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    if (!ArrayBuffer.isView(bytes))
      throw new MailinlayError('NOT_MAIL', 'Give the message as a string, bytes or a stream.');
    size += bytes.byteLength;
    if (size > MAX_BYTES) {
      const message = `The file is over ${formatBytes(MAX_BYTES)}, too large to inspect. If it is a mailbox, save one message of it as .eml.`;
      throw new MailinlayError('INPUT_TOO_LARGE', message);
    }
    // A stream may reuse its buffer.
    chunks.push(chunk === eml ? bytes : Buffer.from(bytes));
  }
  return Buffer.concat(chunks);
}

function isStream(eml: EmlInput): eml is AsyncIterable<Uint8Array> {
  return Symbol.asyncIterator in Object(eml);
}

function whatItIs(file: Buffer): string {
  const start = file.toString('utf8', 0, 1024).trim();
  const save = 'Save the message from a mail client as .eml ("Show original" or "Save as").';
  if (!start) return `it is empty. ${save}`;
  if (start.startsWith('<')) return 'it looks like HTML. Make a message of it first, with "mailinlay build".';
  if (file.toString('hex', 0, 4) === 'd0cf11e0') return `it looks like an Outlook .msg file. ${save}`;
  if (/^(?:fffe|feff)/.test(file.toString('hex', 0, 2)))
    return 'it is text in UTF-16, which mail is never written in. Save it again, byte for byte or as UTF-8.';
  if (/^.*\.eml$/i.test(start)) return "it looks like a file name. Give the file's content.";
  return `it does not start with header fields such as From or Content-Type. ${save}`;
}
