import { imageFormatWarning } from '../common/client-warnings.js';
import type { InlinePart } from '../common/email.js';
import { groupBy } from '../common/group.js';
import { tooManyResources } from '../common/limits.js';
import { Queue } from '../common/queue.js';
import type { Styles } from '../css/styles.js';
import { pixels } from '../css/values.js';
import { statedSize } from '../css/visibility.js';
import { type Asset, type AssetInfo, infoOf } from '../load/asset.js';
import { isOnePixelImage } from '../load/formats/pixel-size.js';
import { whyNotHosted } from '../load/hosted.js';
import { AT_A_TIME } from '../load/loader.js';
import { type Failed, failed, type Loaded } from '../load/outcome.js';
import { toPart } from '../load/part.js';
import { applyTransform, recallTransform, type Transformed } from '../load/transform.js';
import { isForced, type Reference } from '../references/reference.js';
import type { DisplaySize, Sizes } from '../references/sizes.js';
import type { LoadPlan, Plan } from '../rewrite/plan.js';
import type { Drawing, Weighed } from '../rewrite/resolution.js';
import type { Resolver } from './resolver.js';
import type { Settings } from './settings.js';
import { WeightBudget } from './weight-budget.js';

const TRACKING_PIXEL = {
  code: 'TRACKING_PIXEL',
  message:
    'it is 1×1, so it seems to count opens, and fetching it may have counted one. Give it width="1" height="1" so that it is not fetched, or data-embed="true" to embed it.',
};

const LOST_FRAGMENT = {
  code: 'SVG_IMAGE',
  message:
    'an embedded SVG shows whole, and not the view that its #fragment names. Save that view as an image of its own.',
};

interface Context {
  readonly styles: Styles;
  readonly sizes: Sizes;
  readonly resolver: Resolver;
  readonly settings: Settings;
  readonly signal: AbortSignal;
}

/** An image or a font that can be embedded. */
interface Ready extends Transformed {
  readonly loaded: Loaded;
}

/** Loads the images and fonts, transforms the images, and makes a part of each that the budget has room for. */
export async function resolveImages(
  plans: ReadonlyMap<Reference, Plan>,
  drawings: readonly Drawing[],
  context: Context,
): Promise<void> {
  const { resolver, settings } = context;
  const budget = settings.budget && new WeightBudget(settings.budget, resolver);
  const [first, fallbacks] = [new Map<Reference, Plan>(), new Map<Reference, LoadPlan>()];
  for (const [reference, plan] of plans) {
    if (plan.action === 'load' && plan.unless) fallbacks.set(reference, plan);
    else first.set(reference, plan);
  }
  // What the cache knows to be too heavy is not loaded again.
  budget?.weigh(recallWeights(first, context));
  for (const reference of first.keys()) if (budget?.isLinked(reference)) first.delete(reference);

  const ready = await prepare(first, context);
  for (const [reference, { unless }] of fallbacks) {
    if (!unless || !(ready.has(unless) || budget?.isLinked(unless))) continue;
    fallbacks.delete(reference);
    resolver.leave(reference, 'srcset');
  }
  if (fallbacks.size > 0) for (const entry of await prepare(fallbacks, context)) ready.set(...entry);

  budget?.warnOf(
    budget.weigh([
      ...[...ready].map(([reference, { loaded, asset }]): [Reference, Weighed] => [
        reference,
        { source: infoOf(loaded.asset), sent: infoOf(asset) },
      ]),
      ...drawings.map(({ svg, source, part }): [Reference, Weighed] => [
        svg,
        { source, sent: { cid: part.cid, size: part.content.length, type: undefined } },
      ]),
    ]),
  );
  const parts = new Map<string, InlinePart>();
  for (const [reference, each] of ready) {
    if (budget?.isLinked(reference)) continue;
    const { asset, loaded } = each;
    warnOfFormat(reference, each, context);
    const part = parts.get(asset.cid) ?? toPart(asset, loaded.path, loaded.remote);
    parts.set(part.cid, part);
    resolver.resolutions.set(reference, {
      type: 'part',
      part,
      source: loaded.asset,
      isRemote: loaded.base.isDownloaded === true && loaded.remote !== undefined,
    });
  }
}

/** Loads and transforms. What turns out to be a tracking pixel, or better off as a link, is settled here. */
async function prepare(
  plans: ReadonlyMap<Reference, Plan>,
  context: Context,
): Promise<Map<Reference, Ready>> {
  const { resolver, settings, styles } = context;
  const all = await resolver.load(plans);
  for (const [reference, { remote, asset }] of all) {
    if (!remote || !isOnePixelImage(asset.content) || !isAtOwnSize(reference, styles)) continue;
    all.delete(reference);
    resolver.leavePixel(reference);
    resolver.report.warn(
      reference,
      TRACKING_PIXEL,
      settings.mode === 'self-contained' ? 'Removed ' : 'Did not embed ',
    );
  }
  const transformed = settings.transform && (await transformAll(all, context));
  const ready = new Map<Reference, Ready>();
  for (const [reference, loaded] of all) {
    const { asset, remote } = loaded;
    const result = transformed?.get(reference) ?? { asset, warnings: [] };
    if ('error' in result) resolver.fail(reference, { ...result, remote }, plans.get(reference) as LoadPlan);
    else if (staysSvg(reference, result.asset, remote, settings)) {
      resolver.leave(reference, 'svg');
      const why =
        remote && (whyNotHosted(remote, settings) ?? (loaded.base.isDownloaded ? undefined : 'load'));
      resolver.warnOfStaying(reference, why, 'Convert it with optimizeImages() (--optimize)');
    } else ready.set(reference, { ...result, loaded });
  }
  return ready;
}

