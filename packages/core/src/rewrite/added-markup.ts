import { createHash } from 'node:crypto';
import type { Selector } from '../css/selector.js';
import { attributeOf, type Document, type Element } from '../html/document.js';
import { type Edits, escapeValue } from '../html/edits.js';
import { Places } from './places.js';
import { branchFinder } from './template.js';
import { hostFinder } from './variable-hosts.js';

/** Begins each id, attribute and CSS variable that is added. */
export const PREFIX = 'mailinlay';

/** A name that depends only on the text. It has no digits, since Roundcube drops a CSS variable with one. */
export function nameFor(text: string): string {
  const hash = createHash('sha256').update(text).digest().subarray(0, 8);
  return `${PREFIX}-${String.fromCharCode(...hash.map((byte) => 97 + (byte % 16)))}`;
}

/** Collects the hidden images, rules and declarations that the repairs ask for, and writes each once. */
export class AddedMarkup {
  /** By cid, the offsets at which its hidden `img` goes. */
  readonly #images = new Map<string, Set<number>>();
  /** By media query. */
  readonly #rules = new Map<string, Set<string>>();
  readonly #fontFaces = new Set<string>();
  readonly #declarations = new Map<Element, Set<string>>();
  #layout: { places: Places; home: number | undefined } | undefined;
  #hostsFor: ReturnType<typeof hostFinder> | undefined;
  #isInBranch: ((offset: number) => boolean) | undefined;

  constructor(
    private readonly document: Document,
    readonly edits: Edits,
    private readonly sheets: () => string[],
  ) {}

  /** Without a place for it, no repair that needs markup can be made. */
  get hasPlace(): boolean {
    return this.#found.home !== undefined;
  }

  /** The elements on which a variable must be declared to reach all that a rule styles, if there are such. */
  hostsFor(selectors: readonly Selector[]): readonly Element[] | undefined {
    this.#hostsFor ??= hostFinder(this.document, this.#found.places.topLevel);
    return this.#hostsFor(selectors);
  }

  isInBranch(offset: number): boolean {
    this.#isInBranch ??= branchFinder(this.document.html);
    return this.#isInBranch(offset);
  }

  /** Gives the id of a hidden `img`. If a template may drop its user, it goes too, and so does the part. */
  hiddenImage(cidUrl: string, user?: Element): string {
    const { places, home } = this.#found;
    const at = (user && this.isInBranch(user.start) ? places.beside(user) : undefined) ?? home;
    if (at !== undefined) add(this.#images, cidUrl, at);
    return nameFor(cidUrl);
  }

  rule(css: string, media = ''): void {
    add(this.#rules, media, css);
  }

  fontFace(css: string): void {
    this.#fontFaces.add(css);
  }

  /** It goes first in the element's `style`, where it cannot land inside a template's condition. */
  declare(element: Element, declaration: string): void {
    add(this.#declarations, element, declaration);
  }

  write(): void {
    for (const [element, declarations] of this.#declarations) {
      const css = [...declarations].join(';');
      const style = attributeOf(element, 'style');
      if (style?.raw) this.edits.insert(style.valueStart, escapeValue(`${css};`, style.quote));
      else this.edits.setAttribute(element, 'style', css);
    }
    const home =
      this.#images.size + this.#rules.size + this.#fontFaces.size > 0 ? this.#found.home : undefined;
    if (home === undefined) return;
    const pieces = new Map<number, Set<string>>();
    for (const [cidUrl, offsets] of this.#images)
      for (const at of offsets.has(home) ? [home] : offsets) add(pieces, at, imageTag(cidUrl));
    // Blocks of their own, since Gmail is reported to drop a block that it cannot parse.
    for (const [media, rules] of this.#rules) add(pieces, home, styleBlock(media, [...rules].join('')));
    if (this.#fontFaces.size > 0) add(pieces, home, styleBlock('', [...this.#fontFaces].join('')));
    // Outlook for Windows is reported to show an image whatever its `display`.
    for (const [at, tags] of pieces)
      this.edits.insert(at, `<!--[if !mso]><!-->${[...tags].join('')}<!--<![endif]-->`);
  }

  /** Most mail needs no markup, so nothing is worked out before the first request. */
  get #found() {
    if (!this.#layout) {
      const places = new Places(this.document, this.sheets());
      this.#layout = { places, home: places.anywhere() };
    }
    return this.#layout;
  }
}

function add<Key, Value>(sets: Map<Key, Set<Value>>, key: Key, value: Value): void {
  sets.set(key, (sets.get(key) ?? new Set<Value>()).add(value));
}

function imageTag(cidUrl: string): string {
  return `<img id="${nameFor(cidUrl)}" src="${cidUrl}" alt="" width="0" height="0" style="display:none!important">`;
}

function styleBlock(media: string, css: string): string {
  return `<style${media && ` media="${escapeValue(media, '"')}"`}>${css}</style>`;
}
