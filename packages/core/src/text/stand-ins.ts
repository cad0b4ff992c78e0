import type { Styles } from '../css/styles.js';
import { isOnePixel } from '../css/visibility.js';
import { attributeValue, type Element, isElement, rawText } from '../html/document.js';
import { briefValue, chunkEnd, decode, withoutFiller } from './characters.js';

/** Editors fill an empty `alt` with the file's name. */
const FILE_NAME = /^(?:cid:|data:|https?:\/\/)|\.(?:png|jpe?g|gif|svg|webp|avif)$/i;

/** The words that stand in for an `<img>` or an `<svg>`. */
export function altOf(image: Element, styles: Styles): string {
  if (attributeValue(image, 'aria-hidden') === 'true') return '';
  const alt =
    image.name === 'svg' ? labelOf(image) || titleOf(image, styles.document.html) : wordsOf(image, 'alt');
  return !alt || FILE_NAME.test(alt) || isOnePixel(image, styles) ? '' : alt;
}

/** What an element is called for those who cannot see it. */
export function labelOf(element: Element): string {
  return wordsOf(element, 'aria-label') || wordsOf(element, 'title');
}

function wordsOf(element: Element, attribute: string): string {
  return withoutFiller(briefValue(element, attribute)).trim();
}

function titleOf(svg: Element, html: string): string {
  const title = svg.children.filter(isElement).find(({ name }) => name === 'title');
  if (!title) return '';
  const { start, end } = rawText(title);
  return decode(html.slice(start, chunkEnd(html, start, end))).trim();
}
