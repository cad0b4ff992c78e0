import { MailinlayError, type Warning } from '../common/errors.js';
import { positionsIn } from '../html/position.js';
import type { Content } from '../mime/node.js';
import { findCids, isOwnCid, type MissingPart, mentionedIn } from '../references/cids.js';
import {
  type Attachment,
  asBuffer,
  type File,
  fileOf,
  listOf,
  nameForType,
  type Refuse,
} from './attachment.js';
import { headerEntries } from './custom-headers.js';
import type { Warn } from './warnings.js';

export interface PlacedAttachment extends File {
  readonly given: Attachment;
  /** Where it stood in the list that was given. */
  readonly index: number;
  /** Without angle brackets. */
  readonly cid: string | undefined;
  /** Its Content-Location, if it gets one. */
  readonly location?: string;
}

/** What is in neither list is dropped: a repeat, a part of ours that nothing uses, or a copy of an embedded image. */
export interface Placement {
  /** What the HTML uses. */
  readonly inline: readonly PlacedAttachment[];
  readonly attached: readonly PlacedAttachment[];
  /** The references in the HTML that no attachment answers. */
  readonly missing: readonly MissingPart[];
}

export interface PlacementInput {
  readonly html?: string | undefined;
  readonly attachments?: unknown;
  readonly allowMissingParts?: boolean | undefined;
}

export interface PlacementOptions {
  readonly contentLocation?: boolean | undefined;
  /** Gives each name the extension of its type. */
  readonly matchExtensions?: boolean;
  /** For a mailer that takes more kinds of attachment than we do, and reports its own problems. */
  readonly lenient?: boolean;
  /** Other bodies that may use a cid, such as AMP. One that is not a string may use any. */
  readonly otherBodies?: readonly unknown[];
  /** The HTML before it was embedded. */
  readonly sourceHtml?: string;
  /** Hears of each cid that has no attachment. */
  readonly warn?: Warn;
}

const CONTENT_ID = /^[ !#-;=?-~]{1,250}$/;
const MAX_MISSING = 100;

/** Decides the name, type and place of each attachment. */
export function placeAttachments(input: PlacementInput, options: PlacementOptions = {}): Placement {
  const html = input.html ?? '';
  const parts = withoutRepeats(
    listOf(input.attachments).map((attachment, index) => describe(attachment, index, html, options)),
    options,
  );
  const { used, missing } = findUses(html, parts, options.otherBodies ?? []);
  const lost = missing.find(({ cid }) => cid.endsWith('@inline'));
  if (lost && !options.lenient && !input.allowMissingParts) throw missingPart(lost);

  const isUsed = ({ cid }: PlacedAttachment) => cid !== undefined && used.has(cid);
  const inline = parts.filter(isUsed);
  const isLeftOver = (part: PlacedAttachment) =>
    part.cid !== undefined &&
    !isMeantAsFile(part.given) &&
    (isOurs(part) || isCopyOfEmbedded(part, inline.filter(isOurs), options.sourceHtml ?? html));
  const attached = parts.filter((part) => !isUsed(part) && !isLeftOver(part));
  if (!input.allowMissingParts)
    for (const warning of missingPartWarnings(html, missing, attached)) options.warn?.(warning);
  return { inline: options.contentLocation ? withLocations(inline) : inline, attached, missing };
}

function describe(
  attachment: unknown,
  index: number,
  html: string,
  options: PlacementOptions,
): PlacedAttachment {
  if (typeof attachment !== 'object' || attachment === null)
    throwInvalid(attachment, 'must be an object, such as { path } or { filename, content }');
  const given: Attachment = attachment;
  const refuse: Refuse = options.lenient ? () => {} : throwInvalid;
  const file = fileOf(given, refuse);
  const cid = cidOf(given, html);
  if (cid !== undefined && !CONTENT_ID.test(cid))
    refuse(given, 'has a cid that is not like "logo@example.com": ASCII, with no quotes');
  const filename = options.matchExtensions ? nameForType(file) : file.filename;
  return { filename, contentType: file.contentType, content: file.content, given, index, cid };
}

function cidOf({ cid, headers }: Attachment, html: string): string | undefined {
  const given = cid || headerEntries(headers).find(([key]) => /^content-id$/i.test(key))?.[1];
  if (!given || (!cid && typeof given !== 'string')) return undefined;
  const bare = String(given).replace(/[<>]/g, '').trim();
  // Postmark wants the scheme in the cid, so people write it there.
  return /^cid:/i.test(bare) && !html.includes(`cid:${bare}`) ? bare.slice(4) : bare;
}

/** RFC 2045 §7: a Content-ID names one part. */
function withoutRepeats(
  parts: readonly PlacedAttachment[],
  { lenient }: PlacementOptions,
): PlacedAttachment[] {
  const firsts = new Map<string, PlacedAttachment>();
  return parts.filter((part) => {
    if (part.cid === undefined) return true;
    const first = firsts.get(part.cid);
    if (!first) return firsts.set(part.cid, part);
    // Our cids name their bytes. Another mailer has its own rule for other repeats.
    if (lenient) return !isOurs(part);
    if (isSame(first.content, part.content)) return false;
    return throwInvalid(part.given, 'has the same cid as another with different content. Give each its own');
  });
}

function isSame(a: Content, b: Content): boolean {
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b) === 0;
  return a === b || (!(Symbol.asyncIterator in a) && 'path' in a && 'path' in b && a.path === b.path);
}

