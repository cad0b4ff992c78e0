import { isHttp } from '../common/url.js';
import { SERVICE_LINK } from '../template/dialects.js';
import { isPlaceholder } from '../template/tags.js';

export const SCHEME = /^[a-z][\w+.-]+:./i;
const TAG_START = /[{<[%$*]/;

/**
 * How a link must start to work from an inbox: `prefix` in place of its first `replaces` characters.
 * Undefined when it needs no change, or when there is no base to make one with. `href` is trimmed.
 */
export function absoluteLink(
  href: string,
  baseUrl: URL | undefined,
): { prefix: string; replaces: number } | undefined {
  const base = baseUrl && isHttp(baseUrl) ? baseUrl : undefined;
  if (href.startsWith('//')) return { prefix: base?.protocol ?? 'https:', replaces: 0 };
  if (!base || !href || href.startsWith('#') || SCHEME.test(href) || SERVICE_LINK.test(href))
    return undefined;
  // Only what stands before the first template tag is resolved, so that the tag is not escaped.
  const path = isPlaceholder(href) ? href.slice(0, Math.max(0, href.search(TAG_START))) : href;
  // Credentials of the base were for us, not for the reader.
  const prefix =
    (path === href || /[/?]/.test(path)) && URL.parse(path, base.origin + base.pathname + base.search)?.href;
  return prefix ? { prefix, replaces: path.length } : undefined;
}
