import type { Attachment, Warning } from '@mailinlay/core';
import { invalidOption, type PlacedAttachment, placeAttachments, warnerOf } from '@mailinlay/core/internal';
import { bytesOf, sizeOf } from './content.js';
import { checkExtension, checkSizes, type Provider } from './limits.js';
import { namingOf } from './naming.js';

/** An `Email`, with any attachments of your own added to its list. */
export interface EmailInput {
  readonly html: string;
  readonly text?: string | undefined;
  readonly attachments?: readonly Attachment[];
  /** As in `compose`: lets through HTML that quotes a message without its images. */
  readonly allowMissingParts?: boolean;
  /** As in `compose`: hears of a `cid:` with no attachment. With none, each warning is printed once. */
  readonly onWarning?: (warning: Warning) => void;
}

export interface File {
  readonly name: string;
  /** It may have parameters, such as a charset. */
  readonly type: string;
  readonly base64: string;
  /** Only for a file that the HTML uses. */
  readonly cid: string | undefined;
}

/** The attachments that `compose` would send, inline ones first, if the provider takes them. */
export function filesOf(email: EmailInput, provider: Provider): File[] {
  if (typeof email?.html !== 'string')
    throw invalidOption('email', 'an Email. If it is a promise, await it first');
  const text = email.text || '';
  if (typeof text !== 'string') throw invalidOption('text', 'a string');
  const { inline, attached } = placeAttachments(email, { warn: warnerOf(email) });
  const bodies = { HTML: email.html, ...(provider.takesText !== false && { text }) };
  checkSizes(bodies, [...inline, ...attached].map(sizeOf), provider);
  return [
    ...inline.map((each) => fileOf(each, each.cid, provider)),
    ...attached.map((each) => fileOf(each, undefined, provider)),
  ];
}

function fileOf(attachment: PlacedAttachment, cid: string | undefined, provider: Provider): File {
  const content = bytesOf(attachment);
  const { filename, contentType } = namingOf(attachment, content, provider);
  checkExtension(filename, contentType, provider);
  return { name: filename, type: contentType, base64: content.toString('base64'), cid };
}
