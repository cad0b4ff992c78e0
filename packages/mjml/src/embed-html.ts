import { type Email, type EmbedOptions, embed, MailinlayError, type Warning } from '@mailinlay/core';
import { resolveOptions } from '@mailinlay/core/internal';
import type { Beside } from './beside.js';
import { checkIncludes } from './dropped-include.js';
import { type Place, relocate, toError } from './place.js';

/** Embeds what MJML wrote, and tells of each problem in terms of the MJML. */
export async function embedHtml(
  html: string,
  options: EmbedOptions,
  placeOf: (url: string) => Place | undefined,
  beside: Beside,
): Promise<Email> {
  checkIncludes(html, resolveOptions(options).limits.elements);
  const asWritten = (problem: Warning): Warning => {
    if (problem.url === undefined) return problem;
    // A reference in a linked stylesheet is placed at the link.
    const named = /^[^(]*\(in "(.*?)", from line/.exec(problem.message)?.[1] ?? problem.url;
    const placed = relocate(problem, placeOf(named));
    return { ...placed, message: beside.strip(placed.message), url: beside.strip(problem.url) };
  };
  try {
    const email = await embed(html, { ...options, aliases: { ...options.aliases, ...beside.aliases } });
    return { ...email, html: beside.strip(email.html), warnings: email.warnings.map(asWritten) };
  } catch (error) {
    throw error instanceof MailinlayError && error.url !== undefined
      ? toError(asWritten(error), error.cause)
      : error;
  }
}
