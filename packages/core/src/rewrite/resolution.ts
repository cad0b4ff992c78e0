import type { InlinePart } from '../common/email.js';
import type { Sheet } from '../css/sheet.js';
import type { Asset, AssetInfo } from '../load/asset.js';
import type { Reference } from '../references/reference.js';

/** Why a reference was not embedded. A failure gives its code instead. */
export type Reason =
  | 'hosted'
  | 'mode'
  | 'not-allowed'
  | 'opted-out'
  | 'over-budget'
  | 'tracking-pixel'
  | 'svg'
  | 'font'
  | 'srcset'
  | 'unused'
  | 'placeholder'
  | Uppercase<string>;

/** An inline `<svg>`, and the `img` that takes its place. */
export interface Drawing {
  readonly svg: Reference;
  readonly image: string;
  readonly source: Asset;
  readonly part: InlinePart;
}

export interface Part {
  readonly type: 'part';
  readonly part: InlinePart;
  /** As it was before `transform`. */
  readonly source: Asset;
  readonly isRemote: boolean;
}

export interface LoadedSheet {
  readonly type: 'sheet';
  readonly sheet: Sheet;
  readonly references: readonly Reference[];
  readonly source: Asset;
  readonly isRemote: boolean;
  /** A sheet gets its cid only after its own references have theirs. */
  toPart(css: string): InlinePart;
}

/** An image before and after `transform`. */
export interface Weighed {
  readonly source: AssetInfo;
  readonly sent: AssetInfo;
}

interface Link {
  readonly type: 'link';
  readonly reason: Reason;
  /** What to write, if the URL as it stands would not work from an inbox. */
  readonly url?: string | undefined;
  /** Of one that is over the budget. */
  readonly weighed?: Weighed | undefined;
}

/** What is to be written for a reference, now that loading is over. One with no resolution stays as it is. */
export type Resolution = Part | LoadedSheet | Link | { readonly type: 'remove'; readonly reason: Reason };

export type Resolutions = ReadonlyMap<Reference, Resolution>;
