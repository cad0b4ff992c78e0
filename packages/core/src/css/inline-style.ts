import { attributeOf, attributeValue, type Element } from '../html/document.js';

const patterns = new Map<string, RegExp>();

/** The lower-case value that an element's `style` gives a simple property. `mustBeImportant` is for one that competes with an important rule. */
export function styleValue(element: Element, property: string, mustBeImportant = false): string | undefined {
  const style = attributeValue(element, 'style');
  if (!style) return undefined;
  const pattern = patterns.get(property) ?? new RegExp(`(?<![\\w-])${property}\\s*:([^;!]*)(!?)`, 'gi');
  patterns.set(property, pattern);
  let winner: RegExpExecArray | undefined;
  for (let match = pattern.exec(style); match; match = pattern.exec(style)) {
    if (match[2] || !winner?.[2]) winner = match;
  }
  return mustBeImportant && !winner?.[2] ? undefined : winner?.[1]?.trim().toLowerCase();
}

/** A length in CSS pixels, or undefined for one that depends on its surroundings. */
export function pixels(length: string | undefined): number | undefined {
  const [, number, unit] = /^(\d+(?:\.\d+)?|\.\d+)(px|pt|in)?$/i.exec(length?.trim() ?? '') ?? [];
  return number === undefined ? undefined : Number(number) * (unit === 'pt' ? 4 / 3 : unit === 'in' ? 96 : 1);
}

/** Hidden by its own attributes. `mso-hide` does not count: it marks the copy that all but Outlook show. */
export function isHidden(element: Element): boolean {
  if (attributeOf(element, 'hidden')) return true;
  if (!/display\s*:\s*none|visibility|opacity|overflow/i.test(attributeOf(element, 'style')?.raw ?? ''))
    return false;
  const isZero = (property: string) => pixels(styleValue(element, property)) === 0;
  return (
    styleValue(element, 'display') === 'none' ||
    styleValue(element, 'visibility') === 'hidden' ||
    isZero('opacity') ||
    (styleValue(element, 'overflow') === 'hidden' && (isZero('max-height') || isZero('height')))
  );
}

/** An `img` declared 1×1 or smaller. A rule of 600×1 is a picture. */
export function isOnePixel(element: Element): boolean {
  if (element.name !== 'img') return false;
  const sizes = ['width', 'height']
    .map((side) => {
      const cap = styleValue(element, `max-${side}`);
      if ((pixels(cap) ?? 2) <= 1) return cap;
      const styled = styleValue(element, side);
      return styled && styled !== 'auto' ? styled : attributeValue(element, side);
    })
    .filter(Boolean);
  return sizes.length > 0 && sizes.every((size) => (pixels(size) ?? Number.POSITIVE_INFINITY) <= 1);
}

/** Its `width` or `height` as written. The `style` wins over the attribute. */
export function writtenSize(element: Element, side: string): string | undefined {
  return styleValue(element, side) ?? attributeValue(element, side);
}
