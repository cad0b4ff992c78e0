import { type Job, usefulWidth } from '../job.js';
import type { Node } from './node.js';
import type { Review } from './review.js';
import type { Drawing } from './simplify.js';
import { Unsupported } from './unsupported.js';
import { numbersIn } from './values.js';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** In CSS pixels. One that is fluid has only a shape, and fills the space that it is given. */
type OwnSize = Size & { readonly isFluid: boolean };

/** CSS Images 3 §4.3: what a browser gives an image with no size. */
const UNSIZED = { width: 300, height: 150 };
const DEFAULT_FONT_SIZE = 16;
const BROWSER_DEFAULTS = {
  'font-size': `${DEFAULT_FONT_SIZE}px`,
  'font-family': 'Times New Roman, sans-serif',
};

/** SVG 2 §8.12. */
function ownSize(root: Node, review: Review): OwnSize {
  const [width, height] = [side(root, 'width'), side(root, 'height')];
  if (width && height) return { width, height, isFluid: false };
  const [, , boxWidth, boxHeight] = numbersIn(root.attributes.get('viewBox') ?? '');
  if (!boxWidth || !boxHeight) {
    review.doubt(new Unsupported('no viewBox, and no width and height in their place', 'Give it a viewBox.'));
    return { width: width || UNSIZED.width, height: height || UNSIZED.height, isFluid: false };
  }
  if (root.attributes.get('preserveAspectRatio') === 'none')
    review.doubt(
      new Unsupported('preserveAspectRatio="none" and no shape of its own', 'Give it a width and a height.'),
    );
  const scale = width ? width / boxWidth : height ? height / boxHeight : 1;
  return { width: boxWidth * scale, height: boxHeight * scale, isFluid: !width && !height };
}

function side({ attributes, style }: Node, name: string): number | undefined {
  const value = attributes.get(name) ?? '%';
  if (value.endsWith('%')) return undefined;
  const fontSize = inPixels(style.get('font-size') ?? '', DEFAULT_FONT_SIZE) || DEFAULT_FONT_SIZE;
  return inPixels(value, fontSize);
}

function inPixels(length: string, em: number): number {
  return Number.parseFloat(length) * (length.endsWith('em') ? em : length.endsWith('%') ? em / 100 : 1);
}

/** The size of the PNG. Where the HTML fixes both sides it has their shape, as a browser would stretch it. */
export function pixelSize(job: Job, root: Node, review: Review): Size {
  const { displayWidth, displayHeight, keepSize } = job;
  const isBoxed = displayWidth && displayHeight && !keepSize;
  const own = isBoxed
    ? { width: displayWidth, height: displayHeight, isFluid: false }
    : ownSize(root, review);
  const width = Math.max(1, Math.round(widthFor(job, own)));
  return { width, height: Math.max(1, Math.round((own.height * width) / own.width)) };
}

function widthFor(job: Job, { width, isFluid }: OwnSize): number {
  if (job.displayWidth && !job.keepSize) return usefulWidth(job);
  // With no width in the HTML, the PNG is shown pixel for pixel, so it must not be larger than the SVG was.
  const fills = isFluid && !job.keepSize;
  return Math.min(fills ? Math.max(width, job.fallbackWidth / job.scale) : width, usefulWidth(job));
}

/** The drawing in a box of that many pixels, fitted as a browser fits it to an <img>. */
export function fitted({ root, background }: Drawing, size: Size, review: Review): Node {
  const attributes = new Map([...root.attributes, ...boxOf(size)]);
  if (!attributes.has('viewBox')) {
    const own = ownSize(root, review);
    attributes.set('viewBox', `0 0 ${own.width} ${own.height}`).set('preserveAspectRatio', 'none');
  }
  const drawing = {
    ...root,
    attributes,
    style: new Map(root.style).set('overflow', 'visible').set('isolation', 'isolate'),
  };
  const backdrop = element('rect', boxOf(size), { fill: background ?? 'none' });
  return element('g', [], BROWSER_DEFAULTS, [backdrop, drawing]);
}

export function withMargin(content: Node, { width, height }: Size, margin: number): Node {
  const canvas = { width: width + 2 * margin, height: height + 2 * margin };
  const viewBox = `${-margin} ${-margin} ${canvas.width} ${canvas.height}`;
  return element('svg', [...boxOf(canvas), ['viewBox', viewBox]], {}, [content]);
}

function boxOf({ width, height }: Size): [string, string][] {
  return Object.entries({ x: '0', y: '0', width: `${width}`, height: `${height}` });
}

function element(
  name: string,
  attributes: [string, string][],
  style: Record<string, string>,
  children: Node[] = [],
): Node {
  return { name, attributes: new Map(attributes), style: new Map(Object.entries(style)), children };
}
