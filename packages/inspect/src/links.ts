import { MailinlayError } from '@mailinlay/core';
import {
  attributeValue,
  type Element,
  parse,
  type Reference,
  resolveOptions,
  Scanner,
} from '@mailinlay/core/internal';
import { type Address, baseOf, Directory } from './directory.js';
import { allMails, isBody, type Mail, type Part } from './read/part.js';

export interface Link extends Address {
  readonly reference: Reference;
}

/** An HTML part, or a stylesheet that one uses, with what it refers to. */
export interface Source {
  readonly part: Part;
  /** The HTML part that shows it. */
  readonly page: Part;
  readonly text: string;
  readonly links: readonly Link[];
  /** What it names without showing it: the target of a hyperlink, or Word's own files. */
  readonly mentions: readonly (Address & { readonly element: Element; readonly url: string })[];
  /** It has too many elements, so what it refers to is not known. */
  readonly isUnread?: boolean;
}

export type Sources = ReadonlyMap<Part, Source>;

export const MAX_ELEMENTS = resolveOptions().limits.elements;
const PAGE_TYPES = ['text/html', 'text/x-amp-html', 'text/watch-html'];
const MENTIONING = new Set(['href', 'src', 'data', 'o:href']);

/** Follows the references of each HTML part to the parts that they name. Its limits are for the whole file. */
export class Linker {
  readonly #sources = new Map<Part, Source>();
  readonly #scanner = new Scanner(MAX_ELEMENTS);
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
    const document = parse(text, { maxElements: this.#elementsLeft, moreAttributes: MENTIONING });
    this.#elementsLeft -= document.elements.length;
    const baseElement = document.elements.find(
      (each) => each.name === 'base' && attributeValue(each, 'href'),
    );
    const base = baseOf(page, baseElement && attributeValue(baseElement, 'href'));
    const references = this.#scanner.inDocument(document);
    const shown = new Set(references.map(({ attribute }) => attribute));
    const mentions = document.elements.flatMap((element) =>
      element.attributes
        .filter((attribute) => MENTIONING.has(attribute.name) && !shown.has(attribute))
        .map(({ name }) => attributeValue(element, name)?.trim() ?? '')
        .map((url) => ({ ...directory.find(url, base), element, url })),
    );
    const links = references.map((reference) => ({ ...directory.find(reference.url, base), reference }));
    this.#sources.set(page, { part: page, page, text, links, mentions });
    this.#readSheets(links, page, directory, base);
  }

  #readSheets(links: readonly Link[], page: Part, directory: Directory, pageBase: URL): void {
    for (const { reference: sheet, target: part } of links) {
      if (sheet.role !== 'stylesheet' || !part || this.#sources.has(part)) continue;
      const text = part.text ?? part.content.toString();
      const base = part.location ? baseOf(part) : pageBase;
      const inner = this.#scanner
        .inSheet(text, sheet)
        .map((reference) => ({ ...directory.find(reference.url, base), reference }));
      this.#sources.set(part, { part, page, text, links: inner, mentions: [] });
      this.#readSheets(inner, page, directory, pageBase);
    }
  }
}
