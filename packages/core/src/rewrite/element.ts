import { isRemote } from '../load/source.js';
import { attributeOf, type Element } from '../html/document.js';
import { isCandidate, isLoadable, isSrc, type Reference } from '../references/scanner.js';
import { takesBackground } from './repairs/thunderbird-background.js';
import type { Edits } from '../html/edits.js';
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
  const done = new Set([
    ...moveBackground(element, references, edits, urls),
    ...collapseSrcset(candidates, main, edits, urls),
  ]);
  for (const reference of references) {
    if (urls.typeOf(reference) === 'sheet') rewriteLink(reference, edits, urls);
    else if (!done.has(reference)) urls.write(edits, reference);
  }
}

/**
 * Thunderbird shows a cid in `background=`, but not in CSS, and the CSS would win.
 * Gives the references that this settles.
 */
function moveBackground(
  element: Element,
  references: readonly Reference[],
  edits: Edits,
  urls: UrlWriter,
): Reference[] {
  const inStyle = references.filter(({ role }) => role === 'css');
  const [reference] = inStyle;
  const resolution = reference && urls.resolutions.get(reference);
  if (!reference || resolution?.type !== 'part' || !resolution.extraction) return [];
  for (const edit of resolution.extraction) edits.replace(edit, edit.text);
  if (!takesBackground(element)) return inStyle;
  setAttribute(edits, element, 'background', urls.use(resolution.part, reference));
  return [...inStyle, ...references.filter(({ attribute }) => attribute?.name === 'background')];
}

/**
 * In Thunderbird, a cid with a descriptor breaks the image even beside a good `src`.
 * Gives the references that this settles.
 */
function collapseSrcset(
  candidates: readonly Reference[],
  src: Reference | undefined,
  edits: Edits,
  urls: UrlWriter,
): readonly Reference[] {
  const srcset = candidates[0]?.attribute;
  if (!srcset || urls.mode === 'all') return [];
  const chosen = candidates.find((each) => urls.typeOf(each) === 'part');
  const resolution = chosen && urls.resolutions.get(chosen);
  // A client would choose a candidate over the src, even a local one that it cannot load.
  const isUnwanted = (each: Reference) =>
    isLoadable(each) && (!isRemote(each.url) || urls.mode === 'self-contained');

  if (chosen && resolution?.type === 'part') {
    const cid = urls.use(resolution.part, chosen);
    if (chosen.role === 'source') edits.setValue(srcset, cid);
    else {
      edits.removeAttribute(srcset);
      setAttribute(edits, chosen.element, 'src', cid);
    }
  } else if (src && (urls.typeOf(src) === 'part' || candidates.some(isUnwanted))) {
    edits.removeAttribute(srcset);
  } else return dropLocal(candidates, edits, urls);
  for (const { url } of candidates) urls.replaced.add(url);
  return candidates;
}

/** Where the chosen candidate stays remote, the others that are paths would only break it. */
function dropLocal(candidates: readonly Reference[], edits: Edits, urls: UrlWriter): Reference[] {
  const staysRemote = (each: Reference) => isRemote(each.url) || urls.typeOf(each) === 'absolute';
  const local = candidates.some(staysRemote)
    ? candidates.filter((each) => isLoadable(each) && !staysRemote(each))
    : [];
  for (const { extent } of local) if (extent) edits.remove(extent);
  return local;
}

function setAttribute(edits: Edits, element: Element, name: string, value: string): void {
  const attribute = attributeOf(element, name);
  if (attribute) edits.setValue(attribute, value);
  else edits.addAttribute(element, name, value);
}
