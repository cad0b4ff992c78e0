import type { InlinePart } from '../email.js';
import { isRemote } from '../load/source.js';
import type { Mode } from '../options.js';
import {
  type Attribute,
  attributeOf,
  attributeValue,
  type Document,
  type Element,
  keywords,
} from '../scan/document.js';
import { isLoadable, type Reference } from '../scan/references.js';
import { takesBackground } from './background.js';
import { Edits, escapeValue } from './edits.js';
import type { Resolutions } from './resolution.js';
import { inlineImport, styleElement } from './stylesheet.js';

export interface Rewritten {
  readonly html: string;
  /** Those that the HTML now uses, and no others. */
  readonly parts: InlinePart[];
  /** The references that became a cid inside CSS. */
  readonly inCss: readonly Reference[];
}

/** Edits the HTML so that each reference says what it was resolved to. */
export class Rewriter {
  readonly #parts = new Map<string, InlinePart>();
  readonly #inCss: Reference[] = [];
  readonly #embeddedUrls = new Set<string>();

  constructor(
    private readonly resolutions: Resolutions,
    private readonly mode: Mode,
  ) {}

  rewrite({ html, elements }: Document, byElement: ReadonlyMap<Element, readonly Reference[]>): Rewritten {
    const edits = new Edits(html);
    for (const [element, references] of byElement) {
      const own = references.filter(({ sheet }) => !sheet);
      if (element.name === 'style')
        this.#stylesheet(
          edits,
          own.filter(({ attribute }) => !attribute),
        );
      else this.#element(edits, element, own);
    }
    for (const [element, references] of byElement) {
      const isStale = ({ role, url }: Reference) =>
        role === 'preload' &&
        (this.#embeddedUrls.has(url) || (this.mode === 'self-contained' && isRemote(url)));
      if (references.some(isStale)) edits.remove(element);
    }
    for (const element of elements) {
      const marker = attributeOf(element, 'data-embed');
      if (marker && /^(?:true|false)$/.test(keywords(element, 'data-embed').join()))
        edits.removeAttribute(marker);
      if (element.name === 'meta') declareUtf8(edits, element);
    }
    return { html: edits.toString(), parts: [...this.#parts.values()], inCss: this.#inCss };
  }

  #element(edits: Edits, element: Element, references: readonly Reference[]): void {
    const typeOf = (reference: Reference | undefined) => reference && this.resolutions.get(reference)?.type;
    const isCandidate = ({ role }: Reference) => role === 'srcset' || role === 'source';
    const candidates = references.filter(isCandidate);
    const main = references.find(({ role, attribute }) => role === 'stylesheet' || attribute?.name === 'src');
    const isEmptied =
      candidates.length > 0 &&
      !main?.url &&
      candidates.every((each) => typeOf(each) !== 'part') &&
      candidates.some((each) => typeOf(each) === 'remove');
    if (/^(?:img|link|source|input)$/.test(element.name) && (typeOf(main) === 'remove' || isEmptied)) {
      edits.remove(element);
      return;
    }
    const moved = this.#moveBackground(edits, element, references);
    for (const reference of references) {
      if (
        moved &&
        (reference.role === 'css' || (reference.attribute?.name === 'background' && takesBackground(element)))
      )
        continue;
      if (this.mode === 'all' || !isCandidate(reference)) this.#reference(edits, reference);
    }
    if (this.mode !== 'all' && candidates[0]?.attribute)
      this.#collapse(edits, candidates[0].attribute, candidates, main);
  }

  /** Thunderbird shows a cid in `background=`, but not in CSS, and the CSS would win. */
  #moveBackground(edits: Edits, element: Element, references: readonly Reference[]): boolean {
    const reference = references.find(({ role }) => role === 'css');
    const resolution = reference && this.resolutions.get(reference);
    if (!reference || resolution?.type !== 'part' || !resolution.extraction) return false;
    for (const edit of resolution.extraction) edits.replace(edit, edit.text);
    if (takesBackground(element))
      setAttribute(edits, element, 'background', this.#use(resolution.part, reference));
    return true;
  }

  /** In Thunderbird, a cid with a descriptor breaks the image even beside a good `src`. */
  #collapse(
    edits: Edits,
    srcset: Attribute,
    candidates: readonly Reference[],
    src: Reference | undefined,
  ): void {
    for (const candidate of candidates) {
      const resolution = this.resolutions.get(candidate);
      if (resolution?.type !== 'part') continue;
      const cid = this.#use(resolution.part, candidate);
      for (const { url } of candidates) this.#embeddedUrls.add(url);
      if (candidate.role === 'source') edits.setValue(srcset, cid);
      else {
        edits.removeAttribute(srcset);
        setAttribute(edits, candidate.element, 'src', cid);
      }
      return;
    }
    // A local candidate cannot work for the reader, and would be chosen over the src.
    const isUnwanted = candidates.some(
      (each) => isLoadable(each) && (!isRemote(each.url) || this.mode === 'self-contained'),
    );
    if (src?.url && (this.resolutions.get(src)?.type === 'part' || isUnwanted)) {
      edits.removeAttribute(srcset);
      for (const { url } of candidates) this.#embeddedUrls.add(url);
    } else for (const candidate of candidates) this.#reference(edits, candidate);
  }

