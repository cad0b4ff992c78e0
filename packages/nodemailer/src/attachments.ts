import type { InlinePart, Warning } from '@mailinlay/core';
import { clientWarnings, type PlacedAttachment, placeAttachments } from '@mailinlay/core/internal';
import { type Entry, listOf, type MailData } from './mail.js';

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
  const warnings: Warning[] = [];
  const { inline, attached } = placeAttachments(
    { html, attachments: [...given, ...parts] },
    {
      lenient: true,
      contentLocation,
      sourceHtml: [sourceHtml, ...dataUris].join('\n'),
      otherBodies: [data.amp, data.watchHtml].filter(Boolean),
      warn: (warning) => warnings.push(warning),
    },
  );
  const isUnused = new Set(attached);
  const kept = [...inline, ...attached].sort((a, b) => a.index - b.index);
  if (data.attachments || kept.length > 0)
    data.attachments = kept.map((part) => (isUnused.has(part) ? asOrdinary(entryOf(part)) : entryOf(part)));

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

/** Nodemailer makes whatever has a cid inline, and clients hide an inline part that the HTML does not use. */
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
