import { MailinlayError } from '@mailinlay/core';

/** What a service takes. A megabyte is a million bytes, the smaller of the two things that a vendor may mean. */
export interface Provider {
  readonly name: string;
  /** For the bodies and the attachments together. */
  readonly megabytes: number;
  /** For the HTML, and for the text. */
  readonly bodyMegabytes?: number;
  /** It measures attachments as they are on disk, not in base64. */
  readonly countsDecoded?: boolean;
  readonly takesText?: boolean;
  /** It needs the extension of every name to agree with the type. */
  readonly goesByName?: boolean;
  /** Extensions that it refuses. */
  readonly forbidden?: readonly string[];
  /** The only extensions that it takes. */
  readonly allowed?: readonly string[];
  /** For bytes with no name and no type, if it refuses `attachment.bin`. */
  readonly defaultName?: string;
}

export function checkSizes(
  bodies: Record<string, string>,
  files: readonly number[],
  provider: Provider,
): void {
  const { name, megabytes, bodyMegabytes = Infinity, countsDecoded } = provider;
  let total = files.reduce((sum, bytes) => sum + (countsDecoded ? bytes : Math.ceil(bytes / 3) * 4), 0);
  for (const [what, body] of Object.entries(bodies)) {
    const bytes = Buffer.byteLength(body);
    if (bytes > bodyMegabytes * 1e6)
      throw tooLarge(
        `The ${what} is ${shown(bytes)}, and ${name} takes ${bodyMegabytes} MB a body. Shorten it.`,
      );
    total += bytes;
  }
  if (total <= megabytes * 1e6) return;
  const encoded = countsDecoded ? '' : ' once its attachments are in base64';
  throw tooLarge(
    `The message is ${shown(total)}${encoded}, and ${name} takes ${megabytes} MB. Shrink the images with optimizeImages(), or link to large files.`,
  );
}

function shown(bytes: number): string {
  return `${Math.ceil(bytes / 1e5) / 10} MB`;
}

function tooLarge(message: string): MailinlayError {
  return new MailinlayError('MESSAGE_TOO_LARGE', message);
}

export function checkExtension(filename: string, type: string, { name, forbidden, allowed }: Provider): void {
  const extension = /\.(\w+)$/.exec(filename)?.[1]?.toLowerCase() ?? '';
  if (allowed ? allowed.includes(extension) : !forbidden?.includes(extension)) return;
  const cure = type.startsWith('image/')
    ? 'Use PNG or JPEG. For an embedded image, optimizeImages() from mailinlay/images converts it.'
    : 'Link to the file, or send it in another format.';
  throw new MailinlayError(
    'INVALID_ATTACHMENT',
    `The attachment ${JSON.stringify(filename)} has ${extension ? `the extension .${extension}` : 'no extension'}, which ${name} refuses. ${cure}`,
  );
}
