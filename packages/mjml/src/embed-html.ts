import type { Email, EmbedOptions } from '@mailinlay/core';
import type { Origin, Reader, SourcePlace } from '@mailinlay/core/internal';
import type { Beside } from './beside.js';
import { checkIncludes } from './dropped-include.js';

/** A reference in the MJML. */
export interface Written {
  readonly url: string;
  readonly place: SourcePlace | undefined;
}

/** Embeds what MJML wrote, and has each problem told in terms of the MJML. */
export async function embedHtml(
  html: string,
  reader: Reader,
  options: EmbedOptions,
  references: Iterable<Written>,
  beside: Beside,
): Promise<Email> {
  checkIncludes(html, reader.limits.elements);
  let places: Map<string, SourcePlace[]> | undefined;
  const origin: Origin = {
    elsewhere: "in MJML's output",
    asWritten: (url) => beside.strip(url),
    placesOf(url) {
      // This reads the MJML again, which a message with no problem is spared.
      places ??= placesByUrl(references);
      return places.get(url) ?? places.get(beside.strip(url)) ?? [];
    },
  };
  const aliases = { ...options.aliases, ...beside.aliases };
  const { text: given } = options;
  const text = typeof given === 'function' ? (embedded: string) => given(beside.strip(embedded)) : given;
  const email = await reader.embed(html, { ...options, aliases, origin, text });
  return {
    ...email,
    html: beside.strip(email.html),
    ...(email.leftAlone && { leftAlone: email.leftAlone.map(origin.asWritten) }),
  };
}

/** The first use of each URL in each file. */
function placesByUrl(references: Iterable<Written>): Map<string, SourcePlace[]> {
  const byUrl = new Map<string, SourcePlace[]>();
  for (const { url, place } of references) {
    const places = byUrl.get(url) ?? [];
    if (place && !places.some(({ file }) => file?.path === place.file?.path))
      byUrl.set(url, [...places, place]);
  }
  return byUrl;
}
