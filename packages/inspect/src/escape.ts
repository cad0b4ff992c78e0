export function escapeHtml(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;');
}

/** Roughly the memory that it takes: each replacement costs far more than the characters that it adds. */
export function escapingCost(text: string): number {
  let cost = text.length * 2;
  for (const special = /[&<"]/g; special.test(text); ) cost += 64;
  return cost;
}

/** A URL with nothing in it that would end an attribute, a CSS string or a candidate of a srcset. */
export function inertUrl(url: string): string {
  return url.replace(/["'()<>\\\s]/g, (mark) => `%${mark.charCodeAt(0).toString(16).padStart(2, '0')}`);
}
