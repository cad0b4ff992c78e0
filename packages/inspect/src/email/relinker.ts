import { unescape as percentDecode } from 'node:querystring';
import type { Warning } from '@mailinlay/core';
import { Edits, type Reference, redact, sniff } from '@mailinlay/core/internal';
import type { Link, Mention, Source, Sources } from '../links.js';
import { printable } from '../printable.js';
import { idOf, type Mail, type Part } from '../read/part.js';
import type { Shelf } from './shelf.js';

/** Their `cid:` leads the reader to a part. That of a `link` is one of Word's own files. */
const OPENS_A_PART = /^(?:a|area|audio|video|source)$/;

/** Points the references of a message's HTML at the shelf. */
export class Relinker {
  readonly #missing = new Set<string>();
  readonly #byName: ReadonlyMap<string, Part | undefined>;

  constructor(
    { parts }: Mail,
    private readonly sources: Sources,
    private readonly shelf: Shelf,
  ) {
    this.#byName = imagesByName(parts);
  }

  /** The part that a link names, or else the one image that it nearly names, as lenient clients find it. */
  targetOf({ target, kind, reference }: Link): Part | undefined {
    if (target || (kind !== 'cid' && kind !== 'local')) return target;
    const name = kind === 'cid' ? idOf(percentDecode(reference.url.slice(4))) : percentDecode(reference.url);
    return this.#byName.get(name.toLowerCase());
  }

  relink({ text, links, mentions }: Source): string {
    const edits = new Edits(text);
    // Loaded again, a background that is repaired already would be repaired twice.
    const repaired = new Set(links.flatMap(({ isRepaired, target }) => (isRepaired && target) || []));
    for (const link of links) {
      if (link.target && repaired.has(link.target))
        write(edits, link.reference, this.shelf.cidOf(link.target));
      else this.#relinkReference(edits, link);
    }
    for (const mention of mentions) this.#relinkMention(edits, mention);
    return edits.toString();
  }

  warnings(): Warning[] {
    return [...this.#missing].map((url) => ({
      code: 'MISSING_PART',
      message: `No part of the message answers to "${url}", so the reference was removed. Ask its sender for the file.`,
      url,
    }));
  }

  #relinkReference(edits: Edits, link: Link): void {
    const { reference, absolute } = link;
    const target = this.targetOf(link);
    if (target) {
      const sheet = reference.role === 'stylesheet' ? this.sources.get(target) : undefined;
      const written = printable(redact(reference.url));
      write(edits, reference, this.shelf.urlOf(target, written, sheet && (() => this.relink(sheet))));
    } else if (reference.target === 'part') {
      // Left in place, it could come to show a part of the reply that has the same cid.
      this.#missing.add(printable(reference.url));
      remove(edits, reference);
    } else if (absolute && reference.target === 'resource') {
      // The Content-Location that it was relative to does not go with the HTML.
      write(edits, reference, inert(absolute));
    }
  }

  #relinkMention(edits: Edits, { kind, target, absolute, element, attribute, url }: Mention): void {
    if (!OPENS_A_PART.test(element.name)) return;
    if (absolute && /^[^#]/.test(url)) edits.setValue(attribute, absolute);
    else if (kind === 'cid' && target) edits.setValue(attribute, this.shelf.cidOf(target));
    else if (kind === 'cid') {
      this.#missing.add(printable(url));
      edits.removeAttribute(attribute);
    }
  }
}

/** A name that two different images share names neither. */
function imagesByName(parts: readonly Part[]): Map<string, Part | undefined> {
  const images = new Map<string, Part | undefined>();
  for (const part of parts.filter(({ content }) => sniff(content))) {
    const { cid, filename, content } = part;
    for (const name of [cid, cid?.split('@')[0], filename].flatMap((each) => each?.toLowerCase() || [])) {
      if (!images.has(name)) images.set(name, part);
      else if (!images.get(name)?.content.equals(content)) images.set(name, undefined);
    }
  }
  return images;
}

/** A URL with nothing in it that would end an attribute, a CSS string or a candidate of a srcset. */
function inert(url: string): string {
  return url.replace(/["'()<>\\\s]/g, (mark) => `%${mark.charCodeAt(0).toString(16).padStart(2, '0')}`);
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
