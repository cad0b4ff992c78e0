import { isRemote } from '../common/url.js';
import { type Document, isElement } from '../html/document.js';
import type { Reference } from '../references/reference.js';
import type { Mode } from '../rewrite/mode.js';
import type { Plan } from '../rewrite/plan.js';

const IN_HEAD = /^(?:html|head|style|link|meta|title|base)$/;

/** The plans without those for CSS that cannot apply, so that it adds no part. */
export function skipUnusedCss(
  plans: ReadonlyMap<Reference, Plan>,
  unused: ReadonlySet<Reference>,
  document: Document,
  mode: Mode,
): ReadonlyMap<Reference, Plan> {
  if (unused.size === 0 || mode === 'all' || isOnlyHead(document)) return plans;
  const kept = new Map(plans);
  const isLoaded = (reference: Reference) => plans.get(reference)?.action === 'load';
  const inUse = [...plans.keys()].filter(
    (each) => isLoaded(each) && !unused.has(each) && !isRemote(each.url),
  );
  const repairedBlocks = new Set(inUse.map(({ element }) => element));
  for (const reference of [...unused].filter(isLoaded)) {
    // A client shows its banner for any remote URL in CSS, and Roundcube drops a block for any local one.
    const bringsBanner =
      mode === 'self-contained' && (isRemote(reference.url) || reference.sheet !== undefined);
    const spoilsRepair =
      repairedBlocks.has(reference.element) && !isRemote(reference.url) && !/^data:/i.test(reference.url);
    if (bringsBanner || spoilsRepair) kept.set(reference, { action: 'remove' });
    else kept.delete(reference);
  }
  return kept;
}

/** Styles with nothing to show are a piece of a layout, whose body comes later. */
function isOnlyHead({ html, root, elements }: Document): boolean {
  const hasText = root.children.some(
    (child) => !isElement(child) && /\S/.test(html.slice(child.start, child.end)),
  );
  return !hasText && elements.every(({ name }) => IN_HEAD.test(name));
}
