import type { Element } from '../html/document.js';
import type { Edits } from '../html/edits.js';
import { isCandidate, isSrc, type Reference } from '../references/reference.js';
import { moveBackgrounds } from './repairs/thunderbird-background.js';
import { paintInlineBackground } from './repairs/thunderbird-css-image.js';
import { collapseSrcset } from './repairs/thunderbird-srcset.js';
import { rewriteLink } from './stylesheet.js';
import type { UrlWriter } from './url-writer.js';

/** Rewrites the references in the attributes of one element, with the repairs that clients need. */
export function rewriteElement(
  element: Element,
  references: readonly Reference[],
  edits: Edits,
  urls: UrlWriter,
): void {
  const candidates = references.filter(isCandidate);
  const main = references.find((each) => each.role === 'stylesheet' || isSrc(each));
  const sources = (main ? [main] : candidates).map((each) => urls.typeOf(each));
  if (
    /^(?:img|link|source|input)$/.test(element.name) &&
    sources.includes('remove') &&
    !sources.includes('part')
  ) {
    edits.remove(element);
    return;
  }
  const inStyle = references.filter(({ role }) => role === 'css');
  const moved = moveBackgrounds(references, edits, urls);
  const done = new Set([
    ...moved,
    ...(moved.some(({ role }) => role === 'css') ? [] : paintInlineBackground(inStyle, urls)),
    ...collapseSrcset(candidates, main, edits, urls),
  ]);
  for (const reference of references) {
    if (urls.typeOf(reference) === 'sheet') rewriteLink(reference, edits, urls);
    else if (!done.has(reference)) urls.write(edits, reference);
  }
}
