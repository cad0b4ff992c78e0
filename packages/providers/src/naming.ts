import type { Attachment } from '@mailinlay/core';
import { essenceOf, extensionOf, type PlacedAttachment, placeAttachments } from '@mailinlay/core/internal';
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
  // A type such as application/octet-stream or image/jpg has no extension for a name to agree with.
  const isVague = essenceOf(placed.contentType) === UNKNOWN_TYPE || !extensionOf(placed.contentType);
  const byName = named({ filename, content });
  const isGuessed = provider.goesByName && isVague && byName.contentType !== UNKNOWN_TYPE;
  // The bytes of a file were not there to judge when it was placed.
  const isUnjudged = !given.contentType && 'path' in placed.content && isImage(byName.contentType);
  const { contentType } = isGuessed || isUnjudged ? byName : placed;
  const isNameless = !given.filename && !('path' in placed.content);
  if (isNameless && contentType === UNKNOWN_TYPE && provider.defaultName)
    return { filename: provider.defaultName, contentType };
  if (!isImage(contentType) && !provider.goesByName) return { filename, contentType };

  const renamed = named({ filename, contentType, content }, true);
  if (isImage(contentType) || renamed.filename === filename) return renamed;
  return byName.contentType === UNKNOWN_TYPE || isImage(byName.contentType) ? renamed : byName;
}

function named(attachment: Attachment, matchExtensions = false): Naming {
  const { attached } = placeAttachments({ attachments: [attachment] }, { matchExtensions });
  return attached[0] as PlacedAttachment;
}

function isImage(contentType: string): boolean {
  return /^image\//i.test(contentType);
}
