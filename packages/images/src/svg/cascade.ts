import {
  type Applied,
  addTo,
  byStrength,
  type Declaration,
  Holds,
  type MatchNode,
  MatchTree,
  Rule,
  readDeclarations,
  type Selector,
  Sheet,
  Template,
  WorkBudget,
} from '@mailinlay/core/internal';
import { allElements, childrenOf, type Element } from './read.js';
import type { Review } from './review.js';
import { excerpt, linked, OUTLINE_TEXT, tooComplex, Unsupported } from './unsupported.js';

/** The CSS declarations that apply to each element, weakest first. */
export type Cascade = ReadonlyMap<Element, readonly Declaration[]>;

/** They do nothing until a declaration names them, or nothing on a screen. */
const IDLE_AT_RULE = /^@(?:charset|(?:-\w+-)?keyframes|page|media\s+print$)/i;
/** Nobody can point at a part of an image. */
const INTERACTIVE = /^[^(]*:(?:hover|active|focus|visited)\b/;
/** Any but those that are compared with Chromium. */
const OTHER_PSEUDO = /:(?!root|not\(|where\(|(?:first|last|only|nth|nth-last)-(?:child|of-type))/;
/** It looks at an element's surroundings, which are not those of its copy in a <use> (SVG 2 §5.5.3). */
const BY_PLACE = /[\s>+~:]/;
const STEPS_FOR_DECLARATION = 10;

/** Reads the CSS with core's parser and matcher. */
export function cascadeOf(root: Element, review: Review): Cascade {
  const budget = new WorkBudget();
  const elements = allElements(root);
  try {
    const fromSheets = applySheets(root, rulesIn(elements, budget, review), budget, review);
    return new Map(elements.map((each) => [each, declarationsOf(each, fromSheets.get(each) ?? [], budget)]));
  } catch (error) {
    throw budget.isSpent ? tooComplex('a great deal of CSS') : error;
  }
}

function declarationsOf(
  { attribs }: Element,
  fromSheets: readonly Applied[],
  budget: WorkBudget,
): Declaration[] {
  const inStyle = readDeclarations(new Template(attribs.style ?? '', true), budget);
  return [...fromSheets, ...inStyle.map((declaration) => placed(declaration, declaration.start))]
    .sort(byStrength)
    .map(({ declaration }) => declaration)
    .filter(({ property }) => property);
}

function placed(declaration: Declaration, order: number, rule?: Rule, selector?: Selector): Applied {
  return { declaration, order, rule, selector, holds: Holds.Always, layer: 0 };
}

/** The style rules that hold on a wide screen. Drawing programs write flat CSS, and any other is a doubt. */
function rulesIn(elements: readonly Element[], budget: WorkBudget, review: Review): Rule[] {
  const hasText = elements.some(({ name }) => name === 'text');
  const sheets = elements.flatMap((element) => cssIn(element, review) || []);
  const statements = sheets.flatMap((css) => new Sheet(css, budget).statements);
  for (const statement of statements) {
    const doubt =
      statement instanceof Rule ? doubtOf(statement, hasText) : !statement.rule && unreadable(statement.text);
    if (doubt) review.doubt(doubt);
  }
  return statements.filter((each) => each instanceof Rule).filter(({ holds }) => holds !== Holds.Sometimes);
}

function cssIn({ name, attribs, children }: Element, review: Review): string {
  if (name === 'html:link' && attribs.rel === 'stylesheet') review.doubt(linked('a <link> to a stylesheet'));
  const isCss = (name === 'style' || name === 'html:style') && /^(?:text\/css)?$/i.test(attribs.type ?? '');
  if (!isCss) return '';
  const { media = 'all' } = attribs;
  const css = children.filter((child) => typeof child === 'string').join('');
  return /^(?:all|screen|)$/.test(media) ? css : `@media ${media}{${css}}`;
}

function doubtOf(rule: Rule, hasText: boolean): Unsupported | false {
  const { head, atName, parent } = rule;
  if (parent) return parent.styleRule === parent && new Unsupported(`the nested CSS rule "${excerpt(head)}"`);
  if (atName === 'font-face')
    return hasText && new Unsupported('a font of its own (@font-face)', OUTLINE_TEXT);
  if (atName === 'import') return linked('an @import');
  return (atName ? !IDLE_AT_RULE.test(head) : rule.selectors.length === 0) && unreadable(head);
}

function unreadable(css: string): Unsupported {
  return new Unsupported(`"${excerpt(css)}" in its CSS`);
}

function applySheets(root: Element, rules: readonly Rule[], budget: WorkBudget, review: Review) {
  const applied = new Map<Element, Applied[]>();
  if (rules.length === 0) return applied;
  const select = selectorFor(root, budget);
  const copied = copiedByUse(root);
  let order = 0;
  for (const rule of rules) {
    for (const selector of rule.selectors.filter(({ text }) => !INTERACTIVE.test(text))) {
      const feature = `the CSS selector "${excerpt(selector.text)}"`;
      const selected = select(selector);
      if (!selected || OTHER_PSEUDO.test(selector.text)) review.doubt(new Unsupported(feature));
      const declarations = rule.declarations.map((each) => placed(each, order++, rule, selector));
      budget.spend(STEPS_FOR_DECLARATION * declarations.length * (1 + (selected?.length ?? 0)));
      for (const element of selected ?? []) {
        if (copied.has(element) && BY_PLACE.test(selector.text))
          review.doubt(new Unsupported(`${feature} on what a <use> shows`));
        const own = applied.get(element) ?? [];
        for (const each of declarations) own.push(each);
        applied.set(element, own);
      }
    }
  }
  return applied;
}

/** Finds the elements that a selector selects. It gives nothing for one that the matcher does not know. */
function selectorFor(root: Element, budget: WorkBudget): (selector: Selector) => Element[] | undefined {
  const tree = new MatchTree(budget, { xmlMode: true });
  const elements = new Map<MatchNode, Element>();
  // Illustrator writes a class for each look, so each of thousands of rules must not try every element.
  const byClass = new Map<string, MatchNode[]>();
  const add = (element: Element, parent: MatchNode) => {
    const node = parent.append(element.name, () => element.attribs);
    elements.set(node, element);
    for (const name of new Set(element.attribs.class?.match(/\S+/g))) addTo(byClass, `.${name}`, node);
    for (const child of childrenOf(element)) add(child, node);
  };
  add(root, tree.root);
  const all = [...elements.keys()];
  return ({ text, names, hasState, isPseudoElement }) => {
    if (hasState || isPseudoElement) return undefined;
    const className = names.find((name) => name.startsWith('.'));
    try {
      return tree
        .filter(text, className ? (byClass.get(className) ?? []) : all)
        .flatMap((node) => elements.get(node) ?? []);
    } catch (error) {
      if (budget.isSpent) throw error;
      return undefined;
    }
  };
}

function copiedByUse(root: Element): Set<Element> {
  const elements = allElements(root);
  const uses = elements.filter(({ name }) => name === 'use');
  const references = new Set(uses.map(({ attribs }) => attribs.href ?? attribs['xlink:href']));
  const copied = new Set<Element>();
  for (const element of elements)
    if (references.has(`#${element.attribs.id}`) || (element.parent && copied.has(element.parent)))
      copied.add(element);
  return copied;
}
