import { imageFormatWarning } from '../common/client-warnings.js';
import type { InlinePart } from '../common/email.js';
import { type Limits, tooManyResources } from '../common/limits.js';
import { Queue } from '../common/queue.js';
import type { Styles } from '../css/styles.js';
import { pixels } from '../css/values.js';
import { statedSize } from '../css/visibility.js';
import type { Asset } from '../load/asset.js';
import { isOnePixelImage } from '../load/formats/pixel-size.js';
import { AT_A_TIME } from '../load/loader.js';
import { type Failed, failed, type Loaded } from '../load/outcome.js';
import { toPart } from '../load/part.js';
import {
  applyTransform,
  type Transform,
  type Transformed,
  type TransformSettings,
} from '../load/transform.js';
import { boxShapeOf, widestDisplay } from '../references/display-size.js';
import { isForced, type Reference } from '../references/reference.js';
import type { Mode } from '../rewrite/mode.js';
import type { Plan } from '../rewrite/plan.js';
import type { Resolver } from './resolver.js';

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

interface ImageSettings extends Omit<TransformSettings, 'transform'> {
  readonly transform?: Transform | undefined;
  readonly mode: Mode;
  readonly limits: Limits;
}

/** Loads the images and fonts, transforms the images, and makes a part of each. */
export async function resolveImages(
  plans: ReadonlyMap<Reference, Plan>,
  styles: Styles,
  resolver: Resolver,
  { transform, mode, store, limits }: ImageSettings,
  signal: AbortSignal,
): Promise<void> {
  const all = await resolver.load(plans);
  for (const [reference, loaded] of all) {
    if (!loaded.remote || !isAtOwnSize(reference, styles) || !isOnePixelImage(loaded.asset.content)) continue;
    all.delete(reference);
    resolver.leavePixel(reference, loaded);
    resolver.report.warn(
      reference,
      TRACKING_PIXEL,
      mode === 'self-contained' ? 'Removed ' : 'Did not embed ',
    );
  }
  const transformed = transform && (await transformAll(all, styles, { transform, store, limits }, signal));
  const parts = new Map<string, InlinePart>();
  for (const [reference, loaded] of all) {
    const isImage = reference.role !== 'font';
    const result = (isImage && transformed?.get(pictureOf(reference, loaded.asset, styles))) || {
      asset: loaded.asset,
      warnings: [],
    };
    if ('error' in result) {
      resolver.fail(reference, { ...result, remote: loaded.remote });
      continue;
    }
    const { asset, warnings } = result;
    const contentType = (isImage && asset.type?.contentType) || '';
    const isSvg = contentType === 'image/svg+xml';
    // More clients show a remote SVG than an embedded one.
    if (isSvg && mode === 'compatible' && loaded.remote) {
      resolver.leave(reference, loaded);
      continue;
    }
    for (const warning of [...(loaded.warnings ?? []), ...warnings]) resolver.report.warn(reference, warning);
    if (isImage && loaded.asset.type?.extension === 'svg' && hasFragment(reference))
      resolver.report.warn(reference, LOST_FRAGMENT);
    if (!isSvg || mode !== 'all') resolver.report.warn(reference, imageFormatWarning(contentType));
    const part = parts.get(asset.cid) ?? toPart(asset, loaded.path, loaded.remote);
    parts.set(part.cid, part);
    const plan = plans.get(reference);
    resolver.resolutions.set(reference, {
      type: 'part',
      part,
      extraction: plan?.action === 'load' ? plan.extraction : undefined,
    });
  }
}

/** Equal bytes are transformed once, for the widest of all their uses. Gives the results by `pictureOf`. */
async function transformAll(
  all: ReadonlyMap<Reference, Loaded>,
  styles: Styles,
  settings: TransformSettings & { readonly limits: Limits },
  signal: AbortSignal,
) {
  // One reference speaks for all in its attribute, which would otherwise be read again for each.
  const images = new Map<string, { asset: Asset; uses: Map<unknown, Reference> }>();
  for (const [reference, { asset }] of all) {
    if (reference.role === 'font') continue;
    const key = pictureOf(reference, asset, styles);
    if (!images.has(key)) images.set(key, { asset, uses: new Map() });
    images.get(key)?.uses.set(reference.attribute, reference);
  }
  const queue = new Queue(AT_A_TIME);
  const results = [...images].map(
    async ([key, { asset, uses }], index): Promise<[string, Transformed | Failed]> => {
      if (index >= settings.limits.resources) return [key, failed(tooManyResources(settings.limits))];
      const shown = widestDisplay([...uses.values()], asset.type?.extension === 'svg', styles);
      return [
        key,
        await queue.run(signal, () => applyTransform(asset, shown, settings, signal)).catch(failed),
      ];
    },
  );
  return new Map(await Promise.all(results));
}

/** References with the same answer can show the same picture. */
function pictureOf(reference: Reference, { cid, type }: Asset, styles: Styles): string {
  return type?.extension === 'svg' ? `${cid} ${boxShapeOf(reference, styles)}` : cid;
}

/** An `img` that is shown at its own size, whatever that is. A 1×1 image that is stretched is a spacer. */
function isAtOwnSize({ element, role }: Reference, styles: Styles): boolean {
  if (element.name !== 'img' || role === 'css' || isForced(element)) return false;
  return ['width', 'height'].every((side) => {
    const size = statedSize(element, side, styles);
    return !size || size === 'auto' || (pixels(size) ?? Number.POSITIVE_INFINITY) <= 1;
  });
}

function hasFragment({ url }: Reference): boolean {
  return /\.svgz?(?:\?[^#]*)?#./i.test(url.slice(0, 2048)) && !/^data:/i.test(url);
}
