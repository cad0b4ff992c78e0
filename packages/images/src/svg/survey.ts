import { IDENTITY, isUpright, type Matrix, matrixIn, scaleOf } from './matrix.js';
import { allNodes, childNodes, type Node } from './node.js';
import { type Review, STEPS_FOR_ELEMENT } from './review.js';
import { Unsupported } from './unsupported.js';
import { numbersIn } from './values.js';

/** Cairo's coordinates end at 2²³ pixels, and librsvg leaves out a shape that goes beyond. */
const MAX_COORDINATE = 4_000_000;
const MAX_DEPTH = 400;
const DRAWN_BY_REFERENCE = /^(?:defs|symbol|clipPath|mask|pattern|marker|filter|\w+Gradient)$/;
const GEOMETRY = ['d', 'points', 'x', 'y', 'width', 'height', 'x1', 'y1', 'x2', 'y2', 'cx', 'cy', 'r'];

/**
 * Walks the drawing as it will be drawn, through every reference, for what depends on an element's scale. It
 * gives the margin, in pixels, from which filters carry colour into the picture: librsvg sees nothing outside
 * its canvas.
 */
export function survey(root: Node, review: Review): { margin: number } {
  const nodes = allNodes(root).reverse();
  const byId = new Map(nodes.map((node) => [node.attributes.get('id'), node]));
  const target = (reference = '') => byId.get(/#([^"')\s]+)/.exec(reference)?.[1] ?? '#');
  const doubt = (feature: string) => review.doubt(new Unsupported(feature));
  let margin = 0;

  function visit(node: Node, outer: Matrix, depth: number, usedBy?: Node): void {
    review.spend(stepsFor(node), 'a great many shapes');
    if (node.style.get('display') === 'none') return;
    if (depth > MAX_DEPTH) throw new Unsupported('an element that refers to itself');
    const matrix = matrixIn(node, outer, usedBy);
    if (node.name !== 'svg' && largestIn(node) * scaleOf(matrix) > MAX_COORDINATE)
      doubt(`a <${node.name}> that reaches millions of pixels outside the picture`);
    if (isTooFine(node, matrix)) doubt('a <pattern> finer than a pixel');
    for (const value of node.style.values()) {
      const referred = /^url/i.test(value) ? target(value) : undefined;
      if (referred?.name === 'filter') addFilter(referred, matrix, node);
      else if (referred && !referred.name.endsWith('Gradient')) visit(referred, matrix, depth + 1);
    }
    const used = node.name === 'image' ? undefined : target(node.attributes.get('href'));
    if (used) visit(used, matrix, depth + 1, node);
    for (const child of childNodes(node))
      if (!DRAWN_BY_REFERENCE.test(child.name)) visit(child, matrix, depth + 1);
  }

  function addFilter(filter: Node, matrix: Matrix, filtered: Node): void {
    if (filtered.name === 'text' && fillsItsBox(filter)) doubt('a filter that fills the box of a <text>');
    if (!isUpright(matrix)) doubt('a filter on a rotated or skewed element');
    let reach = 0;
    for (const primitive of childNodes(filter)) {
      review.spend(stepsFor(primitive), 'a great many filters');
      reach += reachOf(primitive);
    }
    margin = Math.max(margin, Math.ceil(reach * scaleOf(matrix)));
  }

  visit(root, IDENTITY, 0);
  return { margin };
}

function stepsFor({ attributes, style, children }: Node): number {
  let steps = 3 * STEPS_FOR_ELEMENT + children.length;
  for (const [name, value] of [...attributes, ...style])
    if (!(name === 'href' && value.startsWith('data:'))) steps += value.length;
  return steps;
}

/** How far a filter primitive moves colour, in user units. */
function reachOf({ attributes }: Node): number {
  const most = (name: string) => {
    const [first = 0, second = 0] = numbersIn(attributes.get(name) ?? '');
    return Math.max(Math.abs(first), Math.abs(second));
  };
  return 2.5 * most('stdDeviation') + most('radius') + Math.max(most('dx'), most('dy'));
}

/** Arcs are left out: a nearly straight one has a huge radius, and its flags may run into the next number. */
function largestIn({ attributes }: Node): number {
  const geometry = GEOMETRY.map((name) => attributes.get(name) ?? '').join(' ');
  const numbers = numbersIn(geometry.replace(/a[\d\s.e+-]*/gi, ' '));
  return numbers.reduce((largest, number) => Math.max(largest, Math.abs(number)), 0);
}

function isTooFine({ attributes }: Node, matrix: Matrix): boolean {
  if (attributes.get('patternUnits') !== 'userSpaceOnUse' || attributes.has('viewBox')) return false;
  return ['width', 'height'].some((side) => Number(attributes.get(side)) * scaleOf(matrix) < 1);
}

/** The box of a text is that of its ink in librsvg, and that of its lines in a browser. */
function fillsItsBox(filter: Node): boolean {
  const isRelative = filter.attributes.get('filterUnits') !== 'userSpaceOnUse';
  return isRelative && childNodes(filter)[0]?.name === 'feFlood';
}
