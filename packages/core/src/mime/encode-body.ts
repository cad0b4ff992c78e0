import { base64Size, encodeBlock, sharedBase64 } from './base64.js';
import type { Body, Content } from './node.js';
import { encodeQuotedPrintable } from './quoted-printable.js';
import { bytesAtHand } from './sources.js';

export interface EncodedBody {
  readonly encoding: 'quoted-printable' | 'base64';
  readonly chunks: readonly Buffer[];
}

type TextBody =
  Extract<Body, { encoding: 'quoted-printable' }> | { readonly encoding: 'base64'; readonly content: Buffer };

/** Text as UTF-8, in the smaller of the two encodings. Quoted-printable nearly always wins, so it is simply tried. */
export function textBody(text: string): TextBody {
  const chunks: Buffer[] = [];
  let size = 0;
  let bytes: Buffer | undefined;
  for (const chunk of encodeQuotedPrintable(text)) {
    chunks.push(chunk);
    size += chunk.length;
    // A character is at least one byte.
    if (size <= base64Size(text.length)) continue;
    // RFC 2045 §6.8: line ends become CRLF before base64.
    bytes ??= Buffer.from(text.replace(/\r\n?|\n/g, '\r\n'));
    if (size > base64Size(bytes.length)) return { encoding: 'base64', content: bytes };
  }
  return { encoding: 'quoted-printable', content: text, chunks };
}

/** An attached message, which takes no encoding (RFC 2046 §5.2.1). Undefined if SMTP cannot carry it so (RFC 2045 §2.8). */
export function messageBody(content: Content, boundaryBase: string): Body | undefined {
  const text = bytesAtHand(content)?.toString('latin1').replace(/\r?\n/g, '\r\n');
  if (text === undefined || /\0|\r(?!\n)|^.{999}/m.test(text) || text.includes(`${boundaryBase}=_`))
    return undefined;
  // Its headers must be ASCII, whatever its body is.
  const firstHighByte = text.search(/[\x80-\xff]/);
  if (firstHighByte >= 0 && !text.slice(0, firstHighByte).includes('\r\n\r\n')) return undefined;
  return { encoding: firstHighByte < 0 ? '7bit' : '8bit', content: Buffer.from(text, 'latin1') };
}

/** For a mailer that writes the message itself: a text, or the bytes of a cached part. Undefined for other bytes. */
export function encodeBody(content: string | Uint8Array): EncodedBody | undefined {
  if (typeof content === 'string') {
    const body = textBody(content);
    return body.encoding === 'base64' ? { encoding: 'base64', chunks: [encodeBlock(body.content)] } : body;
  }
  const shared = sharedBase64(content);
  return shared && { encoding: 'base64', chunks: [shared] };
}
