import type { InlinePart } from '../common/email.js';
import type { Span } from '../html/document.js';
import type { Reference } from '../references/reference.js';

/** The edits that take an element's one background image out of its `style`, and keep the rest of its look. */
export type Extraction = readonly (Span & { readonly text: string })[];

export interface Sheet {
  readonly type: 'sheet';
  readonly css: string;
  readonly references: readonly Reference[];
  /** A sheet gets its cid only after its own references have theirs. */
  toPart(css: string): InlinePart;
}

/** What is to be written for a reference, now that loading is over. One with no resolution stays as it is. */
export type Resolution =
  | { readonly type: 'part'; readonly part: InlinePart; readonly extraction?: Extraction | undefined }
  | Sheet
  /** It stays remote, but was written relative to a base that the message will not have. */
  | { readonly type: 'absolute'; readonly url: string }
  | { readonly type: 'remove' };

export type Resolutions = ReadonlyMap<Reference, Resolution>;
