import type { Cascade } from './cascade.js';
import { attributeValue, type Element } from './document.js';
import { isHidden, isOnePixel } from './inline-style.js';

const NAMED_AS_VARIANT = /dark|light|mobile|desktop|phone|tablet|responsive|show|(?:^|\s)(?:sm|md|lg)[:-]/i;

/** Tells the elements that are there to be fetched, not seen. Fetching one would record an open that never happened. */
export function pixelDetector(cascade: Cascade): (element: Element) => boolean {
  const known = new Map<Element, boolean>();
  const staysHidden = (element: Element | undefined): boolean => {
    if (!element) return false;
    const hidden =
      known.get(element) ?? ((isHidden(element) && !isVariant(element)) || staysHidden(element.parent));
    known.set(element, hidden);
    return hidden;
  };
  // A variant's class is on the hidden element, or on the image just inside it.
  const isVariant = (element: Element) =>
    NAMED_AS_VARIANT.test(attributeValue(element, 'class') ?? '') || cascade.mayReveal(element);
  return (element) => isOnePixel(element) || (staysHidden(element) && !isVariant(element));
}
