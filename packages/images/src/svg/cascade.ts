import { compile } from 'css-select';
import { DomUtils } from 'htmlparser2';
import type { Element } from './read.js';
import type { Review } from './review.js';
import { type Declaration, parseDeclarations, parseStylesheet, type Rule } from './stylesheet.js';
import { excerpt, linked, tooComplex, Unsupported } from './unsupported.js';

/** The CSS declarations that apply to an element, weakest first. */
export type Cascade = (element: Element) => Declaration[];

const NAME = String.raw`[\w\u0080-\uffff-]+(?![\w\u0080-\uffff-])`;
const ATTRIBUTE = String.raw`\[[\w-]+(?:[~|^$*]?=(?:[\w-]+|"[^"]*"|'[^']*'))?\]`;
const POSITION = String.raw`:(?:root|(?:first|last|only)-(?:child|of-type)|nth-(?:last-)?(?:child|of-type)\([\w +-]+\))`;
const SIMPLE = `(?:[.#]?${NAME}|\\*|${ATTRIBUTE}|${POSITION})`;
const KNOWN_SELECTOR = new RegExp(`^(?:${SIMPLE}|:not\\(${SIMPLE}\\)|[\\s>+])+$`);
/** Nobody can point at a part of an image. */
const INTERACTIVE = /^[^(]*:(?:hover|active|focus|visited)\b/;
/** It looks at an element's surroundings, which are not those of its copy in a <use> (SVG 2 §5.5.3). */
const BY_PLACE = /[\s>+:]/;
const MAX_COMPARISONS = 20_000_000;

export function cascadeOf(root: Element, review: Review): Cascade {
  const elements = DomUtils.findAll(() => true, [root]);
  const hasText = elements.some(({ name }) => name === 'text');
  const rules = elements.flatMap((element) => parseStylesheet(cssIn(element), hasText, review));
  if (rules.length * elements.length > MAX_COMPARISONS) throw tooComplex(`${rules.length} CSS rules`);
  const matchers = rules
    .filter(({ selector }) => !INTERACTIVE.test(selector))
    .map(matcherOf)
    .sort((a, b) => a.specificity - b.specificity);
  const copied = copiedByUse(elements);
  const misled = matchers.find(({ selector, matches }) => BY_PLACE.test(selector) && copied.some(matches));
  if (misled) throw new Unsupported(`the CSS selector "${excerpt(misled.selector)}" on what a <use> shows`);
  return (element) =>
    matchers
      .filter(({ matches }) => matches(element))
      .flatMap(({ declarations }) => declarations)
      .concat(parseDeclarations(element.attribs.style ?? ''))
      .sort((a, b) => Number(a.isImportant) - Number(b.isImportant));
}

function copiedByUse(elements: readonly Element[]): Element[] {
  const uses = elements.filter(({ name }) => name === 'use');
  const references = new Set(uses.map(({ attribs }) => attribs.href ?? attribs['xlink:href']));
  const targets = elements.filter(({ attribs }) => references.has(`#${attribs.id}`));
  return DomUtils.findAll(() => true, targets);
}

function cssIn(element: Element): string {
  const { name, attribs } = element;
  if (name === 'html:link' && attribs.rel === 'stylesheet') throw linked('a <link> to a stylesheet');
  const isCss = (name === 'style' || name === 'html:style') && /^(?:text\/css)?$/i.test(attribs.type ?? '');
  if (!isCss) return '';
  const { media = 'all' } = attribs;
  const css = DomUtils.textContent(element);
  return /^(?:all|screen|)$/.test(media) ? css : `@media ${media}{${css}}`;
}

function matcherOf({ selector, declarations }: Rule) {
  const unsupported = () => new Unsupported(`the CSS selector "${excerpt(selector)}"`);
  const where = /^:where\((.*)\)$/.exec(selector)?.[1];
  if (selector.length > 500 || !KNOWN_SELECTOR.test(where ?? selector)) throw unsupported();
  try {
    const matches = compile<Element['children'][number], Element>(selector, { xmlMode: true });
    return { selector, matches, specificity: where ? 0 : specificityOf(selector), declarations };
  } catch {
    throw unsupported();
  }
}

/** Selectors 4 §17. */
function specificityOf(selector: string): number {
  const parts = selector.replaceAll(':not(', ' ').match(new RegExp(SIMPLE, 'g')) ?? [];
  const weight = (part: string) => (part === '*' ? 0 : part[0] === '#' ? 1e6 : /^[.:[]/.test(part) ? 1e3 : 1);
  return parts.reduce((sum, part) => sum + weight(part), 0);
}
