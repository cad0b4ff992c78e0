import { clientWarnings, isPlaceholder, positionsIn, redact } from '@mailinlay/core/internal';
import type { Link, Source } from '../links.js';
import { NearNames } from '../near-names.js';
import { printable } from '../printable.js';
import { nameOf, type Problem, problem } from '../problem.js';
import type { Mail } from '../read/part.js';
import { checkRemote } from './remote.js';
import { usageOf } from './usage.js';

type Finding = Pick<Problem, 'severity' | 'code' | 'message'>;

const EMBED = 'Embed it as a cid: part, as embed() and "mailinlay build" do.';

/** What HTML parts and stylesheets refer to. Each fault is given once, where it first stands. */
export function checkReferences(mail: Mail, sources: readonly Source[]): Problem[] {
  const near = new NearNames(mail.parts, usageOf(sources).used);
  // AMP and watch parts keep their images in use, but have rules of their own.
  return sources
    .filter(({ page }) => page.contentType === 'text/html')
    .flatMap((source) => checkSource(source, near));
}

function checkSource(
  { part, page, text, links, mentions, inlineSvgs = [] }: Source,
  near: NearNames,
): Problem[] {
  const found = new Map<string, Finding & { readonly url: string; readonly start: number }>();
  const add = (finding: Finding, written: string, start: number) => {
    const url = printable(redact(written));
    const key = `${finding.code} ${finding.severity} ${url}`;
    if (!found.has(key)) found.set(key, { ...finding, url, start });
  };
  for (const link of links) {
    // What would not show anyway is no loss.
    if (link.reference.role === 'preload' || (link.isUnused && !link.target)) continue;
    for (const finding of checkLink(link, near)) add(finding, link.reference.url, link.reference.start);
  }
  for (const { kind, target, element, url } of mentions) {
    if (element.name !== 'a' || target) continue;
    if (kind === 'cid') add(missing(url, 'warning', near), url, element.start);
    // The query of a working link may hold anything, so only a link that leads nowhere counts.
    else if (kind === 'local' && !URL.canParse(url) && isPlaceholder(url))
      add(unfilled(url), url, element.start);
  }
  for (const { url, start } of inlineSvgs)
    add({ severity: 'warning', ...clientWarnings.inlineSvgWarning() }, url, start);
  for (const { reference, ...found } of checkRemote(links))
    add({ severity: 'warning', ...found }, reference.url, reference.start);

  const positionOf = positionsIn(text);
  const places = new Map(
    [...found.values()]
      .map(({ start }) => start)
      .sort((a, b) => a - b)
      .map((start) => [start, positionOf(start)]),
  );
  const problems: Problem[] = [...found.values()].map(({ severity, code, message, url, start }) => ({
    ...problem(severity, part, code, message),
    url,
    ...places.get(start),
  }));
  const clipped = part === page && clientWarnings.htmlSizeWarning(part.content.length);
  return clipped ? [...problems, problem('warning', part, clipped.code, clipped.message)] : problems;
}

function* checkLink(link: Link, near: NearNames): Generator<Finding> {
  const { kind, target, reference } = link;
  const { role, url } = reference;
  // The text is still there without its font or stylesheet.
  const isImage = role !== 'font' && role !== 'stylesheet';
  const severity = isImage ? 'error' : 'warning';
  if (target) yield* checkEmbedded(link, nameOf(target), severity);
  else if (reference.target === 'placeholder') yield unfilled(url);
  else if (kind === 'cid' && reference.target === 'part') yield missing(url, severity, near);
  else if (kind === 'local' && reference.target === 'resource') {
    const message = `"${printable(redact(url))}" is a local path, which the reader's client cannot open. ${EMBED}`;
    yield { severity, code: 'LOCAL_PATH', message };
  } else if (kind === 'data' && isImage) {
    yield warning('DATA_URI', `An image is a data: URI, which Gmail does not show. ${EMBED}`);
  }
}

function* checkEmbedded(link: Link, name: string, severity: Finding['severity']): Generator<Finding> {
  const { kind, target, isInReach, isRepaired, reference } = link;
  const { role, url, element, extent, end } = reference;
  if (!isInReach) {
    const parent = printable(target?.parent?.contentType ?? 'the message');
    const message = `The HTML uses ${name}, which is under ${parent} and not beside it in a multipart/related, so Thunderbird shows it broken and lists it as an attachment. Put both in one multipart/related.`;
    yield { severity, code: 'NOT_RELATED', message };
  }
  if (kind === 'location') {
    const message = `The HTML finds ${name} only by its Content-Location, which Roundcube does not follow. Give it a Content-ID, and use a cid: URL.`;
    yield warning('LOCATION_ONLY', message);
    return;
  }
  const plain = `cid:${target?.cid}`;
  if (target?.cid && url.replace(/#.*/s, '') !== plain && url !== plain) {
    const message = `"${printable(url)}" is percent-encoded or has "CID:" in capitals, and Roundcube does not match it to its part. Write "${printable(plain)}".`;
    yield warning('CID_SPELLING', message);
  }
  if (isRepaired) return;
  if (role === 'css' || role === 'font')
    yield { severity: 'warning', ...clientWarnings.cidInCssWarning(role) };
  else if (role === 'stylesheet') {
    yield warning(
      'CID_STYLESHEET',
      `Roundcube ignores an embedded stylesheet, such as ${name}. Put its rules in a <style>.`,
    );
  } else if ((role === 'srcset' || role === 'source') && (extent?.end ?? end) > end + 1) {
    const message = `A cid in the srcset of <${element.name}> has a descriptor, which breaks the image in Thunderbird even beside a good src. Remove the srcset.`;
    yield warning('CID_IN_SRCSET', message);
  }
}

function missing(url: string, severity: Finding['severity'], near: NearNames): Finding {
  const meant = near.find(url);
  let cure = `Add a part with "Content-ID: <${printable(url.slice(4))}>", or remove the reference.`;
  if (meant?.cid) cure = `Did you mean "cid:${printable(meant.cid)}"?`;
  else if (meant) cure = 'A part has that file name, but no Content-ID: give it one.';
  return { severity, code: 'MISSING_PART', message: `No part answers to "${printable(url)}". ${cure}` };
}

export function unfilled(url: string): Finding {
  const message = `"${printable(redact(url))}" holds a template tag that was never filled in. Render the template before you send it, unless your mail service fills this in.`;
  return warning('UNFILLED_PLACEHOLDER', message);
}

function warning(code: string, message: string): Finding {
  return { severity: 'warning', code, message };
}
