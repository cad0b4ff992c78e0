import type { InlinePart } from '../common/email.js';
import type { Sheet } from '../css/sheet.js';
import type { Element, Span } from '../html/document.js';
import type { Asset } from '../load/asset.js';
import type { Reference } from '../references/reference.js';

export interface Replacement extends Span {
  readonly text: string;
}

/** How a background image leaves the CSS, with the rest of the look kept. */
export interface Extraction {
  /** For the `style` or the sheet that holds it. */
  readonly edits: readonly Replacement[];
  /** Those that get it as `background=`. None for a `div` whose table shows it. */
  readonly cells: readonly Element[];
}

/** An inline `<svg>`, and the `img` that takes its place. */
export interface Drawing {
  readonly svg: Reference;
  readonly image: string;
  readonly source: Asset;
  readonly part: InlinePart;
}

export interface LoadedSheet {
  readonly type: 'sheet';
  readonly sheet: Sheet;
  readonly references: readonly Reference[];
  /** A sheet gets its cid only after its own references have theirs. */
  toPart(css: string): InlinePart;
}

/** What is to be written for a reference, now that loading is over. One with no resolution stays as it is. */
export type Resolution =
  | { readonly type: 'part'; readonly part: InlinePart; readonly extraction?: Extraction | undefined }
  | LoadedSheet
  /** It stays remote, but was written relative to a base that the message will not have. */
  | { readonly type: 'absolute'; readonly url: string }
  | { readonly type: 'remove' };

export type Resolutions = ReadonlyMap<Reference, Resolution>;
