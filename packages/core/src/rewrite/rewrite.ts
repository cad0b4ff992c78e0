import { isRemote } from '../common/url.js';
import type { Styles } from '../css/styles.js';
import { attributeOf, type Element } from '../html/document.js';
import { Edits } from '../html/edits.js';
import { isCandidate, isSrc, type Reference } from '../references/reference.js';
import { AddedMarkup } from './added-markup.js';
import type { Mode } from './mode.js';
import { declareUtf8 } from './repairs/meta-charset.js';
import { moveBackgrounds, overwriteDetector } from './repairs/thunderbird-background.js';
import { paintInlineBackground } from './repairs/thunderbird-css-image.js';
import { hideOutlookImages } from './repairs/thunderbird-outlook-image.js';
import { collapseSrcset } from './repairs/thunderbird-srcset.js';
import type { Drawing, Resolutions } from './resolution.js';
import { rewriteLink, rewriteStyle } from './stylesheet.js';
import { UrlWriter } from './url-writer.js';

interface Resolved {
  readonly styles: Styles;
  readonly byElement: ReadonlyMap<Element, readonly Reference[]>;
  readonly resolutions: Resolutions;
  readonly drawings: readonly Drawing[];
  readonly mode: Mode;
}

/** Edits the HTML so that each reference says what it was resolved to. Gives it with the parts that it now uses. */
export function rewrite(resolved: Resolved) {
  const { budget } = resolved.styles;
  const repaired = resolved.mode !== 'all' && !budget.isSpent && budget.attempt(() => write(resolved, true));
  return repaired && !budget.isSpent ? repaired : write(resolved, false);
}

function write({ styles, byElement, resolutions, drawings, mode }: Resolved, withRepairs: boolean) {
  const { document } = styles;
  const edits = new Edits(document.html);
  for (const { svg, image } of drawings) edits.replace(svg, image);
  const markup = withRepairs ? new AddedMarkup(styles, edits) : undefined;
  const urls = new UrlWriter(resolutions, mode, markup);
  const isOverwritten = overwriteDetector(urls);
  for (const [element, references] of byElement) {
    const own = references.filter((each) => !each.sheet && !(markup && isOverwritten(each)));
    if (element.name === 'style') rewriteStyle(element, styles.sheetOf(element), own, edits, urls);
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

/** Rewrites the references in the attributes of one element, with the repairs that clients need. */
function rewriteElement(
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
