import { isRemote } from '../common/url.js';
import type { Styles } from '../css/styles.js';
import { isOnePixel, type Visibility } from '../css/visibility.js';
import { type Document, type Element, isElement } from '../html/document.js';
import type { Reach } from '../load/outcome.js';
import type { LeftAlone } from '../references/left-alone.js';
import { isCandidate, isForced, isLoadable, isSrc, type Reference } from '../references/reference.js';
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
  readonly styles: Styles;
  readonly visibility: Visibility;
  readonly leftAlone: LeftAlone;
  readonly isUnused: (reference: Reference) => boolean;
  readonly mode: Mode;
  readonly hasBaseUrl: boolean;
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
  surroundings: Surroundings,
): Map<Reference, Plan> {
  const { styles, visibility, leftAlone, mode, hasBaseUrl } = surroundings;
  const plans = new Map<Reference, Plan>();
  const isPixel = (element: Element) => isOnePixel(element, styles) || visibility.of(element) === 'hidden';
  const isLeftAlone = (element: Element) => leftAlone.hasElement(element);
  const extractionFor = mode === 'all' ? undefined : movePlanner(byElement, styles, { isPixel, isLeftAlone });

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
      const extraction = styles.budget.attempt(() => extractionFor?.(reference));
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
  if (mode !== 'all') skipUnusedCss(plans, surroundings);
  return plans;
}

/** Takes out the plans for CSS that cannot apply, so that it adds no part. */
function skipUnusedCss(plans: Map<Reference, Plan>, { styles, isUnused, mode }: Surroundings): void {
  // Only `self-contained` has anything to do about a remote font, so the others need not ask.
  const mayCost = ({ role, url }: Reference) =>
    mode === 'self-contained' || role !== 'font' || !isRemote(url);
  const loaded = [...plans.keys()].filter(
    (each) => each.rule && plans.get(each)?.action === 'load' && mayCost(each),
  );
  const unused = new Set(loaded.filter(isUnused));
  if (unused.size === 0 || isOnlyHead(styles.document)) return;
  const repairedBlocks = new Set(
    loaded.filter((each) => !unused.has(each) && !isRemote(each.url)).map(({ element }) => element),
  );
  for (const reference of unused) {
    const { url, sheet, element } = reference;
    // A client shows its banner for any remote URL in CSS, and Roundcube drops a block for any local one.
    const bringsBanner = mode === 'self-contained' && (isRemote(url) || sheet !== undefined);
    const spoilsRepair = repairedBlocks.has(element) && !isRemote(url) && !/^data:/i.test(url);
    if (bringsBanner || spoilsRepair) plans.set(reference, { action: 'remove' });
    else plans.delete(reference);
  }
}

/** Styles with nothing to show are a piece of a layout, whose body comes later. */
function isOnlyHead({ html, root, elements }: Document): boolean {
  const hasText = root.children.some(
    (child) => !isElement(child) && /\S/.test(html.slice(child.start, child.end)),
  );
  return !hasText && elements.every(({ name }) => /^(?:html|head|style|link|meta|title|base)$/.test(name));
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
