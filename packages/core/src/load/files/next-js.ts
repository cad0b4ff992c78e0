/** Next.js serves what it has built under this path, after any `basePath`. */
const NEXT_PATH = /^(.*?\/_next\/)(image\/?\?)?/s;

/** What to do about a reference that Next.js wrote, and that led to no file. */
export function nextJsCure(reference: string, hasAlias: boolean): string | undefined {
  const [, prefix = '', isOptimizer] = NEXT_PATH.exec(reference.slice(0, 200)) ?? [];
  if (!prefix) return undefined;
  if (isOptimizer)
    return 'It is an address of the Next.js image optimizer: use a plain <img> in place of next/image.';
  const alias = `aliases: { '${prefix.startsWith('/') ? prefix : '/_next/'}': ['.next', '.next/dev'] }`;
  return hasAlias
    ? `Next.js builds into .next, and "next dev" into .next/dev, so set ${alias}. A standalone server needs its copy of .next/static.`
    : `It is a file that Next.js built, so set ${alias}.`;
}

/** Next.js turns `new URL('./file', import.meta.url)` into an address on the site. */
export function isNextJsUrl(url: unknown): boolean {
  return url instanceof URL && NEXT_PATH.test(String(url.href));
}

export const NEXT_JS_URL_CURE =
  'Next.js rewrote new URL(…, import.meta.url) to a /_next/ address: build the path from process.cwd() instead';
