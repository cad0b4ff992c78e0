import { MailinlayError } from '@mailinlay/core';
import {
  checkOptions,
  type Element,
  findRepaired,
  MARK,
  type Reference,
  type Scan,
  scanHtml,
} from '@mailinlay/core/internal';
import { type Address, baseOf, Directory } from './directory.js';
import { allMails, isBody, type Mail, type Part } from './read/part.js';

export interface Link extends Address {
  readonly reference: Reference;
  /** It is an `img` declared 1×1. */
  readonly isOnePixel?: boolean;
  /** It belongs to the markup with which `embed` makes a CSS background show. */
  readonly isRepaired?: boolean;
  /** It stands in CSS that cannot apply. */
  isUnused?: boolean;
}

/** What HTML names without showing it: the target of a hyperlink, or Word's own files. */
export interface Mention extends Address {
  readonly element: Element;
  readonly attribute: Element['attributes'][number];
  readonly url: string;
}

/** An HTML part, or a stylesheet that one uses, with what it refers to. */
export interface Source {
  readonly part: Part;
  /** The HTML part that shows it. */
  readonly page: Part;
  readonly text: string;
  readonly links: readonly Link[];
  readonly mentions: readonly Mention[];
  readonly inlineSvgs?: readonly Reference[];
  /** It has too many elements, so what it refers to is not known. */
  readonly isUnread?: boolean;
}

export type Sources = ReadonlyMap<Part, Source>;

export const MAX_ELEMENTS = checkOptions().limits.elements;
const PAGE_TYPES = ['text/html', 'text/x-amp-html', 'text/watch-html'];
const MENTIONING = new Set(['href', 'src', 'data', 'o:href']);

/** Follows the references of each HTML part to the parts that they name. Its limits are for the whole file. */
export class Linker {
  readonly #sources = new Map<Part, Source>();
  #elementsLeft = MAX_ELEMENTS;

  link(file: Mail): Sources {
    for (const { parts } of allMails(file)) {
      for (const page of parts) {
        if (!PAGE_TYPES.some((type) => isBody(page, type))) continue;
        try {
          this.#readPage(page, new Directory(parts, page));
        } catch (error) {
          if (!(error instanceof MailinlayError)) throw error;
          this.#elementsLeft = 0;
          const text = page.text ?? '';
          this.#sources.set(page, { part: page, page, text, links: [], mentions: [], isUnread: true });
        }
      }
    }
    return this.#sources;
  }

  #readPage(page: Part, directory: Directory): void {
    const text = page.text ?? '';
    const scan = scanHtml(text, { limit: this.#elementsLeft, attributes: new Set([...MENTIONING, MARK]) });
    const { elements, references } = scan;
    this.#elementsLeft -= Math.max(elements.length, references.length);
    const base = baseOf(page, declaredBase(scan));
    const shown = new Set(references.map(({ attribute }) => attribute));
    const mentions = elements.flatMap((element) =>
      element.attributes
        .filter((attribute) => MENTIONING.has(attribute.name) && !shown.has(attribute))
        .map((attribute) => ({ element, attribute, url: attribute.value.trim() }))
        .map((mention) => ({ ...directory.find(mention.url, base), ...mention })),
    );
    const repaired = findRepaired(references, text);
    const links = linksOf(scan, directory, base).map((link) => ({
      ...link,
      isRepaired: repaired.has(link.reference),
    }));
    this.#sources.set(page, { part: page, page, text, links, mentions, inlineSvgs: scan.inlineSvgs() });
    this.#readSheets(scan, links, page, directory, base);

    const all = [...this.#sources.values()].flatMap((source) => (source.page === page ? source.links : []));
    const unused = scan.unused(all.map(({ reference }) => reference));
    for (const link of all) link.isUnused = unused.has(link.reference);
  }

  #readSheets(scan: Scan, links: readonly Link[], page: Part, directory: Directory, pageBase: URL): void {
    for (const { reference: sheet, target: part } of links) {
      if (sheet.role !== 'stylesheet' || !part || this.#sources.has(part)) continue;
      const text = part.text ?? part.content.toString();
      const base = part.location ? baseOf(part) : pageBase;
      const inner = scan
        .inSheet(text, sheet)
        .map((reference) => ({ ...directory.find(reference.url, base), reference }));
      this.#sources.set(part, { part, page, text, links: inner, mentions: [] });
      this.#readSheets(scan, inner, page, directory, pageBase);
    }
  }
}

/** What HTML that is in no message yet refers to. */
export function linksIn(html: string): Link[] {
  const scan = scanHtml(html, { limit: Number.POSITIVE_INFINITY });
  return linksOf(scan, new Directory([]), baseOf(undefined, declaredBase(scan)));
}

function linksOf({ references, isOnePixel }: Scan, directory: Directory, base: URL): Link[] {
  return references.map((reference) => ({
    ...directory.find(reference.url, base),
    reference,
    isOnePixel: isOnePixel(reference.element),
  }));
}

function declaredBase({ elements }: Scan): string | undefined {
  return elements
    .flatMap(({ name, attributes }) => (name === 'base' ? attributes : []))
    .find(({ name, raw }) => name === 'href' && raw)?.value;
}
