import type { Warning } from '@mailinlay/core';
import { type Reference, redact } from '@mailinlay/core/internal';
import type { Link } from '../links.js';
import { printable } from '../printable.js';

interface RemoteFinding extends Warning {
  /** The first of its kind. */
  readonly reference: Reference;
}

const BANNER = 'clients such as Thunderbird, Roundcube and Evolution may show their remote-content banner';
const NOUNS: Partial<Record<Reference['role'], string>> = {
  stylesheet: 'stylesheet',
  font: 'font',
  css: 'CSS image',
  source: 'picture source',
  srcset: 'srcset image',
};

/** What stays on the web, and so brings up a client's remote-content banner. */
export function* checkRemote(links: readonly Link[]): Generator<RemoteFinding> {
  const remote = links
    .filter((link) => isBlocked(link) && !link.isOnePixel)
    .map(({ reference }) => reference);
  const images = remote.filter(({ role }) => role === 'image');
  if (images[0])
    yield { code: 'REMOTE_IMAGE', message: aboutImages(countUrls(images)), reference: images[0] };

  // A background is often given twice, as an attribute and in CSS.
  const told = new Set(images.map(({ url }) => url));
  const others = remote.filter(({ role, url }) => NOUNS[role] && !told.has(url));
  if (others[0])
    yield {
      code: 'REMOTE_CONTENT',
      message: aboutOthers(others[0], countUrls(others) - 1),
      reference: others[0],
    };
}

/** A tracking pixel is remote on purpose, so it is named only when nothing else explains the banner. */
export function* checkPixel(links: readonly Link[]): Generator<RemoteFinding> {
  const blocked = links.filter(isBlocked);
  if (!blocked[0] || !blocked.every(({ isOnePixel }) => isOnePixel)) return;
  const { reference } = blocked[0];
  const message = `The tracking pixel "${printable(redact(reference.url))}" is on the web, so ${BANNER}. If that matters more than counting opens, use mode: 'self-contained' (--mode self-contained), which drops it.`;
  yield { code: 'REMOTE_CONTENT', message, reference };
}

function isBlocked({ kind, reference }: Link): boolean {
  return kind === 'remote' && reference.target === 'resource' && !isForOutlookAlone(reference);
}

/** Outlook's VML images are blocked like any other. Its CSS is seen by none of the clients that we name. */
function isForOutlookAlone({ role, element }: Reference): boolean {
  return element.outlookOnly && role !== 'image';
}

function countUrls(references: readonly Reference[]): number {
  return new Set(references.map(({ url }) => url)).size;
}

function aboutImages(count: number): string {
  const subject = count === 1 ? 'An image is' : `${count} images are`;
  return `${subject} on the web, and Thunderbird and Roundcube block remote images until the reader allows them. Embed images that must show at once.`;
}

function aboutOthers({ role, url }: Reference, more: number): string {
  const rest = more === 0 ? 'is' : `and ${more} more ${more === 1 ? 'file' : 'files'} are`;
  return `The ${NOUNS[role]} "${printable(redact(url))}" ${rest} on the web, so ${BANNER}. Use mode: 'self-contained' (--mode self-contained), which embeds stylesheets and images and drops web fonts.`;
}
