import type { Warning } from '@mailinlay/core';
import { isBackground, NOT_HOSTED, type Reference, redact, whyNotHosted } from '@mailinlay/core/internal';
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
export function* checkRemote(
  links: readonly Link[],
  cure = 'Embed images that must show at once.',
): Generator<RemoteFinding> {
  const remote = links.filter((link) => isBlocked(link) && !isRemoteOnPurpose(link));
  const images = remote.filter(({ reference }) => reference.role === 'image');
  if (images[0]) {
    const message = `${aboutImages(countUrls(images))} ${cure}${aboutUnreachable(images)}`;
    yield { code: 'REMOTE_IMAGE', message, reference: images[0].reference };
  }

  // A background is often given twice, as an attribute and in CSS.
  const told = new Set(images.map(({ reference }) => reference.url));
  const others = remote.filter(({ reference: { role, url } }) => NOUNS[role] && !told.has(url));
  if (others[0]) {
    const { reference } = others[0];
    const message = aboutOthers(reference, countUrls(others) - 1) + aboutUnreachable(others);
    yield { code: 'REMOTE_CONTENT', message, reference };
  }
}

/** What is remote on purpose is named only when nothing else explains the banner. */
export function* explainBanner(links: readonly Link[]): Generator<RemoteFinding> {
  const blocked = links.filter(isBlocked);
  const first = blocked.find(({ isOnePixel }) => !isOnePixel) ?? blocked[0];
  if (!first || !blocked.every(isRemoteOnPurpose)) return;
  const { reference, isOnePixel } = first;
  const message = isOnePixel
    ? `The tracking pixel "${shown(reference)}" is on the web, so ${BANNER}. If that matters more than counting opens, use mode: 'self-contained' (--mode self-contained), which drops it.`
    : `The background "${shown(reference)}" is on the web, where most clients show it best, but ${BANNER}. Give it a background colour for those readers.`;
  yield { code: 'REMOTE_CONTENT', message, reference };
}

function isBlocked({ kind, reference }: Link): boolean {
  return kind === 'remote' && reference.target === 'resource' && !isForOutlookAlone(reference);
}

/** Outlook's VML images are blocked like any other. Its CSS is seen by none of the clients that we name. */
function isForOutlookAlone({ role, element }: Reference): boolean {
  return element.outlookOnly && role !== 'image';
}

/** A tracking pixel, or a hosted background, which `embed` leaves on the web too. */
function isRemoteOnPurpose(link: Link): boolean {
  return link.isOnePixel || (isBackground(link.reference) && (link.isUnused || !whyUnreachable(link)));
}

function whyUnreachable({ reference: { url }, absolute }: Link): string | undefined {
  if (url.startsWith('//')) return 'it has no scheme, which Gmail and Apple Mail are reported to need';
  const parsed = URL.parse(absolute ?? url);
  const reason = parsed && whyNotHosted(parsed);
  return reason ? NOT_HOSTED[reason] : undefined;
}

function aboutUnreachable(links: readonly Link[]): string {
  const link = links.find(whyUnreachable);
  return link ? ` "${shown(link.reference)}" may not load at all: ${whyUnreachable(link)}.` : '';
}

function countUrls(links: readonly Link[]): number {
  return new Set(links.map(({ reference }) => reference.url)).size;
}

function aboutImages(count: number): string {
  const subject = count === 1 ? 'An image is' : `${count} images are`;
  return `${subject} on the web, and Thunderbird and Roundcube block remote images until the reader allows them.`;
}

function aboutOthers(reference: Reference, more: number): string {
  const rest = more === 0 ? 'is' : `and ${more} more ${more === 1 ? 'file' : 'files'} are`;
  return `The ${NOUNS[reference.role]} "${shown(reference)}" ${rest} on the web, so ${BANNER}. Use mode: 'self-contained' (--mode self-contained), which embeds stylesheets and images and drops web fonts.`;
}

function shown({ url }: Reference): string {
  return printable(redact(url));
}
