import { isRemote } from '../common/url.js';
import { sheetsOf } from '../css/cascade.js';
import { attributeOf, type Document, type Element } from '../html/document.js';
import type { Edits } from '../html/edits.js';
import type { Reference } from '../references/reference.js';
import { AddedMarkup } from './added-markup.js';
import { rewriteElement } from './element.js';
import type { Mode } from './mode.js';
import { declareUtf8 } from './repairs/meta-charset.js';
import { overwriteDetector } from './repairs/thunderbird-background.js';
import { hideOutlookImages } from './repairs/thunderbird-outlook-image.js';
import type { Resolutions } from './resolution.js';
import { rewriteStyle } from './stylesheet.js';
import { UrlWriter } from './url-writer.js';

/** Edits the HTML so that each reference says what it was resolved to. Gives it with the parts that it now uses. */
export function rewrite(
  document: Document,
  byElement: ReadonlyMap<Element, readonly Reference[]>,
  resolutions: Resolutions,
  mode: Mode,
  edits: Edits,
) {
  const markup =
    mode === 'all' ? undefined : new AddedMarkup(document, edits, () => allCss(document, resolutions));
  const urls = new UrlWriter(resolutions, mode, markup);
  const isOverwritten = overwriteDetector(urls);
  for (const [element, references] of byElement) {
    const own = references.filter((each) => !each.sheet && !isOverwritten(each));
    if (element.name === 'style') rewriteStyle(element, own, edits, urls);
    else rewriteElement(element, own, edits, urls);
  }

  const isStalePreload = ({ role, url }: Reference) =>
    role === 'preload' &&
    ([url, `./${url}`, url.replace(/^\.\//, '')].some((spelling) => urls.replaced.has(spelling)) ||
      (mode === 'self-contained' && isRemote(url)));
  for (const [element, references] of byElement) if (references.some(isStalePreload)) edits.remove(element);

  for (const element of document.elements) {
    const marker = attributeOf(element, 'data-embed');
    if (marker && /^\s*(?:true|false)\s*$/i.test(marker.raw)) edits.removeAttribute(marker);
    if (element.name === 'meta') declareUtf8(element, edits);
  }
  hideOutlookImages(urls);
  markup?.write();
  return { html: edits.toString(), parts: [...urls.parts.values()], inCss: urls.inCss };
}

function allCss(document: Document, resolutions: Resolutions): string[] {
  const loaded = [...resolutions.values()].flatMap((each) => (each.type === 'sheet' ? each.css : []));
  return [...sheetsOf(document).map(({ css }) => css), ...loaded];
}
