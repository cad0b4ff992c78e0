import { IDENTITY, isUpright, type Matrix, matrixIn, scaleOf } from './matrix.js';
import { allNodes, childNodes, type Node } from './node.js';
import { tooComplex, Unsupported } from './unsupported.js';
import { numbersIn } from './values.js';
import type { Size } from './viewport.js';

// sharp's timeout cannot interrupt librsvg, so the work is estimated before it starts. The costs are rough
// milliseconds of one core for each megapixel of the canvas, measured with librsvg 2.63.

const MAX_MILLISECONDS = 5000;
const COST = { element: 0.1, layer: 1, mask: 10, primitive: 25, blur: 80, morphologySample: 8 };
/** A filter costs this many times more where it has pixels to work on. */
const IN_REGION = 3;
/** These take as long on any canvas. */
const MILLISECONDS_FOR = { element: 0.03, character: 0.0003 };
/** libvips draws the whole SVG anew for each square of this side. */
const TILE = 2000;
/** Cairo's coordinates end at 2²³ pixels, and librsvg leaves out a shape that goes beyond. */
const MAX_COORDINATE = 4_000_000;
const MAX_DEPTH = 400;
const DRAWN_BY_REFERENCE = /^(?:defs|symbol|clipPath|mask|pattern|marker|filter|\w+Gradient)$/;
const GEOMETRY = ['d', 'points', 'x', 'y', 'width', 'height', 'x1', 'y1', 'x2', 'y2', 'cx', 'cy', 'r'];

/**
 * Walks the drawing as it will be drawn, through every reference. It gives the margin, in pixels, from which
 * filters carry colour into the picture: librsvg sees nothing outside its canvas.
 */
export function survey(root: Node, size: Size): { margin: number } {
  const nodes = allNodes(root).reverse();
  const byId = new Map(nodes.map((node) => [node.attributes.get('id'), node]));
  const target = (reference = '') => byId.get(/#([^"')\s]+)/.exec(reference)?.[1] ?? '#');
  let [fixed, perMegapixel, margin, hasFilters] = [0, 0, 0, false];

  function visit(node: Node, outer: Matrix, depth: number, usedBy?: Node): void {
    if (node.style.get('display') === 'none') return;
    if (depth > MAX_DEPTH) throw new Unsupported('an element that refers to itself');
    const matrix = matrixIn(node, outer, usedBy);
    const geometry = GEOMETRY.map((name) => node.attributes.get(name) ?? '').join(' ');
    fixed += MILLISECONDS_FOR.element + geometry.length * MILLISECONDS_FOR.character;
    perMegapixel += COST.element + (node.style.has('opacity') && node.children.length > 0 ? COST.layer : 0);
    if (node.name !== 'svg' && largestIn(geometry) * scaleOf(matrix) > MAX_COORDINATE)
      throw new Unsupported(`a <${node.name}> that reaches millions of pixels outside the picture`);
    if (isTooFine(node, matrix)) throw new Unsupported('a <pattern> finer than a pixel');
    checkTime();
    for (const value of node.style.values()) {
      const referred = /^url/i.test(value) ? target(value) : undefined;
      if (referred?.name === 'filter') addFilter(referred, matrix, node);
      else if (referred) {
        perMegapixel += referred.name === 'mask' ? COST.mask : COST.layer;
        if (!referred.name.endsWith('Gradient')) visit(referred, matrix, depth + 1);
      }
    }
    const used = node.name === 'image' ? undefined : target(node.attributes.get('href'));
    if (used) visit(used, matrix, depth + 1, node);
    for (const child of childNodes(node))
      if (!DRAWN_BY_REFERENCE.test(child.name)) visit(child, matrix, depth + 1);
  }

  function addFilter(filter: Node, matrix: Matrix, filtered: Node): void {
    if (filtered.name === 'text' && fillsItsBox(filter))
      throw new Unsupported('a filter that fills the box of a <text>');
    if (!isUpright(matrix)) throw new Unsupported('a filter on a rotated or skewed element');
    const scale = scaleOf(matrix);
    const weight = 1 + IN_REGION * shareOf(filter, scale, size);
    let reach = 0;
    for (const primitive of childNodes(filter)) {
      const most = (name: string) =>
        Math.max(
          0,
          ...numbersIn(primitive.attributes.get(name) ?? '')
            .slice(0, 2)
            .map(Math.abs),
        ) * scale;
      const samples = most('radius') && (2 * most('radius') + 1) ** 2;
      perMegapixel += weight * (most('stdDeviation') ? COST.blur : COST.primitive);
      perMegapixel += samples * COST.morphologySample * shareOf(filter, scale, size);
      reach += 2.5 * most('stdDeviation') + most('radius') + Math.max(most('dx'), most('dy'));
    }
    margin = Math.max(margin, Math.ceil(reach));
    hasFilters = true;
    checkTime();
  }

  function checkTime(): void {
    const [width, height] = [size.width + 2 * margin, size.height + 2 * margin];
    const tiles = Math.ceil(width / TILE) * Math.ceil(height / TILE);
    if (tiles * (fixed + (perMegapixel * width * height) / 1e6) <= MAX_MILLISECONDS) return;
    throw tooComplex(hasFilters ? 'many or large filters' : 'a great many shapes');
  }

  visit(root, IDENTITY, 0);
  return { margin };
}

/** How much of the picture a filter works on. All of it, unless its region is given in user units. */
function shareOf({ attributes }: Node, scale: number, { width, height }: Size): number {
  const area = Number(attributes.get('width')) * Number(attributes.get('height')) * scale ** 2;
  const isKnown = attributes.get('filterUnits') === 'userSpaceOnUse' && area >= 0;
  return isKnown ? Math.min(1, area / (width * height)) : 1;
}

/** Arcs are left out: a nearly straight one has a huge radius, and its flags may run into the next number. */
function largestIn(geometry: string): number {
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
