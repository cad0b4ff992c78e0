import type { Selector } from './selector.js';
import { asDeclaration, type Declaration } from './statements.js';
import type { StyleRule } from './style-rules.js';

/** For one family of properties. It is far beyond any real email. */
export const MAX_RULES = 10_000;

/** A declaration under one selector. */
export interface Rule {
  readonly declaration: Declaration;
  readonly selector: Selector;
  readonly styleRule: StyleRule;
  /** It applies only under a media query, in a state such as `:hover`, or the like. */
  readonly isConditional: boolean;
  /** Such as `@media print`, when that is its only condition. */
  readonly atRule: string | undefined;
  readonly order: number;
}

/** The rules for one family of properties, by one name that an element needs for them, or by `*`. */
export type Index = ReadonlyMap<string, readonly Rule[]>;

export function indexOf(styleRules: readonly StyleRule[] | undefined, family: string): Index | undefined {
  const inFamily = new RegExp(`^${family}`, 'i');
  const index = new Map<string, Rule[]>();
  let order = 0;
  for (const styleRule of styleRules ?? []) {
    for (const statement of styleRule.statements) {
      const declaration = inFamily.test(statement.text) && asDeclaration(statement);
      if (!declaration) continue;
      for (const selector of styleRule.selectors) {
        if (++order > MAX_RULES) return undefined;
        if (selector.isPseudoElement) continue;
        const isInState = selector.atRest !== selector.text;
        const isConditional = styleRule.isConditional || isInState;
        const { atRules, sheet } = styleRule;
        const atRule = atRules.length === 1 && !sheet.isConditional && !isInState ? atRules[0] : undefined;
        const rule = { declaration, selector, styleRule, isConditional, atRule, order };
        const key = selector.names.at(-1) ?? '*';
        if (!index.get(key)?.push(rule)) index.set(key, [rule]);
      }
    }
  }
  return styleRules && index;
}

/** Two loaded sheets may have one URL at one offset. Then neither is given. */
export function byUrl(rules: readonly Rule[]): Map<string, Rule | undefined> {
  const found = new Map<string, Rule | undefined>();
  for (const [{ urls }, rule] of new Map(rules.map((each) => [each.declaration, each]))) {
    for (const { url, start } of urls) {
      const key = `${(rule.styleRule.sheet.start ?? 0) + start} ${url.trim()}`;
      found.set(key, found.has(key) ? undefined : rule);
    }
  }
  return found;
}

export function byStrength(a: Rule, b: Rule): number {
  const importance = Number(a.declaration.important) - Number(b.declaration.important);
  return importance || a.selector.specificity - b.selector.specificity || a.order - b.order;
}
