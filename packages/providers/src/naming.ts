import type { Attachment } from '@mailinlay/core';
import { type PlacedAttachment, placeAttachments } from '@mailinlay/core/internal';
import type { Provider } from './limits.js';

const UNKNOWN_TYPE = 'application/octet-stream';

type Naming = Pick<PlacedAttachment, 'filename' | 'contentType'>;

/**
 * The name and type to send. An image always gets the extension of its type. Any other name is the
 * caller's, so for a service that needs the two to agree, the type gives way to a known extension.
 */
export function namingOf(
  { given, ...placed }: PlacedAttachment,
  content: Buffer,
  provider: Provider,
): Naming {
  const { filename } = placed;
  // The bytes of a file were not there to judge when it was placed.
  const isUnjudged = !given.contentType && 'path' in placed.content;
  const sniffed = isUnjudged ? named({ filename, content }).contentType : '';
  const contentType = isImage(sniffed) ? sniffed : placed.contentType;
  const isNameless = !given.filename && !('path' in placed.content);
  if (isNameless && contentType === UNKNOWN_TYPE && provider.forbidden?.includes('bin'))
    return { filename: 'attachment.dat', contentType };
  if (!isImage(contentType) && !provider.goesByName) return { filename, contentType };

  const renamed = named({ filename, contentType, content }, true);
  if (isImage(contentType) || renamed.filename === filename) return renamed;
  const byName = named({ filename, content });
  return byName.contentType === UNKNOWN_TYPE || isImage(byName.contentType) ? renamed : byName;
}

function named(attachment: Attachment, matchExtensions = false): Naming {
  const { attached } = placeAttachments({ attachments: [attachment] }, { matchExtensions });
  return attached[0] as PlacedAttachment;
}

function isImage(contentType: string): boolean {
  return /^image\//i.test(contentType);
}
