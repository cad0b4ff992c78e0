import { isHttp } from '../common/url.js';
import type { WorkBudget } from '../common/work-budget.js';
import { isPlaceholder } from '../template/tags.js';

const SCHEME = /^[a-z][\w+.-]+:./i;
const NOT_FOR_READERS = /^(?:#|(?:cid|data|file|javascript|vbscript|about|blob):)/i;
/** What a sending service fills in: `[unsubscribe]`, `%deactivate%`, `$UNSUB$`, `##link##`, `-url-`, `@Model.Url`. */
const SERVICE_TAG = /^(?:\[[^\]]+\]|%[a-z_][\w.:-]*%|\$[a-z_]|##\w+##|-\w+-$|__\w+__$|@[a-z(])/i;
const TAG_START = /[{<[%$*]/;
const URL_START = /^(?:https?:\/\/|www\.)/i;

/** The address that a reader needs to follow a link, if there is one. */
export function addressOf(written: string, baseUrl: URL | undefined, budget: WorkBudget): string | undefined {
  const href = written
    .replace(/[\t\r\n]/g, '')
    .trim()
    .replace(/^\/\//, baseUrl ? `${baseUrl.protocol}//` : 'https://');
  if (SERVICE_TAG.test(href)) return href;
  if (!href || NOT_FOR_READERS.test(href)) return undefined;
  const isTemplate = isPlaceholder(href);
  if (SCHEME.test(href)) {
    const address = href.replace(/^mailto:([^?]*)$|^tel:/i, '$1');
    return isTemplate || address !== href ? address : inOnePiece(address);
  }
  const canResolve = baseUrl !== undefined && isHttp(baseUrl) && budget.allowsOutput(baseUrl.href.length);
  if (!isTemplate) return canResolve ? inOnePiece(URL.parse(href, baseUrl.href)?.href ?? href) : undefined;
  // Only what stands before the first tag is resolved, so that the tag is not escaped.
  const path = href.slice(0, Math.max(0, href.search(TAG_START)));
  const resolved = canResolve && /[/?]/.test(path) && URL.parse(path, baseUrl.href)?.href;
  return resolved ? resolved + href.slice(path.length) : href;
}

/** Whether the label already gives the address. */
export function isSaid(address: string, label: string): boolean {
  const wanted = bare(address);
  if (bare(label) === wanted) return true;
  if (!label.includes(address)) return false;
  return (
    address.includes(' ') || label.split(/\s+/).some((word) => word.replace(/^[(<]|[.,)>]$/g, '') === address)
  );
}

export function startsWithUrl(text: string): boolean {
  return URL_START.test(text);
}

/** Escapes what would end the URL early for a client that makes links of text (RFC 3986 Appendix C). */
function inOnePiece(url: string): string {
  return url.replace(/[\s<>"]/g, encodeURIComponent);
}

function bare(text: string): string {
  return /^\+?[\d\s().-]+$/.test(text) ? text.replace(/\D/g, '') : text.replace(/^https?:\/\/|\/$/gi, '');
}
