import type { Warning } from '@mailinlay/core';
import { type Reference, redact } from '@mailinlay/core/internal';
import { type Link, linksIn } from '../links.js';
import { printable } from '../printable.js';

interface RemoteFinding extends Warning {
  /** The first of its kind. */
  readonly reference: Reference;
}

const NOUNS: Partial<Record<Reference['role'], string>> = {
  stylesheet: 'stylesheet',
  font: 'font',
  css: 'CSS image',
  source: 'picture source',
  srcset: 'srcset image',
};

/** What stays on the web, and so brings up a client's remote-content banner. */
export function* checkRemote(links: readonly Link[]): Generator<RemoteFinding> {
  const remote = links.filter(isBlocked).map(({ reference }) => reference);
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

/** The same findings, for HTML that is about to be sent. */
export function remoteWarnings(html: string): Warning[] {
  return [...checkRemote(linksIn(html))].map(({ reference, ...warning }) => ({
    ...warning,
    url: printable(redact(reference.url)),
  }));
}

/** A tracking pixel is remote on purpose. */
function isBlocked({ kind, reference, isOnePixel }: Link): boolean {
  return kind === 'remote' && reference.target === 'resource' && !isOnePixel && !isForOutlookAlone(reference);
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
  return `The ${NOUNS[role]} "${printable(redact(url))}" ${rest} on the web, so clients such as Thunderbird, Roundcube and Evolution may show their remote-content banner. Use mode: 'self-contained' (--mode self-contained), which embeds stylesheets and images and drops web fonts.`;
}
