import { compile, type Options } from 'css-select';
import { invalidOption, messageOf } from '../common/errors.js';
import { attributeOf, attributeValue, type Element, isElement, type Span } from '../html/document.js';

export interface Matcher {
  /** Every word of the selector that may name an attribute. */
  readonly attributes: ReadonlySet<string>;
  matches(element: Element): boolean;
}

const adapter: Options<Span, Element>['adapter'] = {
  isTag: (node): node is Element => isElement(node) && node.name !== '',
  getAttributeValue: attributeValue,
  hasAttrib: (element, name) => attributeOf(element, name) !== undefined,
  getChildren: (node) => (isElement(node) ? node.children : []),
  getName: (element) => element.name,
  // The nameless root of a conditional comment is no level of its own.
  getParent: ({ parent }) => (parent?.name === '' ? parent.parent : parent) ?? null,
  getSiblings: (node) => (isElement(node) && node.parent?.children) || [node],
  getText: () => '',
  removeSubsets: (nodes) => nodes,
};

export function compileSelector(selector: string): Matcher {
  try {
    const attributes = new Set(
      selector
        .toLowerCase()
        .replaceAll('\\', '')
        .match(/[\w-]+(?::[\w-]+(?=[\]=~|^$*]))?/g),
    );
    if (/:i?contains\(/i.test(selector)) throw new Error(':contains is not CSS');
    return { attributes, matches: compile<Span, Element>(selector, { adapter }) };
  } catch (error) {
    throw invalidOption('exclude', `a CSS selector (${messageOf(error)})`);
  }
}
