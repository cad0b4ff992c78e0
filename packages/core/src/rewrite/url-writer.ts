import type { InlinePart } from '../common/email.js';
import type { Sheet } from '../css/sheet.js';
import type { Declaration } from '../css/syntax.js';
import type { Element } from '../html/document.js';
import { type Edits, escapeValue } from '../html/edits.js';
import type { Reference } from '../references/reference.js';
import type { AddedMarkup } from './added-markup.js';
import type { Mode } from './mode.js';
import type { Resolutions } from './resolution.js';

/** The CSS of a `<style>` or of a loaded stylesheet, while it is being rewritten. */
export interface SheetText {
  readonly sheet: Sheet;
  /** Of the HTML, or of the loaded file. */
  readonly edits: Edits;
  /** Where the CSS starts in their source. */
  readonly start: number;
  /** The `<style>` or `<link>` that it ends up in. */
  readonly element: Element;
}

export interface Embedded {
  readonly reference: Reference;
  readonly part: InlinePart;
}

/** Writes what single references were resolved to, and keeps account of the parts that this uses. */
export class UrlWriter {
  /** Only parts that something refers to end up here. */
  readonly parts = new Map<string, InlinePart>();
  /** By cid URL, the references that it was written for. */
  readonly uses = new Map<string, Reference[]>();
  /** The references that became a cid inside CSS, with no repair that makes them show. */
  readonly inCss: Reference[] = [];
  /** The URLs, as written, that a client no longer needs. */
  readonly replaced = new Set<string>();

  constructor(
    readonly resolutions: Resolutions,
    readonly mode: Mode,
    /** Mode `all` adds none. */
    readonly markup: AddedMarkup | undefined,
  ) {}

  typeOf(reference: Reference | undefined) {
    return reference && this.resolutions.get(reference)?.type;
  }

  /** The declarations among some references all of whose images are to be parts. */
  embeddedByDeclaration(
    references: readonly Reference[],
  ): { declaration: Declaration; embedded: Embedded[] }[] {
    const found = new Map<Declaration, Embedded[]>();
    for (const reference of references) {
      const { role, declaration } = reference;
      const resolution = this.resolutions.get(reference);
      if (role !== 'css' || !declaration || resolution?.type !== 'part') continue;
      const embedded = { reference, part: resolution.part };
      if (!found.get(declaration)?.push(embedded)) found.set(declaration, [embedded]);
    }
    return [...found]
      .filter(([{ urls }, embedded]) => urls.length === embedded.length)
      .map(([declaration, embedded]) => ({ declaration, embedded }));
  }

  /** The `cid:` URL of a part that is about to be written. */
  use(part: InlinePart, reference: Reference): string {
    const { url } = reference;
    const cidUrl = `cid:${part.cid}`;
    if (!this.uses.get(cidUrl)?.push(reference)) this.uses.set(cidUrl, [reference]);
    if (!this.parts.has(part.cid)) this.parts.set(part.cid, part);
    if (!url.startsWith('data:')) this.replaced.add(url);
    return cidUrl;
  }

  /** Changes a reference where it stands. */
  write(edits: Edits, reference: Reference): void {
    const resolution = this.resolutions.get(reference);
    const { role, attribute, extent } = reference;
    if (resolution?.type === 'part') {
      replaceUrl(edits, reference, this.use(resolution.part, reference));
      if ((role === 'css' || role === 'font') && !reference.element.outlookOnly) this.inCss.push(reference);
    } else if (resolution?.type === 'absolute') {
      replaceUrl(edits, reference, resolution.url);
    } else if (resolution?.type === 'remove') {
      if (extent) edits.replace(extent, role === 'css' ? 'none' : '');
      else if (attribute) edits.removeAttribute(attribute);
    }
  }
}

export function replaceUrl(edits: Edits, reference: Reference, url: string): void {
  const { quote, attribute } = reference;
  const text = quote === undefined ? url : cssSafe(url);
  const escaped = attribute ? escapeValue(text, attribute.quote) : text;
  edits.replace(reference, `${quote ?? ''}${escaped}${quote ?? ''}`);
}

export function cssSafe(url: string): string {
  return url.replace(/["'()\\\s]/g, (mark) => `%${mark.charCodeAt(0).toString(16).padStart(2, '0')}`);
}
