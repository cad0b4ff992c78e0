/** A MIME entity (RFC 2045 §2.4). */
export interface Part {
  readonly path: string;
  readonly parent: Part | undefined;
  readonly children: Part[];
  contentType: string;
  /** Of the Content-Type. */
  readonly parameters: Readonly<Record<string, string | undefined>>;
  readonly disposition: string | undefined;
  readonly filename: string | undefined;
  /** The header's value as written. */
  readonly contentId: string | undefined;
  readonly cid: string | undefined;
  readonly location: string | undefined;
  readonly source: RawPart;
  /** Decoded. A multipart has none, unless it is undivided. */
  content: Buffer;
  /** Of a text part, whatever its charset. */
  text?: string;
  /** Its charset is unknown or does not fit, so `text` may be wrong. */
  isGarbled?: boolean;
  /** The closing boundary of a multipart was seen. */
  isClosed?: boolean;
  /** What a message/rfc822 part holds. */
  attached?: Mail;
}

/** A part as it is written in its message. */
export interface RawPart {
  /** Its header fields, with one character for each byte. */
  readonly lines: readonly string[];
  readonly encoding: string;
  readonly file: Buffer;
  /** Where in the file its body starts. */
  readonly start: number;
}

/** A header field, unfolded. Its encoded words are as written. */
export interface Field {
  readonly name: string;
  readonly value: string;
}

/** A message: the file's own, or one attached to it. */
export interface Mail {
  readonly root: Part;
  /** In source order, without those of attached messages. */
  readonly parts: readonly Part[];
  readonly fields: readonly Field[];
  /** How many more messages follow it in its file. */
  readonly others?: number;
  /** Bytes as sent. */
  readonly size: number;
  /** Why some of it is missing. */
  readonly ending:
    | { readonly type: 'whole' | 'limit' | 'partial' }
    | { readonly type: 'cut'; readonly where: string };
}

export function isMultipart({ contentType }: Part): boolean {
  return contentType.startsWith('multipart/');
}

/** A multipart whose boundary never appears, so that its parts cannot be told apart. */
export function isUndivided(part: Part): boolean {
  return isMultipart(part) && part.children.length === 0 && !part.isClosed;
}

export function isRelated(part: Part | undefined): part is Part & { contentType: 'multipart/related' } {
  return part?.contentType === 'multipart/related';
}

/** Text of this type that is there to be read, and is not an attached file. */
export function isBody(part: Part, contentType: string): boolean {
  return part.contentType === contentType && part.disposition !== 'attachment';
}

export function holdsBody(part: Part, contentType: string): boolean {
  return isBody(part, contentType) || part.children.some((child) => holdsBody(child, contentType));
}

/** RFC 2387 §3.2: the part that `start` names, or else the first. */
export function rootOf(related: Part): Part | undefined {
  return namedStart(related) ?? related.children[0];
}

export function namedStart({ parameters: { start }, children }: Part): Part | undefined {
  return start ? children.find(({ cid }) => cid === idOf(start)) : undefined;
}

/** RFC 5322 §3.6.4: comments and spaces may stand around the brackets. */
export function idOf(contentId: string): string {
  return /^[^<]*<+([^<>]*)>/.exec(contentId)?.[1]?.trim() ?? contentId.replace(/[<>]/g, '').trim();
}

/** Nearest first. */
export function* ancestorsOf({ parent }: Part): Generator<Part> {
  for (let part = parent; part; part = part.parent) yield part;
}

/** The message, and all that are attached to it at any depth. */
export function allMails(mail: Mail): Mail[] {
  return [mail, ...mail.parts.flatMap(({ attached }) => (attached ? allMails(attached) : []))];
}
