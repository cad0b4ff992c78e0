import { STEPS, type WorkBudget } from '../common/work-budget.js';
import type { Span } from '../html/document.js';
import { Template } from '../template/tags.js';
import { type Selector, selectorsOf } from './selector.js';
import {
  type CssUrl,
  type Declaration,
  hasTag,
  readStatements,
  type Statement,
  withoutComments,
} from './syntax.js';

/** When a rule holds, from the surest down. `OnWideScreen` is `@media screen`, or a `min-width` that a desktop meets. */
export const Holds = { Always: 0, OnWideScreen: 1, Sometimes: 2 } as const;
export type Holds = (typeof Holds)[keyof typeof Holds];

export function leastSure(a: Holds, b: Holds): Holds {
  return a > b ? a : b;
}

/** Of a mobile and a desktop variant, we take the one for a window this wide. */
const WIDE_SCREEN = 1000;
/** No real CSS nests its at-rules deeper. Those around the innermost are forgotten. */
export const MAX_AT_RULES = 8;
const MAX_HEAD = 1000;
const IMPORT_CONDITIONS =
  /^(layer(?:\([^()]*\))?(?![\w-]))?\s*(supports\((?:[^()]|\([^()]*\))*\))?\s*(.*)$/is;

/** The rules of one `<style>` or file. Offsets are in its own text. */
export class Sheet {
  /** In source order. */
  readonly statements: (Rule | Declaration<Rule>)[] = [];
  readonly template: Template;
  /** How many blocks are still open at its end. */
  readonly unclosed: number;

  /** `importedBy` gives it the layer and the conditions of that `@import`. */
  constructor(
    readonly css: string,
    readonly budget: WorkBudget,
    readonly importedBy?: Rule,
  ) {
    this.template = new Template(css);
    const open: Rule[] = [];
    let followsStray = false;
    readStatements<Rule>(this.template, budget, (statement) => {
      const { start, end, terminator, urls } = statement;
      const parent = open[open.length - 1];
      const isAtRule = css[start] === '@';
      // A brace after a URL is a placeholder such as {colour}, and the URL is still a reference.
      if (end > start && !isAtRule && (terminator !== '{' || urls.length > 0)) {
        this.statements.push(statement);
        statement.rule = parent;
        parent?.declarations.push(statement);
      }
      if (terminator === '{' || isAtRule) {
        budget.spendOnReading(STEPS.statement);
        const rule = new Rule(this, statement, parent);
        this.statements.push(rule);
        if (terminator === '{') open.push(rule);
        // A browser takes a stray ";" or "}" for the start of the next rule, and drops that.
        if (followsStray) rule.holds = Holds.Sometimes;
      }
      followsStray = !parent && terminator !== '{' && !isAtRule && !hasTag(statement.text);
      if (terminator === '}' && parent) (open.pop() as Rule).end = end + 1;
    });
    this.unclosed = open.length;
  }

  *rules(): Generator<Rule> {
    for (const statement of this.statements) if (statement instanceof Rule) yield statement;
  }
}

let anonymousLayers = 0;

/** A style rule or an at-rule. Its span runs to its closing brace or semicolon. */
export class Rule implements Span {
  readonly start: number;
  end: number;
  /** What stands before its block. */
  readonly head: string;
  /** Such as `media`. Empty for a style rule. */
  readonly atName: string;
  /** Of an `@import`. */
  readonly urls: readonly CssUrl[];
  readonly declarations: Declaration[] = [];
  /** The heads of the at-rules that its content is under, outermost first. */
  readonly atRules: readonly string[];
  holds: Holds;
  /** The dotted name of the cascade layer that its content is in, or ''. */
  readonly layer: string;
  /** The rule whose selectors its declarations are for: itself, or the one that an at-rule is nested in. */
  readonly styleRule: Rule | undefined;
  /** The `@font-face`, `@keyframes` or the like that it is, or is in. */
  readonly definition: Rule | undefined;
  #selectors: readonly Selector[] | undefined;

