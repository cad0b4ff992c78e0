import type { Styles } from '../css/styles.js';
import type { Visibility } from '../css/visibility.js';
import type { Element } from '../html/document.js';
import { absoluteLink, SCHEME } from '../references/links.js';
import { SERVICE_LINK } from '../template/dialects.js';
import { isPlaceholder, type Tag } from '../template/tags.js';
import type { Lines } from './lines.js';
import { changedValue, labelOf } from './words.js';

const NOT_FOR_READERS = /^(?:#|(?:cid|data|file|javascript|vbscript|about|blob):)/i;
const URL_START = /^(?:https?:\/\/|www\.)/i;
const MAX_LABEL = 2048;

interface OpenLink {
  readonly link: Element;
  /** The count of writes at its start. */
  readonly writes: number;
  /** What it has shown so far. */
  label: string;
  hasImage: boolean;
}

/** Writes a link as its label and its address. */
export class Links {
  #open: OpenLink | undefined;
  #lastAddress = '';

  constructor(
    private readonly out: Lines,
    private readonly styles: Styles,
    private readonly visibility: Visibility,
    private readonly baseUrl: URL | undefined,
  ) {}

  open(link: Element): void {
    this.#open ??= { link, writes: this.out.writes, label: '', hasImage: false };
  }

  close(link: Element): void {
    if (this.#open?.link !== link) return;
    const { out } = this;
    const { writes, label, hasImage } = this.#open;
    this.#open = undefined;
    const address = this.#addressOf(link);
    if (!address) out.avoidUrl();
    else if (out.writes > writes) {
      if (!isSaid(address, label.trim())) out.append(`(${address})`);
      out.afterUrl();
    } else if (address !== this.#lastAddress && (hasImage || !this.visibility.hidesOwnText(link))) {
      const name = labelOf(link, this.styles.document);
      out.standIn(name ? `${name} (${address})` : address);
    }
    this.#lastAddress = address ?? this.#lastAddress;
  }

  /** Takes note of text that is about to be written. */
  note(text: string): void {
    const open = this.#open;
    if (open?.label === '' && URL_START.test(text)) this.out.beforeUrl();
    if (open && open.label.length < MAX_LABEL) open.label += text.slice(0, MAX_LABEL);
  }

  noteImage(alt: string): void {
    if (this.#open) this.#open.hasImage = true;
    if (alt) this.note(` ${alt} `);
  }

  /** An address must stay in the branch of its start tag, as in `{{#if url}}<a href="{{url}}">{{/if}}`. */
  noteSteering({ kind, start }: Tag): void {
    const { template } = this.styles.document;
    const link = this.#open?.link;
    const endsBranch = kind === 'branch' || kind === 'closing';
    if (link && endsBranch && template.depthAt(start) === template.depthAt(link.start)) this.close(link);
    // A reader may not get the link before this tag.
    this.#lastAddress = '';
  }

  /** The address that a reader needs to follow a link, if there is one. */
  #addressOf(link: Element): string | undefined {
    const { document, budget } = this.styles;
    const written = changedValue(link, 'href', document, (between) => between.replace(/[\t\r\n]/g, ''));
    if (SERVICE_LINK.test(written)) return written;
    if (!written || NOT_FOR_READERS.test(written)) return undefined;
    const mayResolve = !SCHEME.test(written) && budget.allowsOutput(this.baseUrl?.href.length ?? 0);
    const change = absoluteLink(written, mayResolve ? this.baseUrl : undefined);
    const href = change ? change.prefix + written.slice(change.replaces) : written;
    const address = href.replace(/^mailto:([^?]*)$|^tel:/i, '$1');
    if (address !== href || isPlaceholder(href)) return address;
    return SCHEME.test(href) ? inOnePiece(href) : undefined;
  }
}

/** Whether the label already gives the address. */
function isSaid(address: string, label: string): boolean {
  const wanted = bare(address);
  if (bare(label) === wanted) return true;
  if (!label.includes(address)) return false;
  return (
    address.includes(' ') || label.split(/\s+/).some((word) => word.replace(/^[(<]|[.,)>]$/g, '') === address)
  );
}

/** Escapes what would end the URL early for a client that makes links of text (RFC 3986 Appendix C). */
function inOnePiece(url: string): string {
  return url.replace(/[\s<>"]/g, encodeURIComponent);
}

function bare(text: string): string {
  return /^\+?[\d\s().-]+$/.test(text) ? text.replace(/\D/g, '') : text.replace(/^https?:\/\/|\/$/gi, '');
}