  #reference(edits: Edits, reference: Reference): void {
    const resolution = this.resolutions.get(reference);
    const { role, attribute, extent, element } = reference;
    if (resolution?.type === 'part') {
      writeUrl(edits, reference, this.#use(resolution.part, reference));
      if (role === 'css' || role === 'font') this.#inCss.push(reference);
    } else if (resolution?.type === 'absolute') writeUrl(edits, reference, resolution.url);
    else if (resolution?.type === 'remove') {
      if (extent) edits.replace(extent, role === 'css' ? 'none' : '');
      else if (attribute) edits.removeAttribute(attribute);
    } else if (resolution?.type === 'sheet') {
      const css = this.#sheetText(resolution);
      if (this.mode === 'all')
        writeUrl(edits, reference, this.#use(resolution.toPart(css.imports + css.rules), reference));
      else edits.replace(element, styleElement(css.imports + css.rules, element));
    }
  }

  #sheetText({ css, references }: { css: string; references: readonly Reference[] }): {
    imports: string;
    rules: string;
  } {
    const edits = new Edits(css);
    const imports = this.#stylesheet(edits, references, true);
    return { imports, rules: edits.toString() };
  }

  /**
   * Rewrites the references of a `<style>` or a loaded sheet. An `@import` counts only before all rules,
   * so those that stay are moved ahead of those that are written out. A loaded sheet hands them up.
   */
  #stylesheet(edits: Edits, references: readonly Reference[], isLoaded = false): string {
    let imports = '';
    let firstInlined: number | undefined;
    const removedFonts = new Set(
      references
        .filter((each) => each.role === 'font' && this.resolutions.get(each)?.type === 'remove')
        .map(({ extent }) => extent),
    );
    for (const reference of references) {
      const { role, extent, element, conditions = '' } = reference;
      const resolution = this.resolutions.get(reference);
      const isMovable = role === 'stylesheet' && extent !== undefined && this.mode !== 'all';
      if (role === 'font' && extent && removedFonts.has(extent)) edits.remove(extent);
      else if (isMovable && resolution?.type === 'sheet') {
        const css = this.#sheetText(resolution);
        imports += css.imports;
        firstInlined ??= extent.start;
        edits.replace(extent, inlineImport(css.rules, conditions, element));
      } else if (isMovable && resolution?.type !== 'remove' && (isLoaded || firstInlined !== undefined)) {
        const url =
          resolution?.type === 'absolute'
            ? `@import url("${cssSafe(resolution.url)}") ${conditions}`
            : edits.source.slice(extent.start, extent.end);
        imports += `${url.replace(/;$/, '').trimEnd()};\n`;
        edits.remove(extent);
      } else this.#reference(edits, reference);
    }
    const element = references[0]?.element;
    if (!isLoaded && element && firstInlined !== undefined)
      edits.insert(firstInlined, inlineImport(imports, '', element));
    return imports;
  }

  #use(part: InlinePart, { url }: Reference): string {
    if (!this.#parts.has(part.cid)) this.#parts.set(part.cid, part);
    if (!url.startsWith('data:')) this.#embeddedUrls.add(url);
    return `cid:${part.cid}`;
  }
}

function cssSafe(url: string): string {
  return url.replace(
    /["'()\\\s]/g,
    (character) => `%${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

function writeUrl(edits: Edits, reference: Reference, url: string): void {
  const { quote, attribute } = reference;
  const text = quote === undefined ? url : cssSafe(url);
  edits.replace(
    reference,
    `${quote ?? ''}${attribute ? escapeValue(text, attribute.quote) : text}${quote ?? ''}`,
  );
}

function setAttribute(edits: Edits, element: Element, name: string, value: string): void {
  const attribute = attributeOf(element, name);
  if (attribute) edits.setValue(attribute, value);
  else edits.addAttribute(element, name, value);
}

/** The message is always UTF-8, and some clients believe the `meta` over the header. */
function declareUtf8(edits: Edits, meta: Element): void {
  const charset = attributeOf(meta, 'charset');
  if (charset && !/^\s*utf-?8\s*$/i.test(charset.raw) && /^[\w\s.:-]+$/.test(charset.raw))
    edits.setValue(charset, 'utf-8');
  const content =
    attributeValue(meta, 'http-equiv')?.toLowerCase() === 'content-type'
      ? attributeOf(meta, 'content')
      : undefined;
  const [, before = '', label] =
    /^(.*?charset\s*=\s*["']?)([\w.:-]+)/is.exec(content?.raw.slice(0, 200) ?? '') ?? [];
  if (!content || !label || /^utf-?8$/i.test(label)) return;
  const start = content.valueStart + before.length;
  edits.replace({ start, end: start + label.length }, 'utf-8');
}
