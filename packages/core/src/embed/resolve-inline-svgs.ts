import { doubtfulSvgWarning, inlineSvgWarning } from '../common/client-warnings.js';
import { MailinlayError, type Warning } from '../common/errors.js';
import type { Styles } from '../css/styles.js';
import type { Element } from '../html/document.js';
import { createAsset } from '../load/asset.js';
import { toPart } from '../load/part.js';
import { applyTransform } from '../load/transform.js';
import type { Reference } from '../references/reference.js';
import type { Drawing } from '../rewrite/resolution.js';
import type { Resolver } from './resolver.js';
import type { Settings } from './settings.js';

/** Has the transform draw each inline SVG. Gives the part and the `img` for each. One that stays gets a warning. */
export async function resolveInlineSvgs(
  svgs: readonly Reference[],
  styles: Styles,
  { report, loader }: Resolver,
  { transform, mode, store, limits }: Pick<Settings, 'transform' | 'mode' | 'store' | 'limits'>,
  signal: AbortSignal,
): Promise<Map<Element, Drawing>> {
  const parts = new Map<Element, Drawing>();
  if (svgs.length === 0 || !transform) {
    if (svgs[0] && mode !== 'all') report.warn(svgs[0], inlineSvgWarning());
    return parts;
  }
  const { convert, Page } = await import('./inline-svg/convert.js');
  const page = new Page(styles);
  // optimizeImages() puts this option on its transform.
  const inDoubt = 'svg' in transform && transform.svg === 'always';
  const tried = new Set<string>();

  const draw = async (svg: Reference): Promise<Drawing | string | Warning> => {
    const conversion = convert(svg, page, inDoubt);
    if (typeof conversion === 'string') return conversion;
    const source = createAsset(Buffer.from(conversion.file));
    if (tried.add(source.cid).size > limits.resources) return 'there are more than limits.resources';
    const shown = { displayWidth: conversion.width, keepSize: false };
    const { asset, warnings } = await applyTransform(source, shown, { transform, store, limits }, signal);
    // A transform's own warning names the cause and the cure.
    if (asset.type?.extension === 'svg') return warnings[0] ?? 'the transform did not convert it';
    const admitted = loader.totalBytes.admit({
      status: 'loaded',
      asset,
      path: '',
      base: { folders: [], roots: [], url: undefined },
    });
    if (admitted.status === 'failed') return admitted.error.message;
    report.warn(svg, conversion.doubt ? doubtfulSvgWarning(conversion.doubt) : warnings[0]);
    const image = conversion.image(`cid:${asset.cid}`);
    return { svg, image, source, part: toPart(asset, 'drawing', undefined) };
  };

  // The message works as well as it did without us, so no failure here stops it.
  const reasonOf = (error: unknown) => {
    signal.throwIfAborted();
    if (error instanceof MailinlayError) return error.message;
    throw error;
  };
  const outcomes = await Promise.all(
    svgs.map(async (svg) => [svg, await draw(svg).catch(reasonOf)] as const),
  );
  for (const [svg, outcome] of outcomes) {
    if (typeof outcome === 'object' && 'part' in outcome) parts.set(svg.element, outcome);
    else report.warn(svg, inlineSvgWarning(outcome));
  }
  return parts;
}
