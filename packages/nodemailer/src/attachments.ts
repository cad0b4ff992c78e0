import type { InlinePart, Warning } from '@mailinlay/core';
import {
  clientWarnings,
  type PlacedAttachment,
  placeAttachments,
  positionsIn,
} from '@mailinlay/core/internal';
import { type Entry, listOf, type MailData } from './mail.js';

const MAX_MISSING = 100;
/** Base64 makes a line of 78 bytes from 57. */
const GROWTH = 78 / 57;

export interface Embedded {
  /** Every HTML body, after embedding and before it. */
  readonly html: string;
  readonly sourceHtml: string;
  readonly parts: readonly InlinePart[];
}

/** Puts the caller's attachments and ours in a new list: before Nodemailer 9, `data.attachments` is the caller's own array. */
export function mergeAttachments(
  data: MailData,
  { html, sourceHtml, parts }: Embedded,
  contentLocation = false,
): Warning[] {
  const given = listOf(data.attachments);
  // attachDataUrls has moved these out of the HTML.
  const dataUris = given
    .filter((entry) => entry?.cid && /^data:/.test(entry.path || ''))
    .map(({ path }) => path);
  const { inline, attached, missing } = placeAttachments(
    { html, attachments: [...given, ...parts] },
    {
      lenient: true,
      contentLocation,
      sourceHtml: [sourceHtml, ...dataUris].join('\n'),
      otherBodies: [data.amp, data.watchHtml].filter(Boolean),
    },
  );
  // Without HTML, Nodemailer relates nothing.
  const isHidden = new Set(html ? attached : []);
  const kept = [...inline, ...attached].sort((a, b) => a.index - b.index);
  if (data.attachments || kept.length > 0)
    data.attachments = kept.map((part) => (isHidden.has(part) ? asOrdinary(entryOf(part)) : entryOf(part)));

  const positionOf = positionsIn(html);
  const warnings = missing
    .slice(0, MAX_MISSING)
    .map(({ cid, offset }) => missingPart(cid, positionOf(offset)));
  // Files and streams are not read before Nodemailer does, so they do not count.
  const bytes = kept.reduce(
    (sum, { content }) => sum + (content instanceof Uint8Array ? content.length : 0),
    0,
  );
  const tooLarge = clientWarnings.messageSizeWarning(html.length + bytes * GROWTH);
  return tooLarge ? [...warnings, tooLarge] : warnings;
}

/** The entry as the caller gave it, since Nodemailer names and types it by its own rules. */
function entryOf({ given, content, location }: PlacedAttachment): Entry {
  let entry = given as Entry;
  // After JSON or structuredClone(), a Buffer is something that Nodemailer cannot send.
  const wasBuffer = typeof given.content === 'object' && !Buffer.isBuffer(given.content);
  if (wasBuffer && content instanceof Uint8Array && content.length > 0)
    entry = { ...entry, content: Buffer.from(content.buffer, content.byteOffset, content.length) };
  return location ? withHeader(entry, 'Content-Location', location) : entry;
}

function missingPart(cid: string, { line, column }: { line: number; column: number }): Warning {
  const cure = cid.endsWith('@inline')
    ? 'Keep the parts of the email that it comes from: attachments: [...email.attachments, yours]. For a quoted message, readEmail() gives them.'
    : 'Add one, or refer to the file itself.';
  const message = `"cid:${cid}" (line ${line}, column ${column}) has no attachment with that cid, so it will not show. ${cure}`;
  return { code: 'MISSING_PART', message, url: `cid:${cid}`, line, column };
}

/** Nodemailer relates whatever has a cid, and clients hide a related part that the HTML does not use. */
function asOrdinary(entry: Entry): Entry {
  const { cid, ...rest } = entry;
  if (!cid) return entry;
  const id = `<${String(cid).replace(/[<>]/g, '')}>`;
  return withHeader({ ...rest, contentDisposition: 'attachment' }, 'Content-ID', id);
}

function withHeader(entry: Entry, key: string, value: string): Entry {
  const { headers = {} } = entry;
  const list = Array.isArray(headers)
    ? headers
    : headers?.key && headers.value
      ? [{ key: String(headers.key), value: headers.value }]
      : Object.entries(headers ?? {}).map(([key, value]) => ({ key, value }));
  const others = list.filter((header) => String(header.key).toLowerCase() !== key.toLowerCase());
  return { ...entry, headers: [...others, { key, value }] };
}
