import type { InlinePart, Warning } from '@mailinlay/core';
import { clientWarnings, placeAttachments, positionsIn } from '@mailinlay/core/internal';
import type { Entry, MailData } from './mail.js';

const MAX_MISSING = 100;

interface Merged {
  readonly attachments: Entry[];
  readonly warnings: Warning[];
}

/** The caller's attachments and ours, in a new list: before Nodemailer 9, `data.attachments` is the caller's own array. */
export function mergeAttachments(
  data: MailData,
  html: string,
  parts: readonly InlinePart[],
  withLocation = false,
): Merged {
  const all: Entry[] = [...[data.attachments || []].flat(), ...parts];
  const { inline, attached, missing } = placeAttachments(
    { html, attachments: all },
    { lenient: true, contentLocation: withLocation },
  );
  const placed = new Map<unknown, Entry>();
  for (const { given, location } of inline)
    placed.set(given, location ? withHeader(given as Entry, 'Content-Location', location) : (given as Entry));
  // AMP and watch HTML may use a cid too, and we do not read them.
  for (const { given, cid } of attached)
    placed.set(given, cid && !data.amp && !data.watchHtml ? asOrdinary(given as Entry) : (given as Entry));
  const attachments = [...new Set(all)].flatMap((entry) => placed.get(entry) ?? []);
  const tooLarge = clientWarnings.messageSizeWarning(
    attachments.reduce((sum, entry) => sum + encodedSize(entry), html.length),
  );
  return {
    attachments,
    warnings: [
      ...missing.slice(0, MAX_MISSING).map((each) => missingPart(html, each)),
      ...(tooLarge ? [tooLarge] : []),
    ],
  };
}

function missingPart(html: string, { cid, offset }: { cid: string; offset: number }): Warning {
  const { line, column } = positionsIn(html)(offset);
  const message = `"cid:${cid}" (line ${line}, column ${column}) has no attachment with that cid, so it will not show. Add one, or refer to the file itself.`;
  return { code: 'MISSING_PART', message, url: `cid:${cid}`, line, column };
}

/** Files and streams are not read before Nodemailer does, so they do not count. */
function encodedSize({ content, encoding }: Entry): number {
  if (typeof content !== 'string' && !(content instanceof Uint8Array)) return 0;
  return encoding === 'base64' ? content.length : (content.length * 78) / 57;
}

/** Nodemailer relates whatever has a cid, and clients hide a related part that the HTML does not use. */
function asOrdinary({ cid, ...entry }: Entry): Entry {
  return withHeader(
    { ...entry, contentDisposition: 'attachment' },
    'Content-ID',
    `<${String(cid).replace(/[<>]/g, '')}>`,
  );
}

function withHeader(entry: Entry, key: string, value: string): Entry {
  const { headers } = entry;
  return {
    ...entry,
    headers: Array.isArray(headers) ? [...headers, { key, value }] : { ...headers, [key]: value },
  };
}
