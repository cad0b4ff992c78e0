import type { Reference } from '../references/reference.js';
import type { UrlWriter } from '../rewrite/url-writer.js';
import type { Resource } from './options.js';
import type { Page } from './page.js';
import type { Report } from './report.js';

type Fate = Omit<Resource, 'url' | 'line' | 'column'>;

/** One for each reference that the author wrote, in source order. `final` differs from `written` after `inlineCss`. */
export function resourcesOf(written: Page, final: Page, urls: UrlWriter, report: Report): Resource[] {
  const fates = new Map<Reference, Fate>();
  for (const reference of [...final.references, ...final.svgs]) {
    const key = reference.origin ?? reference;
    if (fates.get(key)?.outcome !== 'embedded') fates.set(key, fateOf(reference, urls));
  }
  const withSheet = (reference: Reference): Reference[] => {
    const resolution = urls.resolutions.get(reference);
    return [reference, ...(resolution?.type === 'sheet' ? resolution.references.flatMap(withSheet) : [])];
  };
  return [...written.references.filter(({ sheet }) => !sheet), ...written.svgs]
    .sort((a, b) => a.start - b.start)
    .flatMap(withSheet)
    .filter(({ target }) => target === 'resource' || target === 'placeholder')
    .map((reference) => ({
      ...report.placeOf(reference),
      ...(fates.get(reference) ?? fateOf(reference, urls)),
    }));
}

function fateOf(reference: Reference, { resolutions, used, dropped }: UrlWriter): Fate {
  const resolution = resolutions.get(reference);
  const cid = used.get(reference)?.slice('cid:'.length);
  const outcome = dropped.has(reference) ? 'removed' : 'linked';
  if (reference.role === 'preload') return { outcome, reason: 'preload' };
  // It went with its rule or its drawing.
  if (!resolution || (resolution.type === 'part' && !cid)) return { outcome: 'removed', reason: 'unused' };
  if (resolution.type === 'remove') return { outcome: 'removed', reason: resolution.reason };
  if (resolution.type === 'link') {
    const { reason, weighed } = resolution;
    return {
      outcome,
      reason,
      ...(weighed && { bytes: weighed.sent.size, sourceBytes: weighed.source.size }),
    };
  }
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
