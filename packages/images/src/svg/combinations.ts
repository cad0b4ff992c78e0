import sharp from 'sharp';
import { allNodes, childNodes, type Node } from './node.js';
import type { Review } from './review.js';
import { Unsupported } from './unsupported.js';

// Each element and property here is drawn right alone, but not in this company.

const EFFECTS = {
  opacity: '1',
  'clip-path': 'none',
  mask: 'none',
  filter: 'none',
  'mix-blend-mode': 'normal',
};
const TAKES_EFFECTS = /^(?:g|use|image|path|rect|circle|ellipse|line|polygon|polyline|text|stop|defs)$/;
const ALSO_TAKES = new Set(['svg opacity', 'clipPath clip-path']);
const CLOCKWISE_SHAPE = /^(?:rect|circle|ellipse)$/;

/** librsvg 2.60, of sharp 0.34.0, ignores a clip-path inside a <clipPath>. 2.63 follows it. */
const NESTS_CLIPS = (sharp.versions.rsvg ?? '').localeCompare('2.63', 'en', { numeric: true }) >= 0;
const NEVER_HIDDEN = /^(?:mask|clipPath|pattern|marker|filter)$/;
/** Cairo paints a shorter gradient in one colour, however much it is scaled up. */
const MIN_GRADIENT = 0.01;

export function checkCombinations(root: Node, review: Review): void {
  const nodes = allNodes(root);
  const hasArrows = nodes.some(({ attributes }) => attributes.get('orient')?.startsWith('auto'));
  const hasEvenOdd = nodes.some(({ style }) => style.get('clip-rule') === 'evenodd');
  for (const node of nodes) {
    const { name, style } = node;
    const isHidden = style.get('display') === 'none';
    const feature = [
      misplacedEffect(node),
      isHidden && (node === root || NEVER_HIDDEN.test(name)) && `"display: none" on a <${name}>`,
      isCompoundClip(node, hasEvenOdd) && 'a <clipPath> of several shapes',
      !NESTS_CLIPS && isNestedClip(node) && 'a <clipPath> that is itself clipped, which needs a newer sharp',
      isGradientOfNoLength(node) && `a <${name}> of no length`,
      hasArrows && marksJoint(node) && 'markers that turn with a closed or broken path',
      isShadowInSrgb(node) && 'a <feDropShadow> in sRGB',
    ].find(Boolean);
    if (feature) review.doubt(new Unsupported(feature));
  }
}

function misplacedEffect({ name, style }: Node): string | undefined {
  if (TAKES_EFFECTS.test(name)) return undefined;
  const [effect] =
    Object.entries(EFFECTS).find(
      ([effect, atRest]) => (style.get(effect) ?? atRest) !== atRest && !ALSO_TAKES.has(`${name} ${effect}`),
    ) ?? [];
  return effect && `${effect} on a <${name}>`;
}

/** librsvg joins them into one path, so two that wind against each other cut a hole where they overlap. */
function isCompoundClip(node: Node, isEvenOdd: boolean): boolean {
  if (node.name !== 'clipPath' || node.children.length < 2) return false;
  const windsAlike = ({ name, attributes }: Node) =>
    CLOCKWISE_SHAPE.test(name) && !attributes.has('transform');
  return isEvenOdd || !childNodes(node).every(windsAlike);
}

function isGradientOfNoLength({ name, attributes }: Node): boolean {
  const at = (coordinate: string, initial = '0') => Number.parseFloat(attributes.get(coordinate) ?? initial);
  if (name === 'radialGradient') return at('r', '1') < MIN_GRADIENT;
  return (
    name === 'linearGradient' && Math.hypot(at('x2', 'NaN') - at('x1'), at('y2') - at('y1')) < MIN_GRADIENT
  );
}

/** librsvg turns a marker another way where a path closes, or where it starts anew. */
function marksJoint({ name, attributes, style }: Node): boolean {
  const has = (marker: string) => (style.get(`marker-${marker}`) ?? 'none') !== 'none';
  if (name === 'line' || name === 'polyline') return false;
  if (name !== 'path' && name !== 'polygon') return has('mid');
  const path = attributes.get('d') ?? 'z';
  return /z/i.test(path) ? ['start', 'mid', 'end'].some(has) : has('mid') && /.m/i.test(path);
}

/** librsvg blends the shadow in linear light regardless. */
function isShadowInSrgb(node: Node): boolean {
  if (node.style.get('color-interpolation-filters')?.toLowerCase() !== 'srgb') return false;
  return allNodes(node).some(({ name }) => name === 'feDropShadow');
}

function isNestedClip(node: Node): boolean {
  return (
    node.name === 'clipPath' && allNodes(node).some(({ style }) => style.get('clip-path')?.startsWith('url'))
  );
}
