import { MailinlayError } from '../common/errors.js';
import { bareCid, relate } from '../references/cids.js';
import { type Attachment, type File, fileOf, nameForType, type Refuse } from './attachment.js';

export interface PlacedAttachment extends File {
  readonly given: Attachment;
  /** Without angle brackets. */
  readonly cid: string | undefined;
  /** Its Content-Location, if it gets one. */
  readonly location: string | undefined;
}

/** What is in neither list is not sent. */
export interface Placement {
  /** What the HTML uses. */
  readonly inline: readonly PlacedAttachment[];
  readonly attached: readonly PlacedAttachment[];
  /** The references in the HTML that no attachment answers. */
  readonly missing: readonly { readonly cid: string; readonly offset: number }[];
}

export interface PlacementOptions {
  readonly contentLocation?: boolean | undefined;
  /** Gives each name the extension of its type. */
  readonly matchExtensions?: boolean;
  /** Refuses nothing, for a mailer that takes more kinds of attachment than we do and reports its own problems. */
  readonly lenient?: boolean;
}

const CONTENT_ID = /^[!#-;=?-~]{1,250}$/;

/** Decides the name, type and place of each attachment. */
export function placeAttachments(
  email: { readonly html?: string | undefined; readonly attachments?: unknown },
  { contentLocation, matchExtensions, lenient }: PlacementOptions = {},
): Placement {
  const refuse: Refuse = lenient ? () => {} : throwInvalid;
  const { related, ordinary, missing } = relate(
    email.html ?? '',
    withoutRepeats([email.attachments ?? []].flat(), refuse),
  );
  const lost = missing.find(({ cid }) => cid.endsWith('@inline'));
  if (lost && !lenient) {
    throw new MailinlayError(
      'MISSING_PART',
      `The HTML uses cid:${lost.cid}, but no attachment has that cid. If you set "attachments" after spreading an email, keep its parts: attachments: [...email.attachments, yours].`,
      { url: `cid:${lost.cid}` },
    );
  }
  const locations = contentLocations(contentLocation ? related : []);
  const place = (given: Attachment): PlacedAttachment => {
    const file = fileOf(given, refuse);
    const cid = given.cid ? bareCid(String(given.cid)) : undefined;
    if (cid !== undefined && !CONTENT_ID.test(cid))
      refuse(given, 'has a cid that is not like "logo@example.com": ASCII, no spaces or quotes');
    const filename = matchExtensions ? nameForType(file) : file.filename;
    return { ...file, filename, given, cid, location: locations.get(given) };
  };
  return { inline: related.map(place), attached: ordinary.map(place), missing };
}

function throwInvalid(attachment: unknown, problem: string): never {
  const { filename, path, cid }: Attachment = attachment ?? {};
  const name = filename ?? path ?? cid;
  const subject = name ? `The attachment ${JSON.stringify(name)}` : 'An attachment';
  throw new MailinlayError('INVALID_ATTACHMENT', `${subject} ${problem}.`);
}

/** RFC 2045 §7: a Content-ID names one part. */
function withoutRepeats(attachments: readonly unknown[], refuse: Refuse): Attachment[] {
  const seen = new Map<string, Attachment>();
  return attachments.filter((given): given is Attachment => {
    if (typeof given !== 'object' || given === null) {
      refuse(given, 'must be an object, such as { path } or { filename, content }');
      return false;
    }
    const attachment: Attachment = given;
    if (!attachment.cid) return true;
    const cid = bareCid(String(attachment.cid));
    const first = seen.get(cid);
    if (!first) return Boolean(seen.set(cid, attachment));
    const [a, b] = [first.content ?? first.path, attachment.content ?? attachment.path];
    if (a && (a === b || (a instanceof Uint8Array && b instanceof Uint8Array && Buffer.compare(a, b) === 0)))
      return false;
    refuse(attachment, 'has the same cid as another with different content. Give each its own');
    return !cid.endsWith('@inline');
  });
}

/** The Content-Location of each part that gets one. RFC 2557 §7: no two parts may share one. */
function contentLocations(parts: readonly Attachment[]): Map<Attachment, string> {
  const owners = new Map<string, Attachment>();
  for (const part of parts) {
    const location = part.contentLocation ?? '';
    if (/^[!-~]{1,900}$/.test(location) && !owners.has(location)) owners.set(location, part);
  }
  return new Map([...owners].map(([location, part]) => [part, location]));
}
