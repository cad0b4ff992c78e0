import type { Warning } from '@mailinlay/core';
import { Edits, MARK, type Reference, redact } from '@mailinlay/core/internal';
import { inertUrl } from '../escape.js';
import type { Link, Mention, Source, Sources } from '../links.js';
import { printable } from '../printable.js';
import type { Part } from '../read/part.js';
import type { Shelf } from './shelf.js';

/** Their `cid:` leads the reader to a part. That of a `link` is one of Word's own files. */
const OPENS_A_PART = /^(?:a|area|audio|video|source)$/;

export interface RelinkOptions {
  /** A hyperlink to one of these stays as it is written. */
  readonly kept?: ReadonlySet<Part>;
  /** Takes out what an earlier `embed` added for backgrounds, so that they are repaired anew. */
  readonly undoesRepairs?: boolean;
}

/** Points the references of a message's HTML at the shelf. */
export class Relinker {
  readonly #missing = new Set<string>();
  readonly #sheets = new Map<Part, Reference>();
  readonly #repeated = new Set<string>();

  constructor(
    private readonly sources: Sources,
    private readonly shelf: Shelf,
    private readonly options: RelinkOptions,
  ) {}

  relink({ text, links, mentions }: Source): string {
    const edits = new Edits(text);
    const { undoesRepairs } = this.options;
    // Loaded again, a background that is repaired already would be repaired twice.
    const repaired = new Set(links.flatMap(({ isRepaired, target }) => (isRepaired && target) || []));
    // Of two links to one stylesheet, the later decides the cascade.
    for (const link of links.toReversed()) {
      const { target, reference } = link;
      if (target && repaired.has(target) && !undoesRepairs) write(edits, reference, this.shelf.cidOf(target));
      else this.#relinkReference(edits, link);
      if (undoesRepairs && link.isRepaired) undoRepair(edits, reference);
    }
    for (const mention of mentions.toReversed()) this.#relinkMention(edits, mention);
    return edits.toString();
  }

  warnings(): Warning[] {
    const missing = [...this.#missing].reverse().map((url) => ({
      code: 'MISSING_PART',
      message: `No part of the message answers to "${url}", so the reference was removed. Ask its sender for the file.`,
      url,
    }));
    const repeated = [...this.#repeated].map((url) => ({
      code: 'NOT_KEPT',
      message: `The stylesheet "${url}" is brought in for several media, and only the last was kept. Link it once.`,
      url,
    }));
    return [...missing, ...repeated];
  }

  #relinkReference(edits: Edits, { reference, absolute, target }: Link): void {
    if (target && reference.role === 'stylesheet') this.#relinkSheet(edits, reference, target);
    else if (target) write(edits, reference, this.shelf.urlOf(target, asWritten(reference)));
    else if (reference.target === 'part') {
      // Left in place, it could come to show a part of the reply that has the same cid.
      this.#missing.add(printable(reference.url));
      remove(edits, reference);
    } else if (absolute && reference.target === 'resource') {
      // The Content-Location that it was relative to does not go with the HTML.
      write(edits, reference, inertUrl(absolute));
    }
  }

  /** Once only, since each link becomes a copy of the sheet. */
  #relinkSheet(edits: Edits, reference: Reference, part: Part): void {
    const later = this.#sheets.get(part);
    if (later) {
      if (mediaOf(later) && mediaOf(later) !== mediaOf(reference)) this.#repeated.add(asWritten(later));
      edits.remove(reference.extent ?? reference.element);
      return;
    }
    this.#sheets.set(part, reference);
    const sheet = this.sources.get(part);
    write(edits, reference, this.shelf.urlOf(part, asWritten(reference), sheet && this.relink(sheet)));
  }

  #relinkMention(edits: Edits, { kind, target, absolute, element, attribute, url }: Mention): void {
    if (!OPENS_A_PART.test(element.name) || (target && this.options.kept?.has(target))) return;
    if (absolute && /^[^#]/.test(url)) edits.setValue(attribute, absolute);
    else if (kind === 'cid' && target) edits.setValue(attribute, this.shelf.cidOf(target));
    else if (kind === 'cid') {
      this.#missing.add(printable(url));
      edits.removeAttribute(attribute);
    }
  }
}

function undoRepair(edits: Edits, { role, element }: Reference): void {
  const mark = element.attributes.find(({ name }) => name === MARK);
  if (role === 'image') edits.remove(element);
  else if (mark) edits.removeAttribute(mark);
}

function asWritten({ url }: Reference): string {
  return printable(redact(url));
}

function mediaOf({ conditions, element }: Reference): string | undefined {
  return conditions || element.attributes.find(({ name }) => name === 'media')?.value.replace(/^all$/i, '');
}

function write(edits: Edits, reference: Reference, url: string): void {
  const { quote = '', attribute } = reference;
  edits.replace(reference, quote + (attribute ? url.replaceAll('&', '&amp;') : url) + quote);
}

/** An `img` stays, so that its alt text shows. */
function remove(edits: Edits, { role, extent, attribute }: Reference): void {
  if (extent) edits.replace(extent, role === 'css' ? 'none' : '');
  else if (attribute) edits.removeAttribute(attribute);
}
