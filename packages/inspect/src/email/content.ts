import { type Email, type EmbedOptions, embed, type Warning } from '@mailinlay/core';
import { checkAlone, checkWhole } from '../checks/whole.js';
import { Linker, type Sources } from '../links.js';
import { printable } from '../printable.js';
import { nameOf } from '../problem.js';
import { MAX_BYTES } from '../read/input.js';
import { isMultipart, isUndivided, type Mail, type Part } from '../read/part.js';
import { type AttachedFile, toFile } from './files.js';
import { imageAsHtml, join, type Piece, textAsHtml } from './join.js';
import { isOtherRendering, piecesOf, plainTextOf } from './pieces.js';
import { Relinker } from './relinker.js';
import { Shelf } from './shelf.js';

interface Content {
  readonly email: Email;
  readonly files: AttachedFile[];
  readonly isTextOnly: boolean;
}

/** The message is in memory already, so these need only bound what its stylesheets can multiply. */
const LIMITS = { htmlBytes: MAX_BYTES, resourceBytes: MAX_BYTES, totalBytes: MAX_BYTES, resources: 5000 };
const ENCRYPTED = /^(?:multipart\/encrypted|application\/(?:x-)?pkcs7-mime)$/;

/** The body of a message as an `Email`, and all its other parts as files. */
export async function contentOf(mail: Mail, options: EmbedOptions): Promise<Content> {
  const sources = new Linker().link(mail);
  const own = mail.parts.flatMap((part) => sources.get(part) ?? []);
  const shelf = new Shelf();
  const relinker = new Relinker(mail, sources, shelf);
  const referred = own.flatMap(({ links }) => links.flatMap((link) => relinker.targetOf(link) ?? []));
  const pieces = piecesOf(mail, new Set(referred));
  const html = join(pieces.map((part) => toPiece(part, sources, relinker, shelf)));

  const text = options.text ?? plainTextOf(mail);
  const settings = { ...options, text, onError: options.onError ?? 'keep', load: shelf.load };
  const email = /\S/.test(html)
    ? shelf.settle(await embed(html, { cache: false, limits: LIMITS, ...settings }))
    : { html: '', text: typeof text === 'string' ? text : undefined, attachments: [], warnings: [] };
  const gaps = [...checkAlone(mail), ...checkWhole(mail, own, true)].map(({ code, message }) => ({
    code,
    message,
  }));
  const warnings = [...gaps, ...unreadable(mail, pieces), ...relinker.warnings(), ...email.warnings];
  return {
    email: { ...email, warnings },
    files: attachedTo(mail, new Set([...pieces, ...shelf.used])).map(toFile),
    isTextOnly: pieces.every(({ contentType }) => contentType === 'text/plain'),
  };
}

function toPiece(part: Part, sources: Sources, relinker: Relinker, shelf: Shelf): Piece {
  const source = sources.get(part);
  if (source) return { html: relinker.relink(source), isPage: true };
  if (part.text !== undefined) return { html: textAsHtml(part.text), isPage: false };
  const name = printable(part.filename ?? '');
  return { html: imageAsHtml(shelf.urlOf(part, name), name), isPage: false };
}

function attachedTo({ parts }: Mail, inBody: ReadonlySet<Part>): Part[] {
  const byCid = new Map([...inBody].map((part) => [part.cid, part.content]));
  const isRepeat = ({ cid, content, disposition }: Part) =>
    cid && disposition !== 'attachment' && byCid.get(cid)?.equals(content);
  return parts.filter(
    (part) => hasContent(part) && !inBody.has(part) && !isOtherRendering(part) && !isRepeat(part),
  );
}

function hasContent(part: Part): boolean {
  return !isMultipart(part) || part.content.length > 0;
}

function* unreadable({ root, parts, ending }: Mail, pieces: readonly Part[]): Generator<Warning> {
  if (ENCRYPTED.test(root.contentType)) {
    const message =
      'The body is encrypted or wrapped in a signature, so it is among the files as it came. Decrypt or unwrap the message first.';
    yield { code: 'ENCRYPTED_BODY', message };
  }
  if (ending.type === 'whole' && parts.some(isUndivided)) {
    const message =
      'The boundary of a multipart never appears, so its content is among the files as it came. Make boundary= match the lines between its parts.';
    yield { code: 'BROKEN_MULTIPART', message };
  }
  for (const part of pieces.filter(({ isGarbled }) => isGarbled)) {
    const charset = printable(part.parameters.charset ?? 'none');
    const message = `The text of ${nameOf(part)} may be garbled: its charset (${charset}) is unknown or does not fit. Give the message as bytes, and read the text before you send it.`;
    yield { code: 'BAD_ENCODING', message };
  }
}
