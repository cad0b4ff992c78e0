import type { Warning } from '@mailinlay/core';
import { printable } from './printable.js';
import type { Part } from './read/part.js';

/** `url`, `line` and `column` give the reference that it is about, in the decoded text of its part. */
export interface Problem extends Warning {
  /** An error keeps an image from showing, or loses content. */
  readonly severity: 'error' | 'warning';
  /** The path in the tree: `1` is the root, and `1.2` its second child. */
  readonly part: string;
}

export function problem(severity: Problem['severity'], part: Part, code: string, message: string): Problem {
  return { code, severity, message, part: part.path };
}

/** What to call a part in a sentence. */
export function nameOf({ filename, cid, contentType }: Part): string {
  const name = filename ?? cid;
  return name ? `"${printable(name)}"` : `the ${printable(contentType)} part`;
}
