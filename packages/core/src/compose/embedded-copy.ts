import { asBuffer, type File } from './attachment.js';

/**
 * Whether the message shows these bytes already, as a part of ours or as a `data:` URI. mailparser puts each
 * image into the HTML that way and lists it among the attachments too, so it would be sent twice.
 */
export function isCopyOfEmbedded({ content }: File, ours: readonly File[], html: string): boolean {
  if (!(content instanceof Uint8Array) || content.length === 0) return false;
  const bytes = asBuffer(content);
  if (ours.some((part) => part.content instanceof Uint8Array && bytes.equals(part.content))) return true;
  if (bytes.length > html.length || !html.includes(';base64,')) return false;
  const encoded = `;base64,${bytes.toString('base64')}`;
  const at = html.indexOf(encoded);
  return at >= 0 && !/[\w+/]/.test(html.charAt(at + encoded.length));
}
