import { isRemote } from '../common/url.js';
import type { Styles } from '../css/styles.js';
import { setsImage } from '../css/values.js';
import { isOnePixel, type Visibility } from '../css/visibility.js';
import { type Document, type Element, isElement } from '../html/document.js';
import type { Reach } from '../load/outcome.js';
import { elementsOfRule } from '../references/left-alone.js';
import { isCandidate, isForced, isLoadable, isSrc, type Reference } from '../references/reference.js';
import type { Sizes } from '../references/sizes.js';
import type { Reason } from './resolution.js';

// The table of modes in the manual, as code: what is to become of each reference.

export type Mode = 'compatible' | 'self-contained' | 'all';

export interface LoadPlan {
  readonly action: 'load';
  readonly reach: Reach;
  /** It is a tracking pixel if there is no such file, and it turns out to be remote. */
  readonly isPixel?: boolean;
  /** The message can do without it, so a failure is only warned of, or not even that. */
  readonly onFailure?: 'warn' | 'ignore' | undefined;
  /** It is loaded only if this sharper candidate cannot be had. */
  readonly unless?: Reference | undefined;
}

export type Plan = LoadPlan | { readonly action: 'leave' | 'remove'; readonly reason: Reason };

interface Page {
  readonly styles: Styles;
  readonly visibility: Visibility;
  readonly sizes: Sizes;
  readonly isUnused: (reference: Reference) => boolean;
  readonly mode: Mode;
  readonly hasBaseUrl: boolean;
}

/** Their stylesheets hold nothing but `@font-face`, so there is no need to fetch one in order to empty it. */
const FONT_SERVICE =
  /^(?:https?:)?\/\/(?:fonts\.googleapis\.com|fonts\.bunny\.net|use\.typekit\.net|api\.fontshare\.com)\//i;
/** Most phones have two or three pixels for each CSS pixel, and the third is hardly seen. */
const SHARP = 2;

export function planStylesheet(reference: Reference, mode: Mode): Plan {
  if (mode === 'self-contained' && FONT_SERVICE.test(reference.url))
    return { action: 'remove', reason: 'font' };
  const isCautious = mode === 'compatible' && !isForced(reference.element);
  return { action: 'load', reach: isCautious ? 'local-or-data' : 'anywhere' };
}

/** Plans the images and fonts of each element. */
export function planImages(
  byElement: ReadonlyMap<Element, readonly Reference[]>,
  page: Page,
): Map<Reference, Plan> {
  const plans = new Map<Reference, Plan>();
  for (const references of byElement.values()) {
    const images = references.filter(
      (each) => isLoadable(each) && each.role !== 'stylesheet' && each.role !== 'preload',
    );
    const src = references.find(isSrc);
    const chosen = page.mode === 'all' ? undefined : chooseCandidate(images.filter(isCandidate), src, page);
    for (const reference of images) {
      const isPassedOver = isCandidate(reference) && page.mode !== 'all' && reference !== chosen;
      let plan: Plan = isPassedOver ? { action: 'leave', reason: 'srcset' } : planImage(reference, page);
      if (plan.action === 'load' && src && reference === chosen) plan = { ...plan, onFailure: 'ignore' };
      if (plan.action === 'load' && reference === src && chosen) plan = { ...plan, unless: chosen };
      plans.set(reference, plan);
    }
  }
  skipUnusedCss(plans, page);
  return plans;
}

