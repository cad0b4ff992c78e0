import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { STEPS } from '../common/work-budget.js';
import type { Styles } from '../css/styles.js';
import { attributeOf, type Element } from '../html/document.js';
import { type Edits, escapeValue } from '../html/edits.js';
import { mayGainNames } from '../references/unused-css.js';
import { Places } from './places.js';
import type { Resolutions } from './resolution.js';

/** Begins each id, attribute and CSS variable that is added. */
export const PREFIX = 'mailinlay';

const names = new LRUCache<string, string>({
  max: 256,
  memoMethod(text) {
    const hash = createHash('sha256').update(text).digest().subarray(0, 8);
    return `${PREFIX}-${String.fromCharCode(...hash.map((byte) => 97 + (byte % 16)))}`;
  },
});

/** A name that depends only on the text. It has no digits, since Roundcube drops a CSS variable with one. */
export function nameFor(text: string): string {
  return names.memo(text);
}

/** Collects the hidden images, rules and declarations that the repairs ask for, and writes each once. */
export class AddedMarkup {
  /** By cid, the offsets at which its hidden `img` goes. */
  readonly #images = new Map<string, Set<number>>();
  /** By media query. */
  readonly #rules = new Map<string, Set<string>>();
  readonly #fontFaces = new Set<string>();
  readonly #declarations = new Map<Element, Set<string>>();
  #places: Places | undefined;
  #mayGainNames: boolean | undefined;
  #hasRuleImages: boolean | undefined;

  constructor(
    readonly styles: Styles,
    readonly edits: Edits,
  ) {}

  /** Most mail needs no markup, so these are worked out on the first request. */
  get places(): Places {
    this.#places ??= new Places(this.styles);
    return this.#places;
  }

  /** Whether a template may yet give an element a class, or bring in more of them. */
  get mayGainNames(): boolean {
    this.#mayGainNames ??= mayGainNames(this.styles.document);
    return this.#mayGainNames;
  }

  /** Unless a rule's image is embedded, no rule moves to an element, and the cascade need not be read. */
  hasRuleImages(resolutions: Resolutions): boolean {
    this.#hasRuleImages ??= [...resolutions].some(([{ rule }, { type }]) => rule && type === 'part');
    return this.#hasRuleImages;
  }

  /** Without a place for it, no repair that needs markup can be made. */
  get hasPlace(): boolean {
    return this.places.home !== undefined;
  }

  /** Gives the id of a hidden `img`. If a template may drop its user, it goes too, and so does the part. */
  hiddenImage(cidUrl: string, user?: Element): string {
    const isInBranch = user && this.styles.document.template.isInBranch(user.start);
    const at = (isInBranch ? this.places.beside(user) : undefined) ?? this.places.home;
    if (at !== undefined) add(this.#images, cidUrl, at);
    return nameFor(cidUrl);
  }

  rule(css: string, media = ''): void {
    if (!this.#rules.get(media)?.has(css)) add(this.#rules, media, this.paidFor(css));
  }

  fontFace(css: string): void {
    this.#fontFaces.add(css);
  }

  /** The one way to add to an element's `style`. It goes first there, outside any condition of a template. */
  declare(element: Element, declaration: string): void {
    add(this.#declarations, element, this.paidFor(declaration));
  }

  /** Charges text that copies the author's, and so may be many times as long as that. */
  paidFor(text: string): string {
    this.styles.budget.spend(STEPS.character * text.length);
    return text;
  }

  write(): void {
    for (const [element, declarations] of this.#declarations) {
      const css = [...declarations].join(';');
      const style = attributeOf(element, 'style');
      if (style?.raw) this.edits.insert(style.valueStart, escapeValue(`${css};`, style.quote));
      else this.edits.setAttribute(element, 'style', css);
    }
    const home =
      this.#images.size + this.#rules.size + this.#fontFaces.size > 0 ? this.places.home : undefined;
    if (home === undefined) return;
    const pieces = new Map<number, Set<string>>();
    for (const [cidUrl, offsets] of this.#images)
      for (const at of offsets.has(home) ? [home] : offsets) add(pieces, at, imageTag(cidUrl));
    // Blocks of their own, since Gmail is reported to drop a block that it cannot parse.
    for (const [media, rules] of this.#rules)
      add(pieces, home, `${styleTag(media)}${[...rules].join('')}</style>`);
    if (this.#fontFaces.size > 0) add(pieces, home, `<style>${[...this.#fontFaces].join('')}</style>`);
    // Outlook for Windows is reported to show an image whatever its `display`.
    for (const [at, tags] of pieces)
      this.edits.insert(at, `<!--[if !mso]><!-->${[...tags].join('')}<!--<![endif]-->`);
  }
}

function add<Key, Value>(sets: Map<Key, Set<Value>>, key: Key, value: Value): void {
  sets.set(key, (sets.get(key) ?? new Set<Value>()).add(value));
}

function imageTag(cidUrl: string): string {
  return `<img id="${nameFor(cidUrl)}" src="${cidUrl}" alt="" width="0" height="0" style="display:none!important">`;
}

export function styleTag(media: string | undefined): string {
  return media ? `<style media="${escapeValue(media, '"')}">` : '<style>';
}
