import type { InlinePart } from '../common/email.js';
import { type Edits, escapeValue } from '../html/edits.js';
import type { Reference } from '../references/reference.js';
import type { Mode } from './mode.js';
import type { Resolutions } from './resolution.js';

/** Writes what single references were resolved to, and keeps account of the parts that this uses. */
export class UrlWriter {
  /** Only parts that something refers to end up here. */
  readonly parts = new Map<string, InlinePart>();
  /** The references that became a cid inside CSS. */
  readonly inCss: Reference[] = [];
  /** The URLs, as written, that a client no longer needs. */
  readonly replaced = new Set<string>();

  constructor(
    readonly resolutions: Resolutions,
    readonly mode: Mode,
  ) {}

  typeOf(reference: Reference | undefined) {
    return reference && this.resolutions.get(reference)?.type;
  }

  /** The `cid:` URL of a part that is about to be written. */
  use(part: InlinePart, { url }: Reference): string {
    if (!this.parts.has(part.cid)) this.parts.set(part.cid, part);
    if (!url.startsWith('data:')) this.replaced.add(url);
    return `cid:${part.cid}`;
  }

  /** Changes a reference where it stands. */
  write(edits: Edits, reference: Reference): void {
    const resolution = this.resolutions.get(reference);
    const { role, attribute, extent } = reference;
    if (resolution?.type === 'part') {
      replaceUrl(edits, reference, this.use(resolution.part, reference));
      if (role === 'css' || role === 'font') this.inCss.push(reference);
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
