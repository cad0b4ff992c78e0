import { inlineSvgWarning } from '../common/client-warnings.js';
import type { InlinePart } from '../common/email.js';
import { MailinlayError, type Warning } from '../common/errors.js';
import { Cascade, type Stylesheet } from '../css/cascade.js';
import { withEngine } from '../css/matcher.js';
import { type Document, type Element, isWithin } from '../html/document.js';
import type { Edits } from '../html/edits.js';
import { createAsset } from '../load/asset.js';
import { toPart } from '../load/part.js';
import { applyTransform } from '../load/transform.js';
import { dependenceOf } from '../references/inline-svg.js';
import type { Reference } from '../references/reference.js';
import { findSharedSvgs } from '../references/shared-svgs.js';
import type { Resolver } from './resolver.js';
import type { Settings } from './settings.js';

interface Page {
  readonly document: Document;
  readonly sheets: readonly Stylesheet[];
  readonly edits: Edits;
}

/** Has the transform draw each inline SVG, and puts an `img` in its place. One that stays gets a warning. */
export async function resolveInlineSvgs(
  svgs: readonly Reference[],
  { document, sheets, edits }: Page,
  { report, loader }: Resolver,
  { transform, mode, store, limits }: Pick<Settings, 'transform' | 'mode' | 'store' | 'limits'>,
  signal: AbortSignal,
): Promise<Map<Element, InlinePart>> {
  const parts = new Map<Element, InlinePart>();
  if (svgs.length === 0 || !transform) {
    if (svgs[0] && mode !== 'all') report.warn(svgs[0], inlineSvgWarning());
    return parts;
  }
  const { boxOf, fileFor, imageFor, layoutFor } = await import('./svg-as-image.js');
  const { html } = document;
  const isOfPage = (element: Element) =>
    element.name !== 'style' || !isWithin(element, { has: ({ name }) => name === 'svg' });
  const cascade = new Cascade({ ...document, elements: document.elements.filter(isOfPage) }, sheets);
  const shared = await withEngine(() => findSharedSvgs(document));
  const tried = new Set<string>();

  const draw = async (svg: Reference): Promise<string | Warning | undefined> => {
    const dependence = (await withEngine(() => dependenceOf(svg, html, cascade))) ?? shared.get(svg.element);
    if (dependence) return dependence;
    const box = boxOf(svg.element, html);
    if (!box) return 'it takes its size from the page';
    const source = createAsset(Buffer.from(fileFor(svg, box, html)));
    if (tried.add(source.cid).size > limits.resources) return 'there are more than limits.resources';
    const shown = { displayWidth: box.width, keepSize: false };
    const { asset, warnings } = await applyTransform(source, shown, { transform, store, limits }, signal);
    // A transform's own warning names the cause and the cure.
    if (asset.type?.extension === 'svg') return warnings[0] ?? 'the transform did not convert it';
    const admitted = loader.allowance.admit({
      status: 'loaded',
      asset,
      path: '',
      base: { folders: [], roots: [], url: undefined },
    });
    if (admitted.status === 'failed') return admitted.error.message;
    parts.set(svg.element, toPart(asset, 'drawing', undefined));
    const layout = await withEngine(() => layoutFor(svg.element, box, cascade));
    edits.replace(svg, imageFor(svg.element, `cid:${asset.cid}`, box, layout, html));
    return undefined;
  };

  for (const svg of svgs) {
    // The message works as well as it did without us, so no failure here stops it.
    const reason = await draw(svg).catch((error) => {
      signal.throwIfAborted();
      if (error instanceof MailinlayError) return error.message;
      throw error;
    });
    if (reason) report.warn(svg, inlineSvgWarning(reason));
  }
  return parts;
}
