import { sniff } from '@mailinlay/core/internal';
import libmime from 'libmime';
import { fieldText } from '../read/fields.js';
import { isMultipart, type Mail, type Part } from '../read/part.js';
import { isOtherRendering } from './pieces.js';

/** An attachment of `compose` and of Nodemailer. */
export interface AttachedFile {
  filename: string;
  contentType: string;
  content: Buffer;
}

/** RFC 6838 §4.2. */
const MEDIA_TYPE = /^(?!multipart\/)[\w!#$&^.+-]{1,127}\/[\w!#$&^.+-]{1,127}$/;
/** Without these, text is garbled and an invitation is only a file. */
const KEPT_PARAMETERS = ['charset', 'method', 'smime-type'];
const UNFIT_FOR_A_NAME = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}/\\]+/gu;
const MAX_NAME_LENGTH = 200;

/** All that is neither in the body nor another form of it. */
export function filesOf({ parts }: Mail, inBody: ReadonlySet<Part>): AttachedFile[] {
  const isRepeat = isRepeatOf(inBody);
  return parts
    .filter((part) => !isMultipart(part) || part.content.length > 0)
    .filter((part) => !inBody.has(part) && !isOtherRendering(part) && !isRepeat(part))
    .map(toFile);
}

/** Whether a part has the cid and the bytes of one of these. */
export function isRepeatOf(parts: ReadonlySet<Part>): (part: Part) => boolean {
  const byCid = new Map([...parts].map(({ cid, content }) => [cid, content]));
  return ({ cid, content, disposition }) =>
    Boolean(cid && disposition !== 'attachment' && byCid.get(cid)?.equals(content));
}

/** A part under a name and a type that are safe to send and to save. */
export function toFile(part: Part): AttachedFile {
  const type = typeOf(part);
  const parameters = KEPT_PARAMETERS.filter((name) =>
    /^[\w.:-]{1,40}$/.test(part.parameters[name] ?? ''),
  ).map((name) => `; ${name}=${part.parameters[name]?.replace(/.*:.*/, '"$&"')}`);
  return { filename: filenameOf(part, type), contentType: type + parameters.join(''), content: part.content };
}

/** Other formats borrow the signatures of images, so the bytes only overrule a type that says "image". */
function typeOf({ contentType, content }: Part): string {
  const actual = contentType.startsWith('image/') ? sniff(content)?.contentType : undefined;
  return actual ?? (MEDIA_TYPE.test(contentType) ? contentType : 'application/octet-stream');
}

function filenameOf(part: Part, type: string): string {
  const path = part.filename ?? part.location?.replace(/[?#].*/s, '').replace(/^cid:.*/is, '') ?? '';
  const given = safeName(path.split(/[\\/]/).at(-1) ?? '');
  if (given) return given;
  if (part.attached) return safeName(`${fieldText(part.attached, 'Subject') || 'message'}.eml`);
  if (type === 'text/calendar') return 'invite.ics';
  return `${type.startsWith('image/') ? 'image' : 'attachment'}.${libmime.detectExtension(type)}`;
}

/** A long one loses its middle, since the extension says what it is. */
function safeName(name: string): string {
  const clean = name.replace(UNFIT_FOR_A_NAME, '_').trim().replace(/^\.+$/, '');
  const short =
    clean.length > MAX_NAME_LENGTH ? clean.slice(0, MAX_NAME_LENGTH - 20) + clean.slice(-20) : clean;
  return short.toWellFormed();
}
