import type { Cascade } from '../css/cascade.js';
import { isHidden, isOnePixel, pixels, writtenSize } from '../css/inline-style.js';
import { attributeValue, type Element } from '../html/document.js';
import { isForced } from './left-alone.js';
import type { Reference } from './reference.js';

const VARIANT_WORD =
  /(?:^|[^a-z])(?:dark|light|mobile|desktop|phone|tablet|responsive|show|(?:sm|md|lg)[:-])/i;

/** Tells the elements that are there to be fetched, not seen. Fetching one would record an open that never happened. */
export function pixelDetector(cascade: Cascade): (element: Element) => boolean {
  const isVariant = (element: Element) => {
    const words = attributeValue(element, 'class')?.replace(/(?<=[a-z])(?=[A-Z])/g, ' ');
    return VARIANT_WORD.test(words ?? '') || cascade.mayReveal(element);
  };
  const known = new Map<Element, boolean>();
  const staysHidden = (element: Element | undefined): boolean => {
    if (!element) return false;
    const hidden =
      known.get(element) ??
      (((isHidden(element) || cascade.hides(element)) && !isVariant(element)) || staysHidden(element.parent));
    known.set(element, hidden);
    return hidden;
  };
  // A variant's class is on the hidden element, or on the image inside it.
  return (element) => isOnePixel(element) || (staysHidden(element) && !isVariant(element));
}

/** An `img` that is shown at its own size, whatever that is. A 1×1 image that is stretched is a spacer. */
export function mayBeUndeclaredPixel({ element, role }: Reference): boolean {
  if (element.name !== 'img' || role === 'css' || isForced(element)) return false;
  return ['width', 'height'].every((side) => {
    const size = writtenSize(element, side);
    return !size || size === 'auto' || (pixels(size) ?? Number.POSITIVE_INFINITY) <= 1;
  });
}
