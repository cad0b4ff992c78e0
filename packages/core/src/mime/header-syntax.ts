import { MailinlayError } from '../common/errors.js';
import type { Header } from './node.js';

/** RFC 2047 §2 allows 76 characters on a line with an encoded word; RFC 5322 §2.1.1 allows 998 on any. */
const FOLD_AT = 76;
const LONGEST_LINE = 998;
const LONGEST_WORD = 900;
/** 39 bytes make an encoded word of 64 characters, which fits behind "Subject: " and "Reply-To: ". */
const WORD_BYTES = 39;
const MEDIA_TYPE = /^[\w!#$&^.+-]+\/[\w!#$&^.+-]+(?: *; *[\w.*-]+=(?:[\w!#$%&'*+.^`|~-]+|"[ !#-[\]-~]*"))*$/;

export function invalidHeader(name: string, problem: string): MailinlayError {
  return new MailinlayError('INVALID_HEADER', `Cannot write ${JSON.stringify(name)}: ${problem}.`);
}

/** Line breaks and other control characters become spaces, so no text can start a header of its own. */
export function oneLine(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is being replaced
  return text.replace(/[\0-\x08\n-\x1f\x7f]+/g, ' ').toWellFormed();
}

/** Whether a parser gives this text back as it is, with no encoding. */
function isPlain(text: string): boolean {
  return (
    !/[^ -~]|^ | $| {2}/.test(text) &&
    !(text.includes('=?') && text.includes('?=')) &&
    (text.length <= LONGEST_WORD || text.split(' ').every((word) => word.length <= LONGEST_WORD))
  );
}

/** RFC 2047 §5: no character is split between two words. */
function encodedWords(text: string): string {
  const bytes = Buffer.from(text);
  const words: string[] = [];
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = Math.min(start + WORD_BYTES, bytes.length);
    while (((bytes[end] ?? 0) & 0xc0) === 0x80) end--;
    words.push(`=?UTF-8?B?${bytes.toString('base64', start, end)}?=`);
  }
  return words.join(' ');
}

/** Free text, as in a subject. White space alone is no reason to encode it, since services read only plain headers. */
export function unstructured(value: string): string {
  const text = oneLine(value.replace(/\r?\n(?=[ \t])/g, ''))
    .replaceAll('\t', ' ')
    .trim();
  return isPlain(text.replace(/ {2,76}/g, ' ')) ? text : encodedWords(text);
}

/** A display name (RFC 5322 §3.2.5). */
export function phrase(value: string): string {
  const text = oneLine(value).trim();
  if (isPlain(text) && text.length <= LONGEST_WORD / 2)
    return /^[\w !#$%&'*+/^`{|}~-]+$/.test(text) ? text : quoted(text);
  if (Buffer.byteLength(text) <= WORD_BYTES) return encodedWords(text);
  // Python reads a space between two encoded words of a name, so plain words stay plain to keep the runs short.
  const runs = text.split(/(?<=^|[^ ] )([\w-]{1,60})(?= [^ ]|$)/);
  return runs
    .map((run, index) => (index % 2 ? run : encodedWords(run.trim())))
    .filter(Boolean)
    .join(' ');
}

/** A comment, with its parentheses (RFC 5322 §3.2.2). */
export function comment(value: string): string {
  const text = oneLine(value);
  return `(${isPlain(text) ? text.replace(/[()\\]/g, '\\$&') : encodedWords(text)})`;
}

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}

function isPlainParameter(text: string): boolean {
  return text.length <= 60 && isPlain(text) && !/["\\]/.test(text);
}

/** A parameter, in RFC 2231's extended and continued form when it needs that. */
export function parameter(name: string, text: string): string {
  if (isPlainParameter(text)) return `${name}="${text}"`;
  const sections = ["UTF-8''"];
  for (const character of text) {
    const escaped = encodeURIComponent(character).replace(
      /['()*]/,
      (c) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`,
    );
    if ((sections.at(-1) + escaped).length > 58) sections.push('');
    sections[sections.length - 1] += escaped;
  }
  if (sections.length === 1) return `${name}*=${sections[0]}`;
  return sections.map((section, index) => `${name}*${index}*=${section}`).join('; ');
}

/** A media type in the form of RFC 2045 §5.1, also from one with spare semicolons or unquoted values. */
export function mediaType(given: string): string | undefined {
  if (given.length > 500) return undefined;
  if (MEDIA_TYPE.test(given)) return given;
  const pieces = given.match(/(?:"[^"]*"|[^;])+/g) ?? [];
  const tidied = pieces.flatMap((piece) => {
    const [, name, value] = /^\s*([\w.*-]+)\s*=\s*(.*?)\s*$/.exec(piece) ?? [];
    if (!name) return piece.trim() || [];
    if (!value) return [];
    if (MEDIA_TYPE.test(`a/b;${name}=${value}`)) return `${name}=${value}`;
    return parameter(name, oneLine(value.replace(/^["'](.*)["']$/, '$1')));
  });
  const type = tidied.join('; ');
  return MEDIA_TYPE.test(type) ? type : undefined;
}

/** Deviation: RFC 2047 §5 forbids encoded words here, but clients that predate RFC 2231 read nothing else. */
export function legacyName(text: string): string {
  return `name="${isPlainParameter(text) ? text : encodedWords(text)}"`;
}

/** One header with its CRLF, folded at spaces (RFC 5322 §2.2.3). The value starts on the first line. */
export function fold([name, value]: Header): string {
  if (name.length + value.length + 2 <= FOLD_AT) return `${name}: ${value}\r\n`;
  let rest = `${name}: ${value}`;
  let folded = '';
  for (let firstWord = name.length + 2; rest !== ''; firstWord = 0) {
    const end = lineEnd(rest, firstWord);
    if (end > LONGEST_LINE) {
      throw invalidHeader(
        name,
        `it has a word that does not fit a line of ${LONGEST_LINE} characters. Shorten it`,
      );
    }
    folded += `${rest.slice(0, end)}\r\n`;
    rest = rest.slice(end);
  }
  return folded;
}

/** The end of the last word that fits, or else of the first. No line may be only spaces. */
function lineEnd(text: string, firstWord: number): number {
  if (text.length <= FOLD_AT) return text.length;
  let end = 0;
  for (let at = text.indexOf(' ', firstWord + 1); at > 0; at = text.indexOf(' ', at + 1)) {
    if (end > 0 && at > FOLD_AT) return end;
    if (text[at - 1] !== ' ') end = at;
  }
  return end > 0 && text.slice(end).trim() !== '' ? end : text.length;
}
