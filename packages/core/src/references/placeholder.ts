import type { Document, Element } from '../html/document.js';

// A tag's closing mark is not asked for, since a quote or a space inside the tag may end the attribute first.
// What follows the opening mark tells a tag from JSON in a query and from a percent escape.

/** No URL is written like these by chance. */
const SURE_TAGS = [
  /\{\{(?!\s*-?\d|%22|"[^"]*"\s*:)/, // Handlebars, Mustache, Liquid, Jinja, Go
  /[{<]%(?![\da-f]{2})/, // Liquid, Jinja, EJS, ERB
  /\$\{/, // JavaScript, FreeMarker
  /\*\|[a-z_][^|]{0,200}\|\*/, // Mailchimp
];
const LIKELY_TAGS = [
  /<\?(?:php|=|\s|$)/,
  /\[\[\s*(?:$|[a-z_$#][^,[\]]{0,200}(?:\]\]|$))/,
  /\[%(?![\da-f]{2})/,
  /%%\w/,
  /\{[a-z_$][\w.$]{0,200}\}/,
  /%7B%7B(?!\d|%22)/,
  /(?<!\d)%(?![\da-f]{2})[a-z_][\w.-]{0,200}%/,
];

const anyOf = (patterns: readonly RegExp[]) =>
  new RegExp(patterns.map(({ source }) => source).join('|'), 'i');
const SURE_TAG = anyOf(SURE_TAGS);
const ANY_TAG = anyOf([...SURE_TAGS, ...LIKELY_TAGS]);

/** Whether a template or a mail service seems to fill in some of this text later. */
export function isPlaceholder(text: string): boolean {
  return (/^\s*data:/i.test(text) ? SURE_TAG : ANY_TAG).test(text);
}

export function isSurePlaceholder(text: string): boolean {
  return SURE_TAG.test(text);
}

/** A tag that puts more HTML in. */
const INCLUSION = anyOf([
  /\{\{~?[{>&]|<%-|\{!!|<\?(?:php|=)|\|\s?(?:safe|raw)\b|\*\|HTML:/, // what is written unescaped
  /\{%-?\s?(?:include|render|block|extends)\b/,
  /(?:\{\{-?|<%=|\$\{)\s*@?(?:yield|render|template|partial|include|content|body|children)(?![a-z])/, // a layout's slot
]);

/** Whether a template brings in markup that cannot be seen yet. */
export function includesMore(template: string): boolean {
  return INCLUSION.test(template);
}

/** The value of an attribute other than `class` and `id`. */
const OTHER_VALUE = /(?<!class|\bid)=(?:"[^"]*"|'[^']*')/gi;

/** Whether a template may fill in a class, an id, a whole attribute or more markup, which a rule could then select. */
export function mayGainNames({ html, elements }: Document): boolean {
  const isNamedLater = ({ start, end }: Element) => {
    const tag = html.slice(start, end);
    return ANY_TAG.test(tag) && ANY_TAG.test(tag.replace(OTHER_VALUE, ''));
  };
  return includesMore(html) || (ANY_TAG.test(html) && elements.some(isNamedLater));
}
