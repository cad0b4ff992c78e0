import { decodeHTML } from 'entities/decode';
import { type Applied, inStyle, type Styles } from '../css/styles.js';
import { pixels } from '../css/values.js';
import { statedSize } from '../css/visibility.js';
import { attributeOf, attributeValue, type Element, isElement, rawText } from '../html/document.js';
import { escapeValue } from '../html/edits.js';
import { svgDocument } from '../html/svg-document.js';
import type { Reference } from '../references/reference.js';

/** The usual width of an email, for a drawing that fills the room that it is given. */
const FLUID_WIDTH = 600;
/** What a drawing takes from its root's `style`. The rest is about its box, and goes to the `img`. */
const PAINT = /^\s*(?:fill|stroke|color|font|text-|letter-|shape-rendering|paint-order|clip-rule)/i;

/** In CSS pixels. A fluid drawing has only its shape. */
interface Box {
  readonly width: number;
  readonly height: number;
  readonly isFluid: boolean;
}

/** SVG 2 §8.2. Undefined when its shape changes with the page, since an image would then be stretched. */
export function boxOf(svg: Element, styles: Styles): Box | undefined {
  const { html } = styles.document;
  const [width, height] = ['width', 'height'].map((side) => statedSize(svg, side, styles) ?? 'auto');
  const [fixedWidth, fixedHeight] = [pixels(width), pixels(height)];
  if (fixedWidth && fixedHeight) return { width: fixedWidth, height: fixedHeight, isFluid: false };
  const viewBox = /\sviewbox\s*=\s*["']\s*([^"']*)/i.exec(html.slice(svg.start, svg.end))?.[1];
  const [, , across = 0, down = 0] = viewBox?.split(/[\s,]+/).map(Number) ?? [];
  const ratio = down / across;
  if (!(ratio > 0 && Number.isFinite(ratio))) return undefined;
  if (fixedHeight)
    return width === 'auto' ? { width: fixedHeight / ratio, height: fixedHeight, isFluid: false } : undefined;
  if (height !== 'auto') return undefined;
  if (fixedWidth) return { width: fixedWidth, height: fixedWidth * ratio, isFluid: false };
  if (!/^(?:auto|[\d.]+%)$/.test(width ?? '')) return undefined;
  const usual =
    pixels(styles.value(svg, 'max-width', inStyle)) ?? pixels(attributeValue(svg, 'width')) ?? FLUID_WIDTH;
  return { width: usual, height: usual * ratio, isFluid: true };
}

/** The drawing as an SVG file of the size of its box. */
export function fileFor({ element, start, end }: Reference, { width, height }: Box, styles: Styles): string {
  const paint = styles
    .inline(attributeOf(element, 'style'))
    .map(({ text }) => text)
    .filter((each) => PAINT.test(each));
  return svgDocument(styles.document.html.slice(start, end), {
    width: `${width}`,
    height: `${height}`,
    style: paint.join(';'),
  });
}

/** The declarations that lay an `img` out as the drawing was, against rules such as `img { width: 100% }`. */
export function layoutFor(svg: Element, { width, height, isFluid }: Box, styles: Styles): string {
  const image = { ...svg, name: 'img' };
  const isRuled = (element: Element, property: string) =>
    styles.winner(element, property, ({ rule }: Applied) => rule !== undefined) !== undefined;
  const share = /^[\d.]+%$/.exec(attributeValue(svg, 'width') ?? '')?.[0] ?? '100%';
  const size = isFluid ? { width: share, height: 'auto' } : { width: `${width}px`, height: `${height}px` };
  const isNeeded = (property: string) =>
    (isFluid && property in size) || (isRuled(image, property) && !isRuled(svg, property));
  const layout = Object.entries({ ...size, display: 'inline' })
    .filter(([property]) => !styles.value(svg, property, inStyle) && isNeeded(property))
    .map(([property, value]) => `${property}:${value};`);
  // Where max-width narrows its box, a drawing keeps its shape.
  const mayNarrow = styles.value(svg, 'max-width', inStyle) || isRuled(image, 'max-width');
  return layout.join('') + (mayNarrow && !isFluid ? 'object-fit:contain;' : '');
}

export function imageFor(
  svg: Element,
  src: string,
  { width, height }: Box,
  layout: string,
  html: string,
): string {
  const title = svg.children.find((child): child is Element => isElement(child) && child.name === 'title');
  const { start = 0, end = 0 } = title ? rawText(title) : {};
  const attributes = {
    src,
    alt: attributeValue(svg, 'aria-label') ?? decodeHTML(html.slice(start, end)).trim(),
    width: String(Math.round(width)),
    height: String(Math.round(height)),
    id: attributeValue(svg, 'id'),
    class: attributeValue(svg, 'class'),
    style: layout + (attributeValue(svg, 'style') ?? '') || undefined,
  };
  const written = Object.entries(attributes).map(([name, value]) =>
    value === undefined ? '' : ` ${name}="${escapeValue(value, '"')}"`,
  );
  return `<img${written.join('')}>`;
}