/** The cids that the HTML uses, directly or through a stylesheet part, or that another body uses. */
function findUses(html: string, parts: readonly PlacedAttachment[], otherBodies: readonly unknown[]) {
  const cids = new Set(parts.map(({ cid }) => cid).filter((cid) => cid !== undefined));
  const { used, missing } = findCids(html, cids);
  const unread = new Set(parts.filter(({ contentType }) => /^text\/css\b/i.test(contentType)));
  const texts = [...otherBodies];
  while (used.size < cids.size) {
    for (const sheet of unread) {
      if (sheet.cid === undefined || !used.has(sheet.cid)) continue;
      unread.delete(sheet);
      texts.push(sheet.content instanceof Uint8Array ? asBuffer(sheet.content).toString() : sheet.content);
    }
    if (texts.length === 0) break;
    const text = texts.pop();
    for (const cid of typeof text === 'string' ? mentionedIn(text, cids) : cids) used.add(cid);
  }
  return { used, missing };
}

function isOurs({ cid }: PlacedAttachment): boolean {
  return cid !== undefined && isOwnCid(cid);
}

/**
 * Whether the message shows these bytes already, as a part of ours or as a `data:` URI. mailparser puts each
 * image into the HTML that way and lists it among the attachments too, so it would be sent twice.
 */
function isCopyOfEmbedded({ content }: File, ours: readonly File[], html: string): boolean {
  if (!(content instanceof Uint8Array) || content.length === 0) return false;
  const bytes = asBuffer(content);
  if (ours.some((part) => part.content instanceof Uint8Array && bytes.equals(part.content))) return true;
  if (bytes.length > html.length || !html.includes(';base64,')) return false;
  const encoded = `;base64,${bytes.toString('base64')}`;
  const at = html.indexOf(encoded);
  return at >= 0 && !/[\w+/]/.test(html.charAt(at + encoded.length));
}

/** Gmail gives every attachment a cid. mailparser says `related` of one that stood beside the HTML all the same. */
function isMeantAsFile(attachment: Attachment): boolean {
  return attachment.contentDisposition === 'attachment' && !('related' in attachment && attachment.related);
}

/** RFC 2557 §7: no two parts may share a Content-Location. */
function withLocations(parts: readonly PlacedAttachment[]): PlacedAttachment[] {
  const taken = new Set<string>();
  return parts.map((part) => {
    const location = part.given.contentLocation ?? '';
    if (!/^[!-~]{1,900}$/.test(location) || taken.has(location)) return part;
    taken.add(location);
    return { ...part, location };
  });
}

function throwInvalid(attachment: unknown, problem: string): never {
  const { filename, path, cid }: Attachment = attachment ?? {};
  const name = filename ?? path ?? cid;
  const subject = name ? `The attachment ${JSON.stringify(name)}` : 'An attachment';
  throw new MailinlayError('INVALID_ATTACHMENT', `${subject} ${problem}.`);
}

function missingPart({ cid }: MissingPart): MailinlayError {
  return new MailinlayError(
    'MISSING_PART',
    `The HTML uses cid:${cid}, but no attachment has that cid. If you set "attachments" after spreading an email, keep its parts: attachments: [...email.attachments, yours]. If the HTML quotes an earlier message, as a reply does, add that message's parts, which readEmail() gives, or send it without those images: allowMissingParts: true.`,
    { url: `cid:${cid}` },
  );
}

/** One for each cid in the HTML that no attachment has. */
function missingPartWarnings(
  html: string,
  missing: readonly MissingPart[],
  attached: readonly PlacedAttachment[],
): Warning[] {
  const positionOf = positionsIn(html);
  const unused = attached.find(({ cid }) => cid !== undefined)?.cid;
  const hint = unused ? ` Nothing uses the attachment with the cid "${unused}".` : '';
  return missing.slice(0, MAX_MISSING).map(({ cid, offset }) => {
    const { line, column } = positionOf(offset);
    const cure = cid.endsWith('@inline')
      ? 'Keep the parts of the email that it comes from: attachments: [...email.attachments, yours]. For a quoted message, readEmail() gives them.'
      : `Add one, or refer to the file itself.${hint}`;
    const message = `"cid:${cid}" (line ${line}, column ${column}) has no attachment with that cid, so it will not show. ${cure}`;
    return { code: 'MISSING_PART', message, url: `cid:${cid}`, line, column };
  });
}
