import type { Warning } from '@mailinlay/core';
import { type Reference, redact } from '@mailinlay/core/internal';
import { linksIn, type Sources } from '../links.js';
import { printable } from '../printable.js';
import { unfilled } from './references.js';
import { checkRemote, explainBanner } from './remote.js';

/** What is no problem of a message, but explains what its reader sees. */
export function notesOn(sources: Sources): Warning[] {
  return [...explainBanner([...sources.values()].flatMap(({ links }) => links))].map(toNote);
}

/** For HTML that is about to be sent: what stays on the web, and the first tag that is not filled in. */
export function notesOnHtml(html: string, cureForImages?: string): Warning[] {
  const links = linksIn(html);
  const tag = links.find(({ reference }) => reference.target === 'placeholder')?.reference;
  const tags = tag ? [{ ...unfilled(tag.url), reference: tag }] : [];
  return [...checkRemote(links, cureForImages), ...explainBanner(links), ...tags].map(toNote);
}

function toNote({ code, message, reference }: Warning & { readonly reference: Reference }): Warning {
  return { code, message, url: printable(redact(reference.url)) };
}
