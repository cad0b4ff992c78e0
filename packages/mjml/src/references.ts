import { type Element, scanHtml } from '@mailinlay/core/internal';

/** The attributes through which MJML's components take an image or a font. */
const URL_ATTRIBUTES = new Set([
  'src',
  'background-url',
  'thumbnails-src',
  'left-icon',
  'right-icon',
  'icon-wrapped-url',
  'icon-unwrapped-url',
]);

export interface Mention {
  readonly url: string;
  /** The offset of its first character. */
  readonly start: number;
}

export function takesUrl(tagName: string, attribute: string): boolean {
  return URL_ATTRIBUTES.has(attribute) || (tagName === 'mj-font' && attribute === 'href');
}

/** The images, fonts and stylesheets that MJML names: in its attributes, in `mj-style` and in plain HTML. */
export function mentionsIn(mjml: string, maxElements: number): Mention[] {
  // Core knows where HTML keeps URLs, so each component is shown to it as the HTML that it becomes.
  const { references } = scanHtml(mjml, {
    limit: maxElements,
    attributes: URL_ATTRIBUTES,
    asHtml: (element) => (element.name.startsWith('mj-') ? asHtml(element, mjml) : element),
  });
  return references
    .filter(({ target }) => target === 'resource' || target === 'placeholder')
    .map(({ url, start, end, quote = '' }) => {
      const inside = mjml.slice(start + quote.length, end);
      return { url, start: end - inside.trimStart().length };
    });
}

function asHtml(element: Element, mjml: string): Element[] {
  if (element.name === 'mj-style') {
    // CSS may hold an SVG, whose tags are no children.
    const end = mjml.indexOf('</mj-style', element.end);
    return [{ ...element, name: 'style', children: end < 0 ? [] : [{ start: element.end, end }] }];
  }
  return element.attributes
    .filter(({ name }) => name === 'srcset' || takesUrl(element.name, name))
    .map((attribute) => ({
      ...element,
      name: 'img',
      attributes: [attribute.as(attribute.name === 'srcset' ? 'srcset' : 'src')],
    }));
}
