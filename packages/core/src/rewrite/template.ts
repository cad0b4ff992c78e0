import { floorIndex } from '../html/document.js';

/** How a tag with a keyword starts in Go, Liquid, Jinja, EJS, ERB and PHP. */
const TAG = String.raw`(?:\{\{|\{%|<%|<\?php)[-_]?\s{0,80}`;
/** The others are of Handlebars and Mustache, of Mailchimp, and a loop in EJS. */
const OPENS = String.raw`${TAG}(?:if|unless|for|foreach|range|with|case)\b|\{\{~?(?:#|\^\w)|\*\|IF(?:NOT)?:|\{\s{0,80}[-_]?%>`;
const CLOSES = String.raw`${TAG}(?:end(?:if|unless|for|foreach|with|case)?\b|\})|\{\{~?/|\*\|END:IF`;
/** In EJS the brace opens a block, so the keyword before it must not count too. */
const BRACED = String.raw`<%[-_]?\s{0,80}(?:if|for)\s?\(`;
const BLOCK_TAG = new RegExp(`${BRACED}|(${OPENS})|(${CLOSES})`, 'g');

/** Tells whether an offset is inside a template's condition or loop, which a reader's copy may lack. */
export function branchFinder(template: string): (offset: number) => boolean {
  const offsets = [0];
  const depths = [0];
  for (const { 1: opens, 2: closes, index } of template.matchAll(BLOCK_TAG)) {
    offsets.push(index);
    depths.push(Math.max(0, (depths.at(-1) ?? 0) + (opens ? 1 : closes ? -1 : 0)));
  }
  return (offset) => depths[floorIndex(offsets, offset)] !== 0;
}
