// What programs put around a message when they save it.

/** A byte-order mark, white space, and the line that starts a message in an mbox file (RFC 4155). */
const LEAD_IN = /^(?:\xef\xbb\xbf)?[ \t\r\n]*(>?From (?![ \t]*:)[^\r\n]*(?:\r\n?|\n))?/;
/** Apple Mail's .emlx is the length of the message, the message, and a property list. */
const EMLX_LENGTH = /^(\d{1,12}) *\r?\n/;
/** A "From " line, bare or with a sender and a time, and then a header field. Prose is not like that. */
const NEXT_IN_MBOX = /\nFrom (?:\S{1,300} [^\n]{0,60}\d:\d\d[^\n]{0,40}|\r?)\n[!-9;-~]{1,76}:/g;
const ROOT_BOUNDARY = /^content-type:\s*multipart\/(?:.|\r?\n[ \t]){0,500}?boundary\s*=\s*"?([^"\r\n;]+)/im;

export interface Unwrapped {
  /** The first message, from its first header field. */
  readonly bytes: Buffer;
  /** How many more the file holds. */
  readonly others: number;
}

export function unwrap(file: Buffer): Unwrapped {
  const [line, length] = EMLX_LENGTH.exec(file.toString('latin1', 0, 64)) ?? [];
  if (line)
    return { bytes: fromFirstField(withoutPlist(file.subarray(line.length), Number(length))), others: 0 };
  const bytes = fromFirstField(file);
  const [, mboxLine] = leadInOf(file);
  const starts = mboxLine ? laterMessages(bytes.toString('latin1')) : [];
  return { bytes: bytes.subarray(0, starts[0]), others: starts.length };
}

export function fromFirstField(file: Buffer): Buffer {
  const bytes = file.subarray(leadInOf(file)[0]?.length);
  // Classic Mac OS ends lines with CR alone.
  return bytes.includes(10) ? bytes : Buffer.from(bytes.toString('latin1').replaceAll('\r', '\n'), 'latin1');
}

export function headOf(text: string): string {
  return text.slice(0, 1024 ** 2).split(/\n\r?\n/, 1)[0] ?? '';
}

function leadInOf(file: Buffer): (string | undefined)[] {
  return LEAD_IN.exec(file.toString('latin1', 0, 4096)) ?? [];
}

/** The length is wrong in a file whose line ends were changed, so the list is also looked for. */
function withoutPlist(rest: Buffer, length: number): Buffer {
  const plist = rest.lastIndexOf('<?xml');
  const isPlist = plist >= 0 && /<plist[\s>]/.test(rest.toString('latin1', plist, plist + 300));
  return rest.subarray(0, isPlist ? plist : length);
}

/** A "From " line inside the first message's multipart belongs to an attachment, such as a patch from git. */
function laterMessages(mbox: string): number[] {
  const boundary = ROOT_BOUNDARY.exec(headOf(mbox))?.[1]?.trim();
  const firstEnd = boundary ? mbox.indexOf(`\n--${boundary}--`) : 0;
  return [...mbox.matchAll(NEXT_IN_MBOX)].map(({ index }) => index + 1).filter((start) => start > firstEnd);
}
