import { type Attachment, compose, MailinlayError, type MimeNode } from '@mailinlay/core';
import { invalidOption } from '@mailinlay/core/internal';
import { bytesOf, type Leaf, sizeOf } from './content.js';

/** An `Email`, with any attachments of your own added to its list. */
export interface EmailInput {
  readonly html: string;
  readonly text?: string | undefined;
  readonly attachments?: readonly Attachment[];
}

export interface File {
  readonly name: string;
  /** It may have parameters, such as a charset. */
  readonly type: string;
  readonly base64: string;
  /** Only for a file that the HTML uses. */
  readonly cid: string | undefined;
}

export interface Provider {
  readonly name: string;
  /** In millions of bytes, the smaller of the two things that a vendor may mean. */
  readonly megabytes: number;
  readonly takesText?: boolean;
}

/** The attachments as `compose` would send them: checked, named, typed, and inline only if the HTML uses them. */
export function filesOf(email: EmailInput, provider: Provider): File[] {
  if (typeof email?.html !== 'string')
    throw invalidOption('email', 'an Email. If it is a promise, await it first');
  const { html, text, attachments } = email;
  const leaves = leavesOf(compose({ html, text, attachments }).root).filter((leaf) =>
    header(leaf, 'Content-Disposition'),
  );
  const bodies = Buffer.byteLength(html) + (provider.takesText === false ? 0 : Buffer.byteLength(text || ''));
  checkSize(
    leaves.reduce((sum, leaf) => sum + Math.ceil(sizeOf(leaf) / 3) * 4, bodies),
    provider,
  );
  return leaves.map((leaf) => {
    const disposition = header(leaf, 'Content-Disposition');
    return {
      name: filenameIn(disposition),
      type: header(leaf, 'Content-Type').replace(/; name=.*/, ''),
      base64: bytesOf(leaf).toString('base64'),
      cid: disposition.startsWith('inline') ? header(leaf, 'Content-ID').slice(1, -1) : undefined,
    };
  });
}

function leavesOf(node: MimeNode): Leaf[] {
  return 'children' in node ? node.children.flatMap(leavesOf) : [node];
}

function header({ headers }: Leaf, name: string): string {
  return headers.find(([each]) => each === name)?.[1] ?? '';
}

/** Core writes a name either in quotes with no escapes, or in the sections of RFC 2231. */
function filenameIn(disposition: string): string {
  const quoted = /^\w+; filename="(.*)"$/.exec(disposition)?.[1];
  return quoted ?? decodeURIComponent(disposition.replace(/^\w+|; filename[*\d]+=(?:UTF-8'')?/g, ''));
}

function checkSize(bytes: number, { name, megabytes }: Provider): void {
  if (bytes <= megabytes * 1e6) return;
  throw new MailinlayError(
    'MESSAGE_TOO_LARGE',
    `The message is ${Math.ceil(bytes / 1e5) / 10} MB once its attachments are in base64, and ${name} takes ${megabytes} MB. Shrink the images (see @mailinlay/images), or link to large files.`,
  );
}
