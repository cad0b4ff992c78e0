import { isRemote } from '../../common/url.js';
import type { Edits } from '../../html/edits.js';
import { isLoadable, type Reference } from '../../references/reference.js';
import type { UrlWriter } from '../url-writer.js';

/**
 * In Thunderbird, a cid with a descriptor breaks the image even beside a good `src`.
 * Gives the references that this settles.
 */
export function collapseSrcset(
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
      edits.setAttribute(chosen.element, 'src', cid);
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
