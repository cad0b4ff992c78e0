import { isAscii } from 'node:buffer';
import type { MimeNode } from '@mailinlay/core';
import { ancestorsOf, type Part } from '../read/part.js';

// A part of a saved message, written again as it came.

export type Header = MimeNode['headers'][number];

/** The fields of a message that are about its root part. The others are the message's own. */
export const ENTITY_FIELD = /^content-(?:type|transfer-encoding|disposition|id|description)$/i;
const LONG_LINE = /^.{999}/m;
const [CR, LF] = [13, 10];

/** With all that it holds, and with the line ends of the wire. */
export function carry(part: Part): MimeNode {
  const body = bodyOf(part);
  const content = body.includes(0)
    ? body
    : Buffer.from(body.toString('latin1').replace(/\r?\n/g, '\r\n'), 'latin1');
  const encoding = isAscii(content) ? '7bit' : '8bit';
  return { contentType: part.contentType, headers: headersOf(part), body: { encoding, content } };
}

/** In base64, if SMTP would refuse or change its bytes (RFC 2045 §2.8). A message may not be encoded (§6.4). */
export function encodeIfBinary(part: Part): MimeNode | undefined {
  const { contentType, content, source } = part;
  if (/^(?:message|multipart)\//.test(contentType)) return undefined;
  const body = bodyOf(part).toString('latin1');
  const isEncoded = /^(?:base64|quoted-printable)$/.test(source.encoding);
  // In a file that was saved with LF, an LF stands for CRLF.
  const hasOwnLf = source.encoding === 'binary' || source.file[source.start - 2] === CR;
  const isBinary = !isEncoded && (/\0|\r(?!\n)/.test(body) || (hasOwnLf && /(?<!\r)\n/.test(body)));
  if (!isBinary && !LONG_LINE.test(body)) return undefined;
  const others = headersOf(part).filter(([name]) => !/^content-transfer-encoding$/i.test(name));
  const headers: Header[] = [...others, ['Content-Transfer-Encoding', 'base64']];
  return { contentType, headers, body: { encoding: 'base64', content } };
}

export function headersOf({ source, parent }: Part): Header[] {
  return source.lines.flatMap((line): Header[] => {
    const [, name, value = ''] = /^([!-9;-~]{1,76})[ \t]*:[ \t]*(.*)/s.exec(line) ?? [];
    if (!name || (!parent && !ENTITY_FIELD.test(name))) return [];
    // The writer folds at spaces, and a line holds 998 characters.
    return [[name, value.replace(/[\r\n]+[ \t]?/g, ' ').replace(/(?<![^ ])[^ ]{901,}/g, inWords)]];
  });
}

function inWords(word: string): string {
  return word.replace(/.{900}(?=.)/gs, '$& ');
}

function bodyOf(part: Part): Buffer {
  const { file, start } = part.source;
  return file.subarray(start, endOf(part));
}

/** RFC 2046 §5.1.1: before the line end of the next delimiter of a multipart around it. */
function endOf(part: Part): number {
  const { file, start } = part.source;
  if (!part.parent) return file.length;
  const delimiters = new Set(
    [...ancestorsOf(part)].flatMap(({ parameters: { boundary } }) => [
      `--${boundary?.trimEnd()}`,
      `--${boundary}--`,
    ]),
  );
  const last = part.children.at(-1);
  for (let at = (last ? endOf(last) : start) - 1; ; at++) {
    at = file.indexOf('\n--', at);
    if (at < 0) return file.length;
    const lineEnd = file.indexOf(LF, at + 1);
    const line = file.toString('utf8', at + 1, lineEnd < 0 ? file.length : lineEnd);
    if (delimiters.has(line.trimEnd())) return Math.max(start, file[at - 1] === CR ? at - 1 : at);
  }
}
