import { sharedBase64 } from './base64.js';
import { encodeQuotedPrintable } from './quoted-printable.js';

export interface EncodedBody {
  readonly encoding: 'quoted-printable' | 'base64';
  readonly chunks: Iterable<Buffer>;
}

/** For a mailer that writes the message itself: a text as UTF-8, or the bytes of a cached part. Undefined for other bytes. */
export function encodeBody(content: string | Uint8Array): EncodedBody | undefined {
  if (typeof content === 'string')
    return { encoding: 'quoted-printable', chunks: encodeQuotedPrintable(content) };
  const shared = sharedBase64(content);
  return shared && { encoding: 'base64', chunks: [shared] };
}
