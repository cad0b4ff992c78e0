import { firstTag, withoutAsides } from './markup.js';

/** What Markdown looks like, by how seldom other text looks the same. */
const MARKS: readonly (readonly [weight: number, mark: RegExp])[] = [
  [2, /^#{1,6} +\S/m],
  [2, /\[[^[\]\n]*\]\([^()\s]+(?: "[^"\n]*")?\)/],
  [2, /^\[[^[\]\n]+\]: +(?:https?:|[\w./-]+\.\w+$)/m],
  [2, /^(?:```|~~~)\w*$/m],
  [2, /^\|? ?:?-{3,}:? ?\| ?:?-{3}/m],
  [1, /^\w.*\n(?:={3,}|-{3,})$/m],
  [1, /^(?:[-*+]|\d+\.) +\S.*\n(?:[-*+]|\d+\.) +\S/m],
  [1, /(?<![*\w])\*\*[^\s*][^*\n]*(?<!\s)\*\*(?!\*)/],
];

const FENCED_CODE = /(?<=^```\w*\n).*?(?=^```)/gms;
const INLINE_CODE = /(?<!`)`[^`\n]+`/g;
const WHOLE_DOCUMENT = /<(?:!doctype|html|head|body|mjml|mj-[\w-]+)[\s>].*/is;
const LAYOUT_TAG = /<(?:p|div|table|tr|td|br|h[1-6]|ul|ol|li|center|section|pre|style)[\s/>]/i;
const ELEMENT =
  /<(p|div|table|tr|td|h[1-6]|ul|ol|center|section|pre|code|style|script)[\s>].*?(?:<\/\1>|$)/gis;

/**
 * Markdown may hold HTML, and an HTML fragment may hold a `#` or a `*`. So only the marks outside
 * elements count, and the more the text is laid out by HTML, the more of them it takes.
 */
export function isMarkdown(source: string): boolean {
  const prose = source.replace(/\r\n?/g, '\n').replace(FENCED_CODE, '').replace(INLINE_CODE, 'x');
  const text = withoutAsides(prose);
  const loose = text.replace(WHOLE_DOCUMENT, '').replace(ELEMENT, '');
  const weight = MARKS.reduce((sum, [each, mark]) => sum + (mark.test(loose) ? each : 0), 0);
  if (WHOLE_DOCUMENT.test(text) || LAYOUT_TAG.test(text)) return weight >= 4;
  return weight >= (firstTag(text) ? 2 : 1);
}
