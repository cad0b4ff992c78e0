import type { InlinePart } from '../common/email.js';
import { addTo } from '../common/group.js';
import type { Rule, Sheet } from '../css/sheet.js';
import type { Declaration } from '../css/syntax.js';
import type { Element } from '../html/document.js';
import { type Edits, escapeValue } from '../html/edits.js';
import type { Reference } from '../references/reference.js';
import type { AddedMarkup } from './added-markup.js';
import type { Mode } from './plan.js';
import type { Reason, Resolutions } from './resolution.js';

/** In CSS that is being written out, it ends the `<style>` and starts another like it. It is no character (Unicode §23.7). */
export const NEW_BLOCK = '\ufdd0';

/** The CSS of a `<style>` or of a loaded stylesheet, while it is being rewritten. */
export interface SheetText {
  readonly sheet: Sheet;
  /** Of the HTML, or of the loaded file. */
  readonly edits: Edits;
  /** Where the CSS starts in their source. */
  readonly start: number;
  /** The `<style>` or `<link>` that it ends up in. */
  readonly element: Element;
  /** Makes CSS fit for that source. */
  escape(css: string): string;
}

export interface Embedded {
  readonly reference: Reference;
  readonly part: InlinePart;
}

/** A declaration in a rule, all of whose images are embedded. */
export interface RuleImage {
  readonly declaration: Declaration;
  readonly rule: Rule;
  readonly embedded: readonly Embedded[];
}

/** Writes what single references were resolved to, and keeps account of the parts that this uses. */
export class UrlWriter {
  /** Only parts that something refers to end up here. */
  readonly parts = new Map<string, InlinePart>();
  /** The references that were written as a cid, and its URL. */
  readonly used = new Map<Reference, string>();
  /** The references that a repair has taken out. */
  readonly dropped = new Set<Reference>();
  /** The references that became a cid inside CSS, with no repair that makes them show. */
  readonly inCss: Reference[] = [];

  constructor(
    private readonly byElement: ReadonlyMap<Element, readonly Reference[]>,
    readonly resolutions: Resolutions,
    readonly mode: Mode,
    /** There is none in mode `all`, nor once the budget for work is spent. */
    readonly markup?: AddedMarkup,
  ) {}

  typeOf(reference: Reference | undefined) {
    return reference && this.resolutions.get(reference)?.type;
  }

  /** Whether the image was had: it is embedded, or linked only for its weight. */
  isWeighed(reference: Reference): boolean {
    const resolution = this.resolutions.get(reference);
    return resolution?.type === 'part' || (resolution?.type === 'link' && resolution.weighed !== undefined);
  }

  /** Why a reference stays a link, if it does. */
  reasonFor(reference: Reference): Reason | undefined {
    const resolution = this.resolutions.get(reference);
    return resolution?.type === 'link' ? resolution.reason : undefined;
  }

  /** The URL of a reference that stays a link. */
  linkOf(reference: Reference): string {
    const resolution = this.resolutions.get(reference);
    return (resolution?.type === 'link' && resolution.url) || reference.url;
  }

  /** The cid that every reader gets in the `background=` that an element has. */
  cidInAttribute(element: Element): string | undefined {
    const reference = this.byElement.get(element)?.find(({ attribute }) => attribute?.name === 'background');
    const resolution = reference && !reference.attribute?.isConditional && this.resolutions.get(reference);
    return resolution && resolution.type === 'part' ? `cid:${resolution.part.cid}` : undefined;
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
      addTo(found, declaration, { reference, part: resolution.part });
    }
    return [...found]
      .filter(([{ urls }, embedded]) => urls.length === embedded.length)
      .map(([declaration, embedded]) => ({ declaration, embedded }));
  }

  /** The `cid:` URL of a part that is about to be written. */
  use(part: InlinePart, reference: Reference): string {
    const cidUrl = `cid:${part.cid}`;
    this.used.set(reference, cidUrl);
    if (!this.parts.has(part.cid)) this.parts.set(part.cid, part);
    return cidUrl;
  }

  drop(references: readonly Reference[]): readonly Reference[] {
    for (const reference of references) this.dropped.add(reference);
    return references;
  }

  /** Changes a reference where it stands. */
  write(edits: Edits, reference: Reference): void {
    const resolution = this.resolutions.get(reference);
    const { role, attribute, extent } = reference;
    if (resolution?.type === 'part') {
      replaceUrl(edits, reference, this.use(resolution.part, reference));
      if ((role === 'css' || role === 'font') && !reference.element.outlookOnly) this.inCss.push(reference);
    } else if (resolution?.type === 'link' && resolution.url) {
      writeLink(edits, reference, resolution.url);
    } else if (resolution?.type === 'remove') {
      if (extent) edits.replace(extent, role === 'css' ? 'none' : '');
      else if (attribute) edits.removeAttribute(attribute);
    }
  }
}

/** Where it can, this only adds a start, so that a template's tag in the rest stays as it is. */
function writeLink(edits: Edits, reference: Reference, url: string): void {
  const { start, end, url: written, target } = reference;
  const keepsRest = url.endsWith(written) && (target === 'placeholder' || written.startsWith('//'));
  const at = keepsRest ? edits.source.slice(start, end).indexOf(written.slice(0, 2)) : -1;
  if (at < 0) replaceUrl(edits, reference, url);
  else edits.insert(start + at, escapeFor(reference, url.slice(0, -written.length)));
}

export function replaceUrl(edits: Edits, reference: Reference, url: string): void {
  const { quote = '' } = reference;
  edits.replace(reference, quote + escapeFor(reference, url) + quote);
}

function escapeFor({ quote, attribute }: Reference, url: string): string {
  const text = quote === undefined ? url : cssSafe(url);
  return attribute ? escapeValue(text, attribute.quote) : text;
}

export function cssSafe(url: string): string {
  return url.replace(/["'()\\\s<>]/g, (mark) => `%${mark.charCodeAt(0).toString(16).padStart(2, '0')}`);
}
