import { type Email, type EmbedOptions, MailinlayError, type Warning } from '@mailinlay/core';
import { type Reader, redact } from '@mailinlay/core/internal';
import type { Beside } from './beside.js';
import { checkIncludes } from './dropped-include.js';
import { relocate, toError, type Written } from './place.js';

/** Embeds what MJML wrote, and tells of each problem in terms of the MJML. */
export async function embedHtml(
  html: string,
  reader: Reader,
  options: EmbedOptions,
  references: Iterable<Written>,
  beside: Beside,
): Promise<Email> {
  checkIncludes(html, reader.limits.elements);
  let byUrl: Map<string, Written> | undefined;
  const asWritten = (problem: Warning): Warning => {
    if (problem.url === undefined) return problem;
    // A reference in a linked stylesheet is placed at the link.
    const named = /^[^(]*\(in "(.*?)", from line/.exec(problem.message)?.[1] ?? problem.url;
    // Reversed, so that the first use of a URL wins.
    byUrl ??= new Map(Array.from(references, (each) => [redact(each.url), each] as const).reverse());
    const placed = relocate(problem, (byUrl.get(named) ?? byUrl.get(beside.strip(named)))?.place());
    return { ...placed, message: beside.strip(placed.message), url: beside.strip(problem.url) };
  };
  try {
    const email = await reader.embed(html, {
      ...options,
      aliases: { ...options.aliases, ...beside.aliases },
    });
    return {
      ...email,
      html: beside.strip(email.html),
      warnings: email.warnings.map(asWritten),
      ...(email.leftAlone && { leftAlone: email.leftAlone.map((url) => beside.strip(url)) }),
    };
  } catch (error) {
    throw error instanceof MailinlayError && error.url !== undefined
      ? toError(asWritten(error), error.cause)
      : error;
  }
}
