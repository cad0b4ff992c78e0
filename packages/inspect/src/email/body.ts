import { type Email, type EmbedOptions, embed, type Warning } from '@mailinlay/core';
import { sniff } from '@mailinlay/core/internal';
import { usageOf } from '../checks/usage.js';
import { checkAlone, checkWhole, checkWinmail } from '../checks/whole.js';
import { type Link, Linker, type Source, type Sources } from '../links.js';
import { NearNames } from '../near-names.js';
import { printable } from '../printable.js';
import { nameOf } from '../problem.js';
import { MAX_BYTES } from '../read/input.js';
import { isUndivided, type Mail, type Part } from '../read/part.js';
import { imageAsHtml, join, type Piece, textAsHtml } from './join.js';
import { piecesOf } from './pieces.js';
import { Relinker, type RelinkOptions } from './relinker.js';
import { Shelf } from './shelf.js';

interface Embedded {
  readonly email: Email;
  /** The parts of the message that went into it. */
  readonly used: ReadonlySet<Part>;
}

/** The message is in memory already, and each part is loaded once. */
const LIMITS = { htmlBytes: MAX_BYTES, resourceBytes: MAX_BYTES, totalBytes: MAX_BYTES, resources: 5000 };
const ENCRYPTED = /^(?:multipart\/encrypted|application\/(?:x-)?pkcs7-mime)$/;

/** The body of a message, and the parts that it refers to. */
export class Body {
  readonly sources: Sources;
  /** Without those of attached messages. */
  readonly own: readonly Source[];
  readonly pieces: readonly Part[];
  /** The images and stylesheets that its HTML refers to. */
  readonly linked: ReadonlySet<Part>;

  constructor(readonly mail: Mail) {
    this.sources = followNearNames(mail, new Linker().link(mail));
    this.own = mail.parts.flatMap((part) => this.sources.get(part) ?? []);
    this.linked = new Set(this.own.flatMap(({ links }) => links.flatMap(({ target }) => target ?? [])));
    this.pieces = piecesOf(mail, this.linked);
  }

  /** Some pieces as one `Email`. */
  async embed(pieces: readonly Part[], options: EmbedOptions, relinking: RelinkOptions): Promise<Embedded> {
    const shelf = new Shelf();
    const relinker = new Relinker(this.sources, shelf, relinking);
    const html = join(pieces.map((part) => this.#toPiece(part, relinker, shelf)));
    const { text, onError = 'keep', onResource } = options;
    const settings: EmbedOptions = {
      cache: false,
      limits: LIMITS,
      ...options,
      onError,
      load: shelf.load,
      onResource:
        onResource && ((resource) => onResource({ ...resource, url: shelf.asWritten(resource.url) })),
    };
    const email = /\S/.test(html)
      ? shelf.settle(await embed(html, settings))
      : { html: '', text: typeof text === 'string' ? text : undefined, attachments: [], warnings: [] };
    return { email: { ...email, warnings: [...relinker.warnings(), ...email.warnings] }, used: shelf.used };
  }

  /** What is missing from the message or cannot be read, and which of the `decoded` pieces may be garbled. */
  warnings(decoded: readonly Part[]): Warning[] {
    const { mail, own } = this;
    const gaps = [...checkAlone(mail), ...checkWhole(mail, own, true), ...checkWinmail(mail)];
    return [...gaps.map(({ code, message }) => ({ code, message })), ...unreadable(mail, decoded)];
  }

  #toPiece(part: Part, relinker: Relinker, shelf: Shelf): Piece {
    const source = this.sources.get(part);
    if (source) return { html: relinker.relink(source), isPage: true };
    if (part.text !== undefined) return { html: textAsHtml(part.text), isPage: false };
    const name = printable(part.filename ?? '');
    return { html: imageAsHtml(shelf.urlOf(part, name), name), isPage: false };
  }
}

/** A link that names no part gets the one image that it nearly names. */
function followNearNames({ parts }: Mail, sources: Sources): Sources {
  const images = parts.filter(({ content }) => sniff(content));
  const near = new NearNames(images, usageOf([...sources.values()]).used);
  const follow = (link: Link): Link =>
    !link.target && (link.kind === 'cid' || link.kind === 'local')
      ? { ...link, target: near.find(link.reference.url), isInReach: false }
      : link;
  return new Map(
    [...sources].map(([part, source]) => [part, { ...source, links: source.links.map(follow) }]),
  );
}

function* unreadable({ root, parts, ending }: Mail, pieces: readonly Part[]): Generator<Warning> {
  if (ENCRYPTED.test(root.contentType)) {
    const message =
      'The body is encrypted or wrapped in a signature, so it is kept as it came, unread. Decrypt or unwrap the message first.';
    yield { code: 'ENCRYPTED_BODY', message };
  }
  if (ending.type === 'whole' && parts.some(isUndivided)) {
    const message =
      'The boundary of a multipart never appears, so its content is kept as it came, unread. Make boundary= match the lines between its parts.';
    yield { code: 'BROKEN_MULTIPART', message };
  }
  for (const part of pieces.filter(({ isGarbled }) => isGarbled)) {
    const charset = printable(part.parameters.charset ?? 'none');
    const message = `The text of ${nameOf(part)} may be garbled: its charset (${charset}) is unknown or does not fit. Give the message as bytes, and read the text before you send it.`;
    yield { code: 'BAD_ENCODING', message };
  }
}
