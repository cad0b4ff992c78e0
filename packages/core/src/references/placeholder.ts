import type { Document, Element } from '../html/document.js';
import { isPlaceholder, Template } from '../template/tags.js';

export { isPlaceholder, isSurePlaceholder } from '../template/tags.js';

/** Whether a template brings in markup that cannot be seen yet. */
export function includesMore(template: string): boolean {
  return new Template(template).includesMore;
}

/** The value of an attribute other than `class` and `id`. */
const OTHER_VALUE = /(?<!class|\bid)=(?:"[^"]*"|'[^']*')/gi;

/** Whether a template may fill in a class, an id, a whole attribute or more markup, which a rule could then select. */
export function mayGainNames({ html, elements, template }: Document): boolean {
  const isNamedLater = ({ start, end }: Element) => {
    const tag = html.slice(start, end);
    return isPlaceholder(tag) && isPlaceholder(tag.replace(OTHER_VALUE, ''));
  };
  return template.includesMore || (isPlaceholder(html) && elements.some(isNamedLater));
}
