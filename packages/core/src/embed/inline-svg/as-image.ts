import { decodeHTML } from 'entities/decode';
import { type Applied, EVERYTHING, inStyle, onWideScreen } from '../../css/styles.js';
import { pixels } from '../../css/values.js';
import { attributeOf, attributeValue, type Element, isElement, rawText } from '../../html/document.js';
import { escapeValue } from '../../html/edits.js';
import { svgDocument } from '../../html/svg-document.js';
import { PAINT, type Page } from './page.js';

/** The usual width of an email, for a drawing that fills the room that it is given. */
const FLUID_WIDTH = 600;
const USUAL_EM = 16;
/** With its paint, what a drawing takes from its root's `style`. */
const INHERITED = /^(?:color|font|text-|letter-|--)/;
/** These place the drawing in the page, as they will the `img`. */
export const BOX = /^(?:display|(?:max-|min-)?(?:width|height)|margin|padding|border|float|vertical-align)/;

/** In CSS pixels. A fluid drawing has only its shape. */
export interface Box {
  readonly width: number;
  readonly height: number;
  readonly isFluid: boolean;
}

/** SVG 2 §8.2. Undefined when its shape changes with the page, since an image would then be stretched. */
export function boxOf(svg: Element, page: Page, toPixels = pixels): Box | undefined {
  const [width = 'auto', height = 'auto'] = ['width', 'height'].map((side) => page.value(svg, side));
  const [fixedWidth, fixedHeight] = [toPixels(width), toPixels(height)];
  if (fixedWidth && fixedHeight) return { width: fixedWidth, height: fixedHeight, isFluid: false };
  const [, , across = 0, down = 0] =
    page
      .value(svg, 'viewbox')
      ?.match(/[^\s,]+/g)
      ?.map(Number) ?? [];
  const ratio = down / across;
  if (!(ratio > 0 && Number.isFinite(ratio))) return undefined;
  if (fixedHeight)
    return width === 'auto' ? { width: fixedHeight / ratio, height: fixedHeight, isFluid: false } : undefined;
  if (height !== 'auto') return undefined;
  if (fixedWidth) return { width: fixedWidth, height: fixedWidth * ratio, isFluid: false };
  if (!/^(?:auto|[\d.]+%)$/.test(width)) return undefined;
  const usual = pixels(page.value(svg, 'max-width')) ?? pixels(attributeValue(svg, 'width')) ?? FLUID_WIDTH;
  return { width: usual, height: usual * ratio, isFluid: true };
}

/** The box that it would have in an ordinary email. */
export function likelyBoxOf(svg: Element, page: Page): Box | undefined {
  return boxOf(svg, page, (length = '') => {
    if (/\dr?em$/.test(length)) return Number.parseFloat(length) * USUAL_EM;
    return length.endsWith('%') ? (Number.parseFloat(length) * FLUID_WIDTH) / 100 : pixels(length);
  });
}

/** The drawing as an SVG file of the size of its box, with the values that it inherits of these properties. */
export function fileFor(
  svg: Element,
  source: string,
  box: Box,
  borrowed: readonly string[],
  page: Page,
): string {
  const own = page.styles
    .inline(attributeOf(svg, 'style'))
    .filter(({ property }) => PAINT.test(property) || INHERITED.test(property))
    .map(({ text }) => text);
  const inherited = borrowed.flatMap((property) => {
    const value = page.inherited(svg, property);
    return value ? `${property}:${value}` : [];
  });
  return svgDocument(source, {
    width: `${box.width}`,
    height: `${box.height}`,
    style: [...own, ...inherited].join(';'),
  });
}

/** The `img` keeps the root's `style`, class and id, but not its name or its stylesheets. */
export function isLostOnImage(applied: Applied, svg: Element, page: Page): boolean {
  const { selector } = applied;
  return (
    selector !== undefined && (page.isOwn(applied, svg) || /(?<![\w.#-])svg(?![\w-])/.test(selector.text))
  );
}

/** The declarations that lay an `img` out as the drawing was, against rules such as `img { width: 100% }`. */
function layoutFor(svg: Element, { width, height, isFluid }: Box, page: Page): string {
  const { styles } = page;
  const image = { ...svg, name: 'img' };
  const isRuled = (element: Element, property: string) =>
    styles.winner(element, property, ({ rule }) => Boolean(rule));
  const share = /^[\d.]+%$/.exec(attributeValue(svg, 'width') ?? '')?.[0] ?? '100%';
  const size = isFluid ? { width: share, height: 'auto' } : { width: `${width}px`, height: `${height}px` };
  const layout = new Map<string, string | undefined>();
  for (const [property, value] of Object.entries({ ...size, display: 'inline' }))
    if ((isFluid && property in size) || (isRuled(image, property) && !isRuled(svg, property)))
      layout.set(property, value);
  for (const applied of styles.cascade(svg, EVERYTHING).filter(onWideScreen)) {
    const { property } = applied.declaration;
    if (BOX.test(property) && isLostOnImage(applied, svg, page))
      layout.set(property, page.value(svg, property));
  }
  // Where max-width narrows its box, a drawing keeps its shape.
  const mayNarrow = page.value(svg, 'max-width') || isRuled(image, 'max-width');
  if (mayNarrow && page.value(svg, 'height') !== 'auto' && !isFluid) layout.set('object-fit', 'contain');
  return [...layout]
    .filter(([property]) => !styles.value(svg, property, inStyle))
    .map(([property, value]) => `${property}:${value};`)
    .join('');
}

export function imageFor(svg: Element, src: string, box: Box, page: Page): string {
  const title = svg.children.filter(isElement).find(({ name }) => name === 'title');
  const { start = 0, end = 0 } = title ? rawText(title) : {};
  const attributes = {
    src,
    alt: attributeValue(svg, 'aria-label') ?? decodeHTML(page.styles.document.html.slice(start, end)).trim(),
    width: String(Math.round(box.width)),
    height: String(Math.round(box.height)),
    id: attributeValue(svg, 'id'),
    class: attributeValue(svg, 'class'),
    style: layoutFor(svg, box, page) + (attributeValue(svg, 'style') ?? '') || undefined,
  };
  const written = Object.entries(attributes).map(([name, value]) =>
    value === undefined ? '' : ` ${name}="${escapeValue(value, '"')}"`,
  );
  return `<img${written.join('')}>`;
}
