import { isAscii, isUtf8 } from 'node:buffer';
import { MailinlayError, type Warning } from '../common/errors.js';
import { positionsIn } from './position.js';

export interface Decoded {
  readonly text: string;
  readonly warnings: readonly Warning[];
}

const SAVE_AS_UTF8 = 'Save it as UTF-8, or declare its encoding with <meta charset>.';
/** Western text has an accent here and there. Runs of them, or control codes, mean another code page. */
const NOT_WESTERN = /[\x80-\x9f]|[\xc0-\xff]{4}|(?:[^\0-\x7f\xa0][^\0-\x7f\xa0]){3}/;
/** Other encodings hardly ever give these by chance: a character of three bytes, or an accent in a Latin word. */
const SURELY_UTF8 = /[\u0800-\uffff]|[a-z][\xc0-\u017f]|[\xc0-\u017f][a-z]/i;
/** What UTF-8 turns into when it is misread, as in "Ã©" or "Ð°". */
const MISREAD = /(?![\0-\x7f\uff61-\uff9f])[\p{Script=Latin}\p{Script=Common}]/u;

/**
 * Reads saved HTML, MJML or CSS. A byte-order mark wins, and then a `label` that fits. Valid UTF-8 comes next, because
 * editors re-save files and leave the old declaration. Then comes what a server or the file declares.
 */
export async function decodeText(bytes: Buffer, label?: string): Promise<Decoded> {
  const wide = wideEncoding(bytes);
  if (!wide && bytes.subarray(0, 1024).includes(0)) {
    throw new MailinlayError(
      'INVALID_HTML',
      'This is a binary file, not text. Give the HTML itself, saved as UTF-8.',
    );
  }
  // ISO-2022-JP is 7-bit, so it is valid UTF-8 too. Its escapes give it away.
  if (!wide && isUtf8(bytes) && !bytes.includes('\x1b$'))
    return { text: (label && asLabelled(bytes, label)) || withoutBom(bytes.toString()), warnings: [] };
  if (wide?.startsWith('utf-32')) {
    throw new MailinlayError(
      'INVALID_HTML',
      'This file is in UTF-32, which HTML does not allow. Save it as UTF-8.',
    );
  }

  const { decodeBuffer, getEncoding } = await import('encoding-sniffer');
  const decode = (userEncoding: string) => withoutBom(decodeBuffer(bytes, { userEncoding }));
  // No document may declare x-user-defined, so it stands for "nothing declared".
  const declared =
    wide ??
    getEncoding(bytes, {
      maxBytes: 65_536,
      transportLayerEncodingLabel: label,
      defaultEncoding: 'x-user-defined',
    });
  // Encoding Standard §14.1: the label of an encoding that browsers refuse, such as ISO-2022-KR.
  if (declared === 'replacement') {
    throw new MailinlayError(
      'INVALID_HTML',
      'This file declares an encoding that HTML no longer allows. Save it as UTF-8.',
    );
  }
  if (declared !== 'x-user-defined' && declared !== 'UTF-8')
    return checked(decode(declared), /\ufffd/, `is not valid ${declared}`);

  const asUtf8 = withoutBom(bytes.toString());
  if (bytes[0] === 0xef || isMostlyValid(asUtf8)) return checked(asUtf8, /\ufffd/, 'is not valid UTF-8');
  const western = decode('windows-1252');
  return declared === 'UTF-8'
    ? checked(western, /[^\0-\x7f]/, 'is declared as UTF-8 but is not, and was read as windows-1252')
    : checked(
        western,
        NOT_WESTERN,
        'is not UTF-8 and declares no encoding, and windows-1252 does not seem to fit',
      );
}

export function withoutBom(text: string): string {
  return text.replace(/^\ufeff+/, '');
}

/** A few words can be valid UTF-8 by chance, as 谢谢 in GBK is. Far more often, UTF-8 has the wrong label. */
function asLabelled(bytes: Buffer, label: string): string | undefined {
  if (/^utf/i.test(label) || isAscii(bytes) || SURELY_UTF8.test(bytes.toString())) return undefined;
  try {
    const text = new TextDecoder(label, { fatal: true }).decode(bytes);
    return MISREAD.test(text) ? undefined : text;
  } catch {
    return undefined;
  }
}

/** UTF-16 and UTF-32 show in a byte-order mark, or in the zero bytes beside ASCII. */
function wideEncoding(bytes: Buffer): string | undefined {
  const head = bytes.toString('hex', 0, 4);
  if (/^(?:fffe0000|0000feff)/.test(head)) return 'utf-32';
  if (/^(?:fffe|[0-7][1-9a-f]00(?!00)..00|[2-7]000(?!00)..00)/.test(head)) return 'utf-16le';
  return /^(?:feff|00(?!00)[0-7].00(?!00))/.test(head) ? 'utf-16be' : undefined;
}

function isMostlyValid(text: string): boolean {
  let balance = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code > 0x7f) balance += code === 0xfffd ? -1 : 1;
  }
  return balance >= 0;
}

function checked(text: string, suspect: RegExp, problem: string): Decoded {
  const offset = text.search(suspect);
  if (offset < 0) return { text, warnings: [] };
  const { line, column } = positionsIn(text)(offset);
  const message = `The text at line ${line}, column ${column} may be garbled: the file ${problem}. ${SAVE_AS_UTF8}`;
  return { text, warnings: [{ code: 'BAD_ENCODING', message, line, column }] };
}
