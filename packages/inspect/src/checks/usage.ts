import type { Source } from '../links.js';
import { nameOf, type Problem, problem } from '../problem.js';
import { holdsBody, isBody, isMultipart, isRelated, type Mail, type Part, rootOf } from '../read/part.js';

export interface Usage {
  readonly used: ReadonlySet<Part>;
  /** Those that are drawn as images. */
  readonly images: ReadonlySet<Part>;
}

export function usageOf(sources: readonly Source[]): Usage {
  const links = sources.flatMap(({ links }) => links);
  const images = links.filter(({ reference: { role } }) => !['font', 'stylesheet', 'preload'].includes(role));
  const targets = (all: readonly { target?: Part | undefined }[]) =>
    new Set(all.flatMap(({ target }) => target ?? []));
  return {
    used: targets([...links, ...sources.flatMap(({ mentions }) => mentions)]),
    images: targets(images),
  };
}

/** Parts that nothing refers to. */
export function* checkUse({ parts, root }: Mail, { used }: Usage): Generator<Problem> {
  const hasHtml = holdsBody(root, 'text/html');
  // The twin of a part in use is reported as a duplicate.
  const usedCids = new Set([...used].flatMap(({ cid }) => cid ?? []));
  for (const part of parts) {
    const { parent, cid = '' } = part;
    if (!parent || used.has(part) || usedCids.has(cid) || isMultipart(part)) continue;
    if (isRelated(parent)) yield* checkUnusedRelative(part, parent, hasHtml);
    else if (hasHtml && isStrayImage(part, parent)) yield unused(part, 'so it shows as an attachment');
  }
}

function* checkUnusedRelative(part: Part, related: Part, hasHtml: boolean): Generator<Problem> {
  const root = rootOf(related);
  // Only in mail for people do we know all the ways in which the root can refer to a part.
  if (!root || part === root || !/^(?:text\/(?:html|plain)|multipart\/)/.test(root.contentType)) return;
  if (isBody(part, 'text/html') && !part.filename && !holdsBody(root, 'text/html')) return;
  if (isAttachedFile(part)) {
    const message = `The attachment ${nameOf(part)} is inside multipart/related, where Outlook, Thunderbird and iOS may hide it. Move it to a multipart/mixed around the related.`;
    yield problem('error', part, 'HIDDEN_ATTACHMENT', message);
  } else if (hasHtml || isResource(part))
    yield unused(part, 'so clients hide it or list it as an attachment');
}

/** It is meant for the reader to open, and not for the HTML to use. */
export function isAttachedFile(part: Part): boolean {
  return part.disposition === 'attachment' || Boolean(part.filename && !isResource(part) && !part.location);
}

function isResource({ contentType, cid, filename }: Part): boolean {
  return /^(?:image\/|font\/|text\/css$)/.test(contentType) || Boolean(cid && !filename);
}

/** Apple Mail shows images by setting them between pieces of the body, with no reference. */
function isStrayImage(part: Part, { children }: Part): boolean {
  if (!part.cid || part.disposition === 'attachment' || !part.contentType.startsWith('image/')) return false;
  return !children
    .slice(children.indexOf(part))
    .some((later) => isBody(later, 'text/html') || isBody(later, 'text/plain'));
}

function unused(part: Part, effect: string): Problem {
  const message = `Nothing refers to ${nameOf(part)}, ${effect}. Use its cid in the HTML, or remove it.`;
  return problem('warning', part, 'UNUSED_PART', message);
}
