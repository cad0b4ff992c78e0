import { inStyle, type Styles } from '../css/styles.js';
import { pixels } from '../css/values.js';
import { attributeValue, type Element, keywords } from '../html/document.js';
import type { Reference } from './reference.js';

export interface DisplaySize {
  /** In CSS pixels. Undefined when the HTML does not say. */
  readonly displayWidth: number | undefined;
  /** Of a drawing whose width and height the HTML both fixes. A browser centres it in that box. */
  readonly displayHeight?: number | undefined;
  /** It is drawn pixel for pixel. */
  readonly keepSize: boolean;
}

/** What an image must be good for, to serve all of its references. */
export function widestDisplay(
  references: readonly Reference[],
  isDrawing: boolean,
  styles: Styles,
): DisplaySize {
  const sizes = references.map((reference) => displaySize(reference, isDrawing, styles));
  const widest = sizes.reduce((width, { displayWidth = Number.NaN }) => Math.max(width, displayWidth), 0);
  const keepSize = sizes.some((size) => size.keepSize);
  const displayHeight = sizes.find(({ displayWidth }) => displayWidth === widest)?.displayHeight;
  return { displayWidth: widest || undefined, keepSize, ...(displayHeight && { displayHeight }) };
}

function displaySize(
  { role, element, attribute }: Reference,
  isDrawing: boolean,
  styles: Styles,
): DisplaySize {
  if (role === 'css' || attribute?.name === 'background') {
    // A background with no size of its own is drawn pixel for pixel. In a stylesheet, we cannot tell.
    return { displayWidth: undefined, keepSize: !attribute || !hasBackgroundSize(element, styles) };
  }
  if (element.name === 'v:fill') {
    const isTile = keywords(element, 'type')[0] === 'tile' && !attributeValue(element, 'size');
    return { displayWidth: undefined, keepSize: isTile };
  }
  const sized =
    role === 'source'
      ? element.parent?.children.findLast((child): child is Element => 'name' in child)
      : element;
  // A cropped image is drawn wider than its box, by an amount that depends on its shape.
  const fit = sized && styles.value(sized, 'object-fit', inStyle);
  if (!sized || fit === 'cover' || fit === 'none')
    return { displayWidth: undefined, keepSize: fit === 'none' };
  // Under a max-width alone, an image keeps its own width if that is less. A drawing made to that width would not.
  if (isDrawing && !hasWidth(sized, styles)) return { displayWidth: undefined, keepSize: false };
  const width = widthOf(sized, styles);
  return {
    displayWidth: width && Math.max(width, pixels(styles.value(sized, 'min-width', inStyle)) ?? 0),
    displayHeight: isDrawing && !fit ? fixedHeightOf(sized, styles) : undefined,
    keepSize: false,
  };
}

function hasBackgroundSize(element: Element, styles: Styles): boolean {
  const size = styles.value(element, 'background-size', inStyle) ?? '';
  return /cover|contain|\d/.test(size);
}

function hasWidth(element: Element, styles: Styles): boolean {
  return /\d/.test(styles.value(element, 'width', inStyle) ?? attributeValue(element, 'width') ?? '');
}

function widthOf(element: Element, styles: Styles): number | undefined {
  const styled = styles.value(element, 'width', inStyle);
  const [declared, cap] = [
    pixels(attributeValue(element, 'width')),
    pixels(styles.value(element, 'max-width', inStyle)),
  ];
  // A fluid image grows to its max-width. With none, its attribute says what the layout gives it.
  if (styled && pixels(styled) === undefined) return cap ?? declared;
  const width = pixels(styled) ?? declared;
  return width !== undefined && cap !== undefined ? Math.min(width, cap) : (width ?? cap);
}

/** The height of a box whose two sides are both fixed. */
function fixedHeightOf(element: Element, styles: Styles): number | undefined {
  const [width, height] = ['width', 'height'].map((side) =>
    pixels(styles.value(element, side, inStyle) ?? attributeValue(element, side)),
  );
  return width && height;
}

/** A browser centres a drawing in its box, but stretches a picture. So a drawing needs a picture for each shape of box. */
export function boxShapeOf(reference: Reference, styles: Styles): string {
  const { displayWidth, displayHeight } =
    reference.role === 'image' ? displaySize(reference, true, styles) : {};
  return displayWidth && displayHeight ? (displayHeight / displayWidth).toFixed(2) : '';
}
