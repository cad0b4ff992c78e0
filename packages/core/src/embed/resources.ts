import type { Reference } from '../references/reference.js';
import type { Drawing, Reason, Resolution } from '../rewrite/resolution.js';
import type { UrlWriter } from '../rewrite/url-writer.js';
import type { Report } from './report.js';

/** What became of one reference. */
export interface Resource {
  /** Without credentials or query. */
  readonly url: string;
  readonly line?: number;
  readonly column?: number;
  readonly outcome: 'embedded' | 'linked' | 'removed';
  /** Where an embedded one came from, or why another is not embedded. For a failure, its code. */
  readonly reason: 'local' | 'remote' | 'preload' | Reason;
  /** Of its part. A stylesheet that is written into the HTML has none. */
  readonly cid?: string;
  /** Its weight after and before `transform`, if it was loaded. */
  readonly bytes?: number;
  readonly sourceBytes?: number;
}

type Fate = Omit<Resource, 'url' | 'line' | 'column'>;

const UNUSED: Fate = { outcome: 'removed', reason: 'unused' };

/** One for each reference that the author wrote, in source order. `final` differs from `written` after `inlineCss`. */
export function resourcesOf(
  written: readonly Reference[],
  final: readonly Reference[],
  drawings: readonly Drawing[],
  urls: UrlWriter,
  report: Report,
): Resource[] {
  const fates = new Map<Reference, Fate>();
  for (const reference of final) {
    const key = reference.origin ?? reference;
    if (fates.get(key)?.outcome !== 'embedded')
      fates.set(key, fateOf(reference, urls.resolutions.get(reference), urls));
  }
  for (const { svg, source, part } of drawings)
    fates.set(svg.origin ?? svg, {
      outcome: 'embedded',
      reason: 'local',
      cid: part.cid,
      bytes: part.content.length,
      sourceBytes: source.size,
    });

  const inOrder = (references: readonly Reference[]): Reference[] =>
    references.flatMap((reference) => {
      const resolution = urls.resolutions.get(reference);
      return resolution?.type === 'sheet' ? [reference, ...inOrder(resolution.references)] : reference;
    });
  return inOrder(written.filter(({ sheet }) => !sheet).sort((a, b) => a.start - b.start))
    .filter(({ target }) => target === 'resource' || target === 'placeholder')
    .map((reference) => {
      const resolution = urls.resolutions.get(reference);
      const isSettled = resolution?.type === 'sheet' || resolution?.type === 'remove';
      const fate = fates.get(reference) ?? (isSettled ? fateOf(reference, resolution, urls) : UNUSED);
      return { ...report.placeOf(reference), ...fate };
    });
}

function fateOf(
  reference: Reference,
  resolution: Resolution | undefined,
  { used, dropped }: UrlWriter,
): Fate {
  const cid = used.get(reference)?.slice('cid:'.length);
  const outcome = dropped.has(reference) ? 'removed' : 'linked';
  if (!resolution) return { outcome, reason: reference.role === 'preload' ? 'preload' : 'unused' };
  switch (resolution.type) {
    case 'remove':
      return { outcome: 'removed', reason: resolution.reason };
    case 'link': {
      const { reason, weighed } = resolution;
      return {
        outcome,
        reason,
        ...(weighed && { bytes: weighed.sent.size, sourceBytes: weighed.source.size }),
      };
    }
    default: {
      if (resolution.type === 'part' && !cid) return UNUSED;
      const sourceBytes = resolution.source.size;
      const bytes = resolution.type === 'part' ? resolution.part.content.length : sourceBytes;
      return {
        outcome: 'embedded',
        reason: resolution.isRemote ? 'remote' : 'local',
        ...(cid && { cid }),
        bytes,
        sourceBytes,
      };
    }
  }
}
