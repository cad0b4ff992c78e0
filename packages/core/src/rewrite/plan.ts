import { isRemote } from '../common/url.js';
import type { Cascade } from '../css/cascade.js';
import type { Element } from '../html/document.js';
import type { Reach } from '../load/outcome.js';
import { isForced } from '../references/left-alone.js';
import { isCandidate, isLoadable, isSrc, type Reference } from '../references/reference.js';
import { pixelDetector } from '../references/tracking-pixel.js';
import type { Mode } from './mode.js';
import { movePlanner } from './plan-moves.js';
import type { Extraction } from './resolution.js';

// The table of modes in docs/options.md, as code: what is to become of each reference.

export type Plan =
  | { readonly action: 'remove' }
  | {
      readonly action: 'load';
      readonly reach: Reach;
      /** It is a tracking pixel if there is no such file, and it turns out to be remote. */
      readonly isPixel?: boolean;
      /** It leaves the CSS: for `background=`, or because the table inside shows it. */
      readonly extraction?: Extraction;
    };

interface Surroundings {
  readonly cascade: Cascade;
  readonly mode: Mode;
  readonly hasBaseUrl: boolean;
  readonly exclude?: string | undefined;
}

/** Their stylesheets hold nothing but `@font-face`, so there is no need to fetch one in order to empty it. */
const FONT_SERVICE =
  /^(?:https?:)?\/\/(?:fonts\.googleapis\.com|fonts\.bunny\.net|use\.typekit\.net|api\.fontshare\.com)\//i;

export function planStylesheet(reference: Reference, mode: Mode): Plan {
  if (mode === 'self-contained' && FONT_SERVICE.test(reference.url)) return { action: 'remove' };
  return {
    action: 'load',
    reach: mode === 'compatible' && !isForced(reference.element) ? 'local-or-data' : 'anywhere',
  };
}

/** Plans the images and fonts of each element. A reference with no plan is not loaded. */
export function planImages(
  byElement: ReadonlyMap<Element, readonly Reference[]>,
  { cascade, mode, hasBaseUrl, exclude }: Surroundings,
): Map<Reference, Plan> {
  const plans = new Map<Reference, Plan>();
  const isPixel = pixelDetector(cascade);
  const extractionFor = mode === 'all' ? undefined : movePlanner(byElement, cascade, { isPixel, exclude });

  for (const [element, references] of byElement) {
    const isCautious = mode === 'compatible' && !isForced(element);
    // Only what may be remote can track, and asking costs a read of the stylesheets.
    const mayTrack =
      (hasBaseUrl || references.some(({ url }) => isRemote(url))) && !/^(?:style|link)$/.test(element.name);
    const pixel = mayTrack && !isForced(element) && isPixel(element);
    const chosen = mode === 'all' ? undefined : chooseCandidate(element, references, isCautious);
    for (const reference of references) {
      const { role } = reference;
      if (role === 'stylesheet' || role === 'preload' || !isLoadable(reference)) continue;
      if (isCandidate(reference) && mode !== 'all' && reference !== chosen) continue;
      if ((pixel && isRemote(reference.url)) || (role === 'font' && mode === 'self-contained')) {
        if (mode === 'self-contained') plans.set(reference, { action: 'remove' });
        continue;
      }
      const extraction = extractionFor?.(reference);
      let reach: Reach = 'anywhere';
      if (isCautious && (role === 'font' || (role === 'css' && !extraction))) reach = 'local';
      else if (pixel || (isCautious && role === 'source')) reach = 'local-or-data';
      plans.set(reference, {
        action: 'load',
        reach,
        isPixel: pixel,
        ...(extraction && { extraction }),
      });
    }
  }
  return plans;
}

/** The one candidate worth loading: none beside a `src`, and otherwise the sharpest. */
function chooseCandidate(
  element: Element,
  references: readonly Reference[],
  preferLocal: boolean,
): Reference | undefined {
  const all = references.filter((reference) => isCandidate(reference) && isLoadable(reference));
  if (all.length === 0 || references.some(isSrc)) return undefined;
  const local = preferLocal && element.name === 'source' ? all.filter(({ url }) => !isRemote(url)) : [];
  return (local.length > 0 ? local : all).reduce((best, next) =>
    (next.density ?? 1) > (best.density ?? 1) ? next : best,
  );
}
