import { type Selector, selectorsOf } from './selector.js';
import { type Statement, statements } from './statements.js';

const MAX_SELECTOR_LENGTH = 4096;
const MAX_AT_RULES = 4;

export interface Stylesheet {
  readonly css: string;
  /** It applies only to some media or clients. */
  readonly isConditional?: boolean;
  /** Of a `<style>`, where its CSS starts in the HTML. */
  readonly start?: number;
}

/** A selector list and the declarations under it. */
export class StyleRule {
  readonly statements: Statement[] = [];
  #selectors: readonly Selector[] | undefined;

  constructor(
    readonly sheet: Stylesheet,
    readonly selectorText: string,
    /** It is under a media query or the like, or we cannot tell what it selects. */
    readonly isConditional: boolean,
    /** The heads of the innermost at-rules around it, such as `@media print`. */
    readonly atRules: readonly string[],
  ) {}

  /** Read on first need. A browser drops a rule whose selector is malformed. */
  get selectors(): readonly Selector[] {
    try {
      this.#selectors ??= selectorsOf(this.selectorText);
    } catch {
      this.#selectors = [];
    }
    return this.#selectors;
  }
}

/** The rules of a stylesheet that have declarations, in source order. */
export function* styleRules(sheet: Stylesheet): Generator<StyleRule> {
  const { css, isConditional = false } = sheet;
  const open: StyleRule[] = [];
  for (const statement of statements(css)) {
    const { text, terminator } = statement;
    const outer = open[open.length - 1];
    if (terminator === '{') {
      const selector = selectorOf(text, outer?.selectorText ?? '');
      const isTooLong = selector.length > MAX_SELECTOR_LENGTH;
      const around = outer?.atRules ?? [];
      const atRules = text.startsWith('@') ? [...around, text].slice(-MAX_AT_RULES) : around;
      open.push(
        new StyleRule(
          sheet,
          isTooLong ? '*' : selector,
          isConditional || isTooLong || outer !== undefined,
          atRules,
        ),
      );
    } else if (text && outer?.selectorText) outer.statements.push(statement);
    if (terminator === '}' && open.pop() && outer?.statements.length) yield outer;
  }
  // The end of the CSS closes its blocks.
  yield* open.filter(({ statements }) => statements.length > 0);
}

/** CSS Nesting 1 §2: an at-rule inside a rule belongs to that rule's selector, and `&` stands for it. */
function selectorOf(head: string, outer: string): string {
  if (head.startsWith('@')) return outer;
  if (!outer || head.length > MAX_SELECTOR_LENGTH) return head;
  return head.includes('&') ? head.split('&', 16).join(`:is(${outer})`) : `:is(${outer}) ${head}`;
}
