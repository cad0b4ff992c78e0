import { Template } from '@mailinlay/core/internal';

/** A comment or a processing instruction, either of which may quote a tag. */
const ASIDE = /<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)/gs;
/** Not Markdown's `<https://example.com>`. */
const TAG = /<([a-z][\w:.-]*)(?=[\s/>])(?!\/\/)/i;

/** The text with its comments and template tags blanked out. */
export function withoutAsides(text: string): string {
  return new Template(text).masked(() => 'x').replace(ASIDE, 'x');
}

/** The name of the first element, as it is written. */
export function firstTag(text: string): string | undefined {
  return TAG.exec(withoutAsides(text))?.[1];
}