function planImage(reference: Reference, { styles, visibility, mode, hasBaseUrl }: Page): Plan {
  const { role, url, element, rule, origin } = reference;
  const isSelfContained = mode === 'self-contained';
  if (role === 'font' && isSelfContained) return { action: 'remove', reason: 'font' };
  // Only what may be remote can track, and asking costs a read of the stylesheets.
  const mayBeRemote = hasBaseUrl || isRemote(url);
  const shownOn = !mayBeRemote ? [] : rule ? elementsOfRule(reference, styles) : [element];
  const isMeant = [element, origin?.element ?? element, ...shownOn].some(isForced);
  const isUnseen = (each: Element) => isOnePixel(each, styles) || visibility.of(each) === 'hidden';
  // Fetching it would record an open that never happened.
  const isPixel = !isMeant && shownOn.length > 0 && shownOn.every(isUnseen);
  if (isPixel && isRemote(url))
    return { action: isSelfContained ? 'remove' : 'leave', reason: 'tracking-pixel' };
  if (isPixel) return { action: 'load', reach: 'local-or-data', isPixel };
  if (mode !== 'compatible' || isMeant) return { action: 'load', reach: 'anywhere' };

  // As a data: URI, a broken background has never stopped anyone's mail.
  const onFailure = role === 'css' && /^data:/i.test(url) ? 'warn' : undefined;
  if (isBackground(reference)) return { action: 'load', reach: 'unless-hosted', onFailure };
  if (role === 'font' || role === 'css') return { action: 'load', reach: 'local' };
  return { action: 'load', reach: role === 'source' ? 'local-or-data' : 'anywhere' };
}

/** In any form. More clients show one from the web than from a part. */
export function isBackground({ role, element, attribute, declaration }: Reference): boolean {
  if (declaration) return role === 'css' && (setsImage(declaration) || declaration.property.startsWith('--'));
  return attribute?.name === 'background' || attribute?.name === 'poster' || element.name.startsWith('v:');
}

/** The one candidate worth loading. Beside a `src` there is one only if it is sharper, and shows no larger. */
function chooseCandidate(
  candidates: readonly Reference[],
  src: Reference | undefined,
  { sizes, mode }: Page,
): Reference | undefined {
  const element = candidates[0]?.element;
  if (!element) return undefined;
  const width = sizes.fixedWidth(element);
  const densityOf = (each: Reference) => (each.width && width ? each.width / width : (each.density ?? 1));
  const prefersLocal = mode === 'compatible' && element.name === 'source' && !isForced(element);
  const local = prefersLocal ? candidates.filter(({ url }) => !isRemote(url)) : [];
  const sorted = (local.length > 0 ? local : candidates).toSorted((a, b) => densityOf(b) - densityOf(a));
  const best = (width ? sorted.findLast((each) => densityOf(each) >= SHARP) : undefined) ?? sorted[0];
  return !src || (width && best && densityOf(best) > 1 && isLoadable(src)) ? best : undefined;
}

/** CSS that cannot apply adds no part, and its failures stop nothing. */
function skipUnusedCss(plans: Map<Reference, Plan>, { styles, isUnused, mode }: Page): void {
  const inRules = [...plans].filter((entry): entry is [Reference, LoadPlan] => {
    const [{ rule, url }, plan] = entry;
    // What is only ever read from disk stays as it is when it is remote, used or not.
    return rule !== undefined && plan.action === 'load' && !(plan.reach === 'local' && isRemote(url));
  });
  const unused = new Map(inRules.filter(([reference]) => isUnused(reference)));
  if (unused.size === 0) return;
  const isStillLoaded = mode === 'all' || isOnlyHead(styles.document);
  const repairedBlocks = new Set(
    inRules.filter(([each]) => !unused.has(each) && !isRemote(each.url)).map(([{ element }]) => element),
  );
  for (const [reference, plan] of unused) {
    const { url, sheet, element } = reference;
    // A client shows its banner for any remote URL in CSS, and Roundcube drops a block for any local one.
    const bringsBanner = mode === 'self-contained' && (isRemote(url) || sheet !== undefined);
    const spoilsRepair = repairedBlocks.has(element) && !isRemote(url) && !/^data:/i.test(url);
    const action = bringsBanner || spoilsRepair ? 'remove' : 'leave';
    plans.set(reference, isStillLoaded ? { ...plan, onFailure: 'warn' } : { action, reason: 'unused' });
  }
}

/** Styles with nothing to show are a piece of a layout, whose body comes later. */
function isOnlyHead({ html, root, elements }: Document): boolean {
  const hasText = root.children.some(
    (child) => !isElement(child) && /\S/.test(html.slice(child.start, child.end)),
  );
  return !hasText && elements.every(({ name }) => /^(?:html|head|style|link|meta|title|base)$/.test(name));
}
