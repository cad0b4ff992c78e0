export function escapeHtml(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;');
}

/** Roughly the memory that it takes: each replacement costs far more than the characters that it adds. */
export function escapingCost(text: string): number {
  let cost = text.length * 2;
  for (const special = /[&<"]/g; special.test(text); ) cost += 64;
  return cost;
}
