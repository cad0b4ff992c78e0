import type { Visibility } from '../css/visibility.js';
import { type Document, type Element, isElement } from '../html/document.js';
import type { Reference } from './reference.js';

/** Each outermost `<svg>` that draws something. Its span is the whole element. */
export function findInlineSvgs({ html, elements }: Document, visibility: Visibility): Reference[] {
  const found: Reference[] = [];
  for (const element of elements) {
    const { name, start, closedAt, outlookOnly } = element;
    if (name !== 'svg' || outlookOnly || start < (found.at(-1)?.end ?? 0) || !draws(element, visibility))
      continue;
    const end = closedAt ? html.indexOf('>', closedAt) + 1 : element.end;
    found.push({ role: 'image', url: '<svg>', target: 'resource', element, start, end: end || html.length });
  }
  return found;
}

/** A sheet of symbols for other drawings to use shows nothing itself. */
function draws(svg: Element, visibility: Visibility): boolean {
  const isDefinition = ({ name }: Element) => /^(?:defs|symbol|style|title|desc|metadata)$/.test(name);
  return (
    visibility.of(svg) !== 'hidden' && svg.children.some((child) => isElement(child) && !isDefinition(child))
  );
}
