import type { Element } from '../html/document.js';
import type { Edits } from '../html/edits.js';

/** The CSS of a `<style>` or of a loaded stylesheet, while it is being rewritten. */
export interface SheetText {
  readonly css: string;
  /** Of the HTML, or of the loaded file. */
  readonly edits: Edits;
  /** Where the CSS starts in their source. */
  readonly start: number;
  /** The `<style>` or `<link>` that it ends up in. */
  readonly element: Element;
  /** The heads of the at-rules that the conditions of its imports put around it. */
  readonly atRules: readonly string[];
}