function isSvg({ type }: AssetInfo): boolean {
  return type?.extension === 'svg';
}

/** More clients show an SVG from the web, or as a `data:` URI in CSS, than from a part. */
function staysSvg(
  { role, url }: Reference,
  asset: Asset,
  remote: URL | undefined,
  { mode }: Settings,
): boolean {
  const worksAsItIs = remote !== undefined || (role === 'css' && /^data:/i.test(url));
  return mode === 'compatible' && role !== 'font' && isSvg(asset) && worksAsItIs;
}

async function transformAll(
  all: ReadonlyMap<Reference, Loaded>,
  { sizes, settings, signal }: Context,
): Promise<Map<Reference, Transformed | Failed>> {
  const { transform, store, limits } = settings;
  const results = new Map<Reference, Transformed | Failed>();
  if (!transform) return results;
  const queue = new Queue(AT_A_TIME);
  const pictures = picturesOf(
    [...all].map(([reference, { asset }]) => [reference, asset]),
    sizes,
  );
  await Promise.all(
    pictures.map(async ({ source, shown, references }, index) => {
      const result =
        index < limits.resources
          ? await queue
              .run(signal, () => applyTransform(source, shown, { transform, store, limits }, signal))
              .catch(failed)
          : failed(tooManyResources(limits));
      for (const reference of references) results.set(reference, result);
    }),
  );
  return results;
}

function recallWeights(
  plans: ReadonlyMap<Reference, Plan>,
  { resolver, sizes, settings }: Context,
): [Reference, Weighed][] {
  const { transform, store, limits, mode } = settings;
  const sources = [...plans].flatMap(([reference, plan]): [Reference, AssetInfo][] => {
    const { url, base } = resolver.sourceOf(reference);
    const source = plan.action === 'load' && plan.reach === 'anywhere' && resolver.loader.recall(url, base);
    return source ? [[reference, source]] : [];
  });
  return picturesOf(sources, sizes).flatMap(({ source, shown, references }) => {
    const sent = transform ? recallTransform(source, shown, { transform, store, limits })?.asset : source;
    // An SVG may stay a link anyway, and must then take up none of the budget.
    const isWeighed = sent && !(mode === 'compatible' && isSvg(sent));
    return isWeighed
      ? references.map((reference): [Reference, Weighed] => [reference, { source, sent }])
      : [];
  });
}

/** Equal bytes are transformed once, for the widest of all their uses. An SVG is drawn once for each shape of box. */
function picturesOf<Source extends AssetInfo>(
  sources: readonly (readonly [Reference, Source])[],
  sizes: Sizes,
): { source: Source; shown: DisplaySize; references: Reference[] }[] {
  const pictures = groupBy(
    sources.filter(([{ role }]) => role !== 'font'),
    ([reference, source]) => (isSvg(source) ? `${source.cid} ${sizes.shapeOfBox(reference)}` : source.cid),
  );
  return [...pictures.values()].map((group) => {
    const [[, source]] = group;
    const references = group.map(([reference]) => reference);
    // One reference speaks for all in its attribute or declaration, which would otherwise be read again for each.
    const uses = new Map(references.map((each) => [each.attribute ?? each.declaration, each]));
    return { source, references, shown: sizes.widest([...uses.values()], isSvg(source)) };
  });
}

function warnOfFormat(
  reference: Reference,
  { asset, loaded, warnings }: Ready,
  { resolver: { report }, settings }: Context,
): void {
  for (const warning of [...(loaded.warnings ?? []), ...warnings]) report.warn(reference, warning);
  if (reference.role === 'font') return;
  const hasFragment =
    /\.svgz?(?:\?[^#]*)?#./i.test(reference.url.slice(0, 2048)) && !/^data:/i.test(reference.url);
  if (isSvg(loaded.asset) && hasFragment) report.warn(reference, LOST_FRAGMENT);
  if (!isSvg(asset) || settings.mode !== 'all')
    report.warn(reference, imageFormatWarning(asset.type?.contentType ?? ''));
}

/** An `img` that is shown at its own size, whatever that is. A 1×1 image that is stretched is a spacer. */
function isAtOwnSize({ element, role }: Reference, styles: Styles): boolean {
  if (element.name !== 'img' || role === 'css' || isForced(element)) return false;
  return ['width', 'height'].every((side) => {
    const size = statedSize(element, side, styles);
    return !size || size === 'auto' || (pixels(size) ?? Number.POSITIVE_INFINITY) <= 1;
  });
}
