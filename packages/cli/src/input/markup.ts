/** Comments, and the code of PHP, ERB, Handlebars, Jinja and their like, any of which may quote a tag. */
const ASIDES = [
  /<!--.*?(?:-->|$)/,
  /<\?.*?(?:\?>|$)/,
  /<%.*?(?:%>|$)/,
  /\{\{.*?(?:\}\}|$)/,
  /\{%.*?(?:%\}|$)/,
  /\{#\s.*?(?:#\}|$)/,
];
const ASIDE = new RegExp(ASIDES.map(({ source }) => source).join('|'), 'gs');
/** Not Markdown's `<https://example.com>`. */
const TAG = /<([a-z][\w:.-]*)(?=[\s/>])(?!\/\/)/;
const ASIDE_OR_TAG = new RegExp(`${ASIDE.source}|${TAG.source}`, 'gis');

export function withoutAsides(text: string): string {
  return text.replace(ASIDE, 'x');
}

/** The name of the first element, as it is written. */
export function firstTag(text: string): string | undefined {
  for (const [, name] of text.matchAll(ASIDE_OR_TAG)) if (name) return name;
  return undefined;
}
