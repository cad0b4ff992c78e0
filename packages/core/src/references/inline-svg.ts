import { type Applied, always, EVERYTHING, type Styles, topicOf } from '../css/styles.js';
import type { Visibility } from '../css/visibility.js';
import { type Document, type Element, isElement } from '../html/document.js';
import { isPlaceholder } from '../template/tags.js';
import type { Reference } from './reference.js';

const INHERITED_PAINT = ['fill', 'stroke'];
const PAINT = topicOf(
  ...'fill fill-opacity fill-rule stroke stroke-width stroke-opacity stroke-dasharray stroke-linecap stroke-linejoin'.split(
    ' ',
  ),
);
const OWN_LOOK = topicOf(
  ...'stop-color stop-opacity opacity color font font-family font-size font-weight font-style display visibility transform filter clip-path mask animation'.split(
    ' ',
  ),
);
const IN_THE_MARKUP: readonly (readonly [RegExp, string])[] = [
  [/<a[\s>]/i, 'it holds a link'],
  [/<(?:foreignObject|script)[\s>]/i, 'it holds HTML or a script'],
  [/(?:href\s*=\s*["']?|url\(\s*(?:["']|&\w+;|&#\w+;)?)(?![\s"'&#]|data:)/i, 'it refers to another file'],
  [/var\(/i, 'it uses a CSS variable'],
];

/** Each outermost `<svg>` that draws something. Its span is the whole element. */
export function findInlineSvgs({ html, elements }: Document, visibility: Visibility): Reference[] {
  const found: Reference[] = [];
  for (const element of elements) {
    const { name, start, closedAt, outlookOnly } = element;
    if (name !== 'svg' || outlookOnly || start < (found.at(-1)?.end ?? 0) || !draws(element, visibility))
      continue;
    const end = closedAt ? html.indexOf('>', closedAt) + 1 : element.end;
    found.push({ role: 'image', url: '<svg>', target: 'resource', element, start, end: end || html.length });
  }
  return found;
}

/** A sheet of symbols for other drawings to use shows nothing itself. */
function draws(svg: Element, visibility: Visibility): boolean {
  const isDefinition = ({ name }: Element) => /^(?:defs|symbol|style|title|desc|metadata)$/.test(name);
  return (
    visibility.of(svg) !== 'hidden' && svg.children.some((child) => isElement(child) && !isDefinition(child))
  );
}

/** Why an inline SVG could look different on its own, if it could. `styles` holds the page's stylesheets. */
export function dependenceOf(
  { element, start, end }: Reference,
  html: string,
  styles: Styles,
): string | undefined {
  if (!element.closedAt) return 'it has no end tag';
  const source = html.slice(start, end);
  if (isPlaceholder(source)) return 'a template fills in some of it';
  const found = IN_THE_MARKUP.find(([pattern]) => pattern.test(source));
  if (found) return found[1];

  const inside = descendantsOf(element);
  const root = html.slice(start, element.end);
  if (/overflow\s*[:=]\s*["']?visible/i.test(root)) return 'it may draw outside its box (overflow: visible)';
  if (
    /currentcolor/i.test(source) &&
    !/(?<![\w-])color\s*[:=]\s*["']?(?!currentcolor|inherit)[#\w]/i.test(root)
  )
    return 'it takes its colour from the page (currentColor)';
  if (inside.some((each) => each.name === 'text' && !hasOwnFont(each, element, html)))
    return 'its text takes its font from the page';
  return isStyledByPage(element, inside, styles) ? "the page's CSS styles it" : undefined;
}

function descendantsOf(svg: Element): Element[] {
  const all = [svg];
  for (const { children } of all) for (const child of children) if (isElement(child)) all.push(child);
  return all.slice(1);
}

function hasOwnFont(text: Element, svg: Element, html: string): boolean {
  let [hasFamily, hasSize] = [false, false];
  for (let each: Element | undefined = text; each && each !== svg.parent; each = each.parent) {
    const tag = html.slice(each.start, Math.min(each.end, each.start + 4096));
    hasFamily ||= /font(?:-family)?\s*[:=]/i.test(tag);
    hasSize ||= /font(?:-size)?\s*[:=][^;>]{0,40}?\d(?:px|pt|["'\s;])/i.test(tag);
  }
  return hasFamily && hasSize;
}

/** The `img` keeps the root's class and id, so a rule that selects by those still applies. */
function isStyledByPage(svg: Element, inside: readonly Element[], styles: Styles): boolean {
  for (let each = svg.parent; each; each = each.parent)
    for (const paint of INHERITED_PAINT) if (styles.value(each, paint, always)) return true;
  const isRule = ({ selector }: Applied) => selector !== undefined;
  const isNamed = ({ selector }: Applied) => Boolean(selector?.names.length);
  const isForTheBox = ({ selector, declaration }: Applied) =>
    selector?.names.includes('svg') || (selector && /^(?:width|height)$/.test(declaration.property));
  return (
    [svg, ...inside].some((each) => styles.cascade(each, PAINT).some(isRule)) ||
    styles.cascade(svg, EVERYTHING).some(isForTheBox) ||
    inside.some((each) => styles.cascade(each, OWN_LOOK).some(isNamed)) ||
    styles.budget.isSpent
  );
}
