import { allNodes, type Node } from './node.js';
import type { Review } from './review.js';
import { OUTLINE_TEXT, Unsupported } from './unsupported.js';

const RIGHT_TO_LEFT = /[\u0590-\u08ff\u200f\u202b\u202e\u2067\ufb1d-\ufdff\ufe70-\ufefc]/;
/** They break a line in librsvg, and not in a browser. */
const LINE_SEPARATORS = /[\u2028\u2029]/g;
const POSITIONS = ['x', 'y', 'dx', 'dy'];

export function textOf(node: Node | string): string {
  return typeof node === 'string' ? node : node.children.map(textOf).join('');
}

/** Rewrites a <text> so that librsvg lays it out as a browser does. */
export function settleText(text: Node, review: Review): void {
  settleSpaces(text, false, { follows: ' ' });
  trimEnd(text);
  const spans = allNodes(text);
  for (const span of spans) settleSpan(span);
  const fault = faultOf(text, spans);
  if (fault) review.doubt(new Unsupported(fault, OUTLINE_TEXT));
}

/** librsvg lays out each run on its own, so what passes from one to the next on a line is lost. */
function faultOf(text: Node, spans: readonly Node[]): string | undefined {
  const followers = spans.flatMap((span) => runsOf(span).slice(1)).filter((run) => !startsLine(run));
  if (followers.length === 0) return undefined;
  if (RIGHT_TO_LEFT.test(textOf(text))) return 'right-to-left text in several <tspan>';
  if (spans.some(({ style }) => Number.parseFloat(style.get('letter-spacing') ?? '')))
    return 'letter-spacing in a line of several <tspan>';
  const hasOnlyY = followers.some((run) => typeof run === 'object' && run.attributes.has('y'));
  return hasOnlyY ? 'a <tspan> with a y and no x' : undefined;
}

/** CSS Text 3 §4.1. librsvg would join two words that only a line break parts. */
function settleSpaces(span: Node, inherited: boolean, last: { follows: string }): void {
  const rule = span.style.get('white-space') ?? span.attributes.get('xml:space');
  const isKept = rule === undefined || rule === 'inherit' ? inherited : rule.startsWith('pre');
  for (const [index, child] of span.children.entries()) {
    if (typeof child !== 'string') {
      settleSpaces(child, isKept, last);
      continue;
    }
    const spaced = child.replace(LINE_SEPARATORS, '').replace(isKept ? /[\t\n]/g : /[ \t\n]+/g, ' ');
    const settled = !isKept && last.follows === ' ' ? spaced.replace(/^ /, '') : spaced;
    span.children[index] = settled;
    if (settled) last.follows = isKept ? '' : settled.slice(-1);
  }
  span.attributes.set('xml:space', 'preserve');
  span.style.set('white-space', isKept ? 'pre' : 'normal');
}

function trimEnd(span: Node): void {
  const index = span.children.findLastIndex(textOf);
  const last = span.children[index];
  if (typeof last === 'object') trimEnd(last);
  else if (last && span.style.get('white-space') !== 'pre') span.children[index] = last.replace(/ $/, '');
}

/** SVG 2 §11.2.1: a position belongs to a character, and the innermost one counts. */
function settleSpan(span: Node): void {
  span.style.delete('white-space');
  if (span.name === 'tspan' && span.style.get('dominant-baseline') === 'auto')
    span.style.delete('dominant-baseline');
  const [first] = runsOf(span);
  if (!first) for (const name of POSITIONS) span.attributes.delete(name);
  for (let inner = first; typeof inner === 'object'; [inner] = runsOf(inner)) {
    for (const name of ['dx', 'dy']) if (inner.attributes.has(name)) span.attributes.delete(name);
    const anchor = inner.style.get('text-anchor');
    if (anchor && !startsLine(inner)) span.style.set('text-anchor', anchor);
  }
}

function runsOf(span: Node): (Node | string)[] {
  return span.children.filter(textOf);
}

function startsLine(run: Node | string): boolean {
  return typeof run === 'object' && run.attributes.has('x');
}
