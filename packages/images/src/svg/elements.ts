import {
  anything,
  byName,
  fraction,
  type Grammar,
  length,
  listOf,
  matching,
  NUMBER,
  names,
  nothing,
  number,
  numbersIn,
  oneOf,
  size,
  transform,
} from './values.js';

// The elements that librsvg draws as Chromium does, each with every attribute that SVG 2 gives it for its
// look. A browser ignores any other attribute. apps/e2e/src/images holds the comparison.

const numbers = matching(listOf(NUMBER));
const oneOrTwo = matching(`(?!-)${NUMBER}(?:(?: ?, ?| )(?!-)${NUMBER})?`);
const units = oneOf('userSpaceOnUse objectBoundingBox');
const href = matching('#[^\\s%]*');
const viewBox: Grammar = (value) => {
  const box = numbers(value) ? numbersIn(value) : [];
  return box.length === 4 && box.slice(2).every((side) => side > 0) ? box.join(' ') : undefined;
};
const preserveAspectRatio = matching('(?:none|xM(?:in|id|ax)YM(?:in|id|ax))(?: meet| slice)?', '');
const input: Grammar = (value) =>
  /^(?:Background(?:Image|Alpha)|(?:Fill|Stroke)Paint)$/.test(value) ? undefined : value;

const BOX = { 'x y': length, 'width height': size };
const VIEW = { viewBox, preserveAspectRatio };
const SHAPE = { transform, pathLength: nothing };
const TEXT = { 'x y dx dy': length, rotate: matching('0'), textLength: nothing };
const GRADIENT = {
  href,
  gradientUnits: units,
  gradientTransform: transform,
  spreadMethod: oneOf('pad reflect repeat'),
};
const PRIMITIVE = { ...BOX, 'in in2': input, result: anything };

const ATTRIBUTES: Record<string, Record<string, Grammar>> = {
  svg: { ...BOX, ...VIEW, transform: nothing },
  'g defs': { transform },
  symbol: { ...VIEW, 'x y width height refX refY': nothing },
  use: { ...BOX, transform, href },
  image: { ...BOX, transform, preserveAspectRatio, href: anything },

  path: { ...SHAPE, d: pathData },
  rect: { ...SHAPE, ...BOX, 'rx ry': size },
  circle: { ...SHAPE, 'cx cy': length, r: size },
  ellipse: { ...SHAPE, 'cx cy': length, 'rx ry': size },
  line: { ...SHAPE, 'x1 y1 x2 y2': length },
  'polygon polyline': { ...SHAPE, points: pairs },
  text: { ...TEXT, transform },
  tspan: TEXT,

  linearGradient: { ...GRADIENT, 'x1 y1 x2 y2': length },
  radialGradient: { ...GRADIENT, 'cx cy fx fy': length, 'r fr': size },
  stop: { offset: fraction },
  pattern: { ...BOX, ...VIEW, href, 'patternUnits patternContentUnits': units, patternTransform: transform },
  clipPath: { transform, clipPathUnits: oneOf('userSpaceOnUse') },
  mask: { ...BOX, maskUnits: units, maskContentUnits: oneOf('userSpaceOnUse') },
  marker: {
    ...VIEW,
    'refX refY': length,
    'markerWidth markerHeight': size,
    markerUnits: oneOf('strokeWidth userSpaceOnUse'),
    orient: matching(`auto|auto-start-reverse|${NUMBER}(?:deg)?`, ''),
  },

  filter: { ...BOX, filterUnits: units, primitiveUnits: oneOf('userSpaceOnUse'), href: nothing },
  'feFlood feMerge feMergeNode feComponentTransfer': PRIMITIVE,
  feOffset: { ...PRIMITIVE, 'dx dy': number },
  feGaussianBlur: { ...PRIMITIVE, stdDeviation: oneOrTwo, edgeMode: oneOf('none') },
  feDropShadow: { ...PRIMITIVE, 'dx dy': number, stdDeviation: oneOrTwo },
  feMorphology: { ...PRIMITIVE, operator: oneOf('erode dilate'), radius: oneOrTwo },
  feBlend: {
    ...PRIMITIVE,
    mode: oneOf(
      'normal multiply screen darken lighten overlay color-dodge color-burn hard-light soft-light difference exclusion',
    ),
  },
  feComposite: { ...PRIMITIVE, operator: oneOf('over in out atop xor arithmetic'), 'k1 k2 k3 k4': number },
  feColorMatrix: { ...PRIMITIVE, type: oneOf('matrix saturate hueRotate luminanceToAlpha'), values: numbers },
  'feFuncR feFuncG feFuncB feFuncA': {
    type: oneOf('identity table discrete linear gamma'),
    tableValues: numbers,
    'slope intercept amplitude exponent offset': number,
  },
};

export const ELEMENTS = byName(
  Object.fromEntries(Object.entries(ATTRIBUTES).map(([elements, each]) => [elements, byName(each)])),
);

/** An image shows nothing of these. */
export const NOT_DRAWN = names('title desc metadata style script');
export const ANIMATIONS = names('animate animateMotion animateTransform animateColor set');

/** Evenly spaced, as librsvg drops a whole list for a slip that a browser forgives. */
function pairs(value: string): string | undefined {
  const list = numbersIn(value);
  return /[^\d\s,.e+-]/i.test(value) ? undefined : list.slice(0, list.length & ~1).join(' ');
}

/** A browser stops at a point with no digit after it, and forgives a comma that librsvg stops at. */
function pathData(value: string): string | undefined {
  return /\.(?!\d)/.test(value) ? undefined : value.replaceAll(',', ' ');
}