  constructor(
    readonly sheet: Sheet,
    { start, end, text, terminator, urls }: Statement,
    readonly parent: Rule | undefined,
  ) {
    const outer = parent ?? sheet.importedBy;
    this.start = start;
    this.end = terminator === '{' ? sheet.css.length : terminator === ';' ? end + 1 : end;
    this.head = withoutComments(text).trimEnd();
    const isAtRule = text[0] === '@';
    this.atName = (isAtRule && /[\w-]+/.exec(text)?.[0].toLowerCase()) || '';
    this.urls = this.atName === 'import' && terminator !== '{' ? urls : [];
    const isDefinition =
      isAtRule && /^(?:font-|counter-|page|property|(?:-\w+-)?keyframes)/.test(this.atName);
    this.definition = parent?.definition ?? (isDefinition ? this : undefined);
    this.styleRule = this.definition ? undefined : isAtRule ? parent?.styleRule : this;

    this.atRules = outer?.atRules ?? [];
    this.holds = outer?.holds ?? Holds.Always;
    this.layer = outer?.layer ?? '';
    const isGroup = isAtRule && terminator === '{' && !isDefinition;
    const conditions = this.urls[0] ? text.slice(this.urls[0].token.end - start) : '';
    for (const head of isGroup ? [this.head] : atRulesOfImport(conditions)) {
      this.atRules = [...this.atRules, head].slice(-MAX_AT_RULES);
      const layer = /^@layer\b\s*(.*)/is.exec(head.slice(0, MAX_HEAD))?.[1];
      if (layer === undefined) this.holds = leastSure(this.holds, whenMet(head));
      else this.layer = `${this.layer}.${layer.trim() || anonymousLayers++}`.slice(0, MAX_HEAD);
    }
  }

  /** The layers that it opens, or lists as `@layer a, b;` does. */
  get layersNamed(): string[] {
    const isList = this.atName === 'layer' && this.sheet.css[this.end - 1] === ';';
    const listed = isList && this.head.slice('@layer'.length, MAX_HEAD).match(/[^\s,]+/g);
    return listed ? listed.map((name) => `${this.layer}.${name}`) : [this.layer];
  }

  /** Read on first need. Empty if one is malformed, since a browser then drops the rule. */
  get selectors(): readonly Selector[] {
    if (this.styleRule !== this) return this.styleRule?.selectors ?? [];
    if (!this.#selectors) {
      this.sheet.budget.spend(4 * this.head.length);
      this.#selectors = this.#readSelectors();
    }
    return this.#selectors;
  }

  /** CSS Nesting 1 §2: `&` stands for the selectors of the rule around it, and is implied at the start. */
  #readSelectors(): readonly Selector[] {
    const outer = this.parent?.styleRule;
    if (!outer) return selectorsOf(this.head);
    if (outer.#nesting() >= MAX_AT_RULES) return [];
    const around = `:is(${outer.selectors.map(({ text }) => text).join(',')})`;
    const own = selectorsOf(this.head.replace(/("[^"]*"|'[^']*')|&/g, (_, string) => string ?? ':scope'));
    const list = own.map(({ text }) => (text.includes(':scope') ? text : `:scope ${text}`)).join(',');
    const pieces = list.split(':scope');
    this.sheet.budget.spend(4 * pieces.length * around.length);
    return selectorsOf(pieces.join(around));
  }

  #nesting(depth = 0): number {
    const outer = this.parent?.styleRule;
    return outer && depth < MAX_AT_RULES ? outer.#nesting(depth + 1) : depth;
  }
}

/** CSS Cascade 5 §2: an import may name a layer, a feature and a medium. Gives the at-rules that say the same. */
export function atRulesOfImport(conditions: string): string[] {
  if (!conditions) return [];
  const [, layer, supports, media] = IMPORT_CONDITIONS.exec(conditions.trim().slice(0, MAX_HEAD)) ?? [];
  return [
    media && `@media ${media}`,
    supports && `@supports ${supports.slice('supports'.length)}`,
    layer && `@layer ${layer.slice('layer('.length, -1)}`,
  ].flatMap((head) => head || []);
}

/** Any condition but the medium and the width picks out a client or a theme, which we cannot know. */
export function whenMet(atRule: string): Holds {
  const queries = /^@media\b(.*)/s.exec(atRule.slice(0, MAX_HEAD).toLowerCase())?.[1]?.split(',');
  const isMet = (query: string) =>
    query
      .trim()
      .replace(/^only\s+/, '')
      .split(/\s+and\b\s*/)
      .every(isMetOnWideScreen);
  return queries?.some(isMet) ? Holds.OnWideScreen : Holds.Sometimes;
}

function isMetOnWideScreen(condition: string): boolean {
  const width = /^\(\s*(?:(min|max)-(?:device-)?width\s*:|width\s*([<>])=?)\s*([\d.]+)(px|r?em|)\s*\)$/.exec(
    condition,
  );
  if (!width) return /^(?:screen|all|not print|)$/.test(condition);
  const [, bound, sign, number, unit] = width;
  const pixels = Number(number) * (unit === 'px' ? 1 : 16);
  return bound === 'min' || sign === '>' ? pixels <= WIDE_SCREEN : pixels >= WIDE_SCREEN;
}
