import { isRemote } from '../../common/url.js';
import type { Edits } from '../../html/edits.js';
import { isLoadable, type Reference } from '../../references/reference.js';
import type { UrlWriter } from '../url-writer.js';

/**
 * In Thunderbird, a cid with a descriptor breaks the image even beside a good `src`, and of the large
 * clients only Apple Mail is reported to read `srcset`. Gives the references that this settles.
 */
export function collapseSrcset(
  candidates: readonly Reference[],
  src: Reference | undefined,
  edits: Edits,
  urls: UrlWriter,
): readonly Reference[] {
  const srcset = candidates[0]?.attribute;
  if (!srcset || urls.mode === 'all') return [];
  const chosen = candidates.find((each) => urls.isWeighed(each));
  const resolution = chosen && urls.resolutions.get(chosen);
  const removable = candidates.filter((each) => isLoadable(each) && urls.reasonFor(each) !== 'opted-out');
  // A client would choose a candidate over the src, even a local one that it cannot load.
  const isUnwanted = ({ url }: Reference) => !isRemote(url) || urls.mode === 'self-contained';

  if (chosen && resolution) {
    const url = resolution.type === 'part' ? urls.use(resolution.part, chosen) : urls.linkOf(chosen);
    if (chosen.role === 'source') edits.setValue(srcset, url);
    else {
      edits.removeAttribute(srcset);
      edits.setAttribute(chosen.element, 'src', url);
    }
    const others = [...candidates, ...(src ? [src] : [])].filter((each) => each !== chosen);
    return [chosen, ...urls.drop(others)];
  }
  if (src && (urls.typeOf(src) === 'part' || removable.some(isUnwanted))) {
    edits.removeAttribute(srcset);
    return urls.drop(candidates);
  }
  // Where the chosen candidate stays remote, the others that are paths would only break it.
  const staysRemote = (each: Reference) => isRemote(urls.linkOf(each));
  const local = candidates.some(staysRemote) ? removable.filter((each) => !staysRemote(each)) : [];
  for (const { extent } of local) if (extent) edits.remove(extent);
  return urls.drop(local);
}
