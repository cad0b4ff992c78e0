import CachePolicy from 'http-cache-semantics';
import type { Headers } from './transport.js';

/** The longest that a reply is used when it does not say for how long. */
const GUESSED_SECONDS = 60;
/** RFC 9110 §15.1. A 302, 303 or 307 may lead to a URL that works only once. */
const MAY_BE_GUESSED = new Set([200, 203, 301, 308]);
/** Request headers that say nothing of who is asking. */
const IMPERSONAL = /^(?:accept|accept-encoding|origin|user-agent|access-control-request-\w+)$/;

interface Circumstances {
  /** RFC 9111 §4.2.3: a reply ages on its way. */
  readonly msAgo: number;
  /** The caller's `fetch` may have added a login, and another one the next time. */
  readonly hasUnseenHeaders: boolean;
}

/** How long a reply may be used without asking again (RFC 9111), or undefined if it may not be kept at all. */
export function freshMs(
  status: number,
  given: Headers,
  { msAgo, hasUnseenHeaders }: Circumstances,
): number | undefined {
  // §5.2: directives have no letter case.
  const directives = given['cache-control']?.toLowerCase();
  const headers = { ...given, 'cache-control': directives, pragma: given.pragma?.toLowerCase() };
  const policy = new CachePolicy(
    { headers: {} },
    { status, headers },
    { shared: false, immutableMinTimeToLive: 0 },
  );
  const varies = given.vary?.toLowerCase().match(/[^\s,]+/g) ?? ([] as string[]);
  const isPersonal = /\bprivate\b/.test(directives ?? '') || !varies.every((name) => IMPERSONAL.test(name));
  if (!policy.storable() || varies.includes('*') || (hasUnseenHeaders && isPersonal)) return undefined;
  return (lifetimeOf(status, headers, policy) - policy.age()) * 1000 - msAgo;
}

/** In seconds. */
function lifetimeOf(status: number, headers: Headers, policy: CachePolicy): number {
  const directives = `${headers['cache-control']} ${headers.pragma}`;
  // §4.2.1: of two lifetimes, neither is to be believed.
  if (new Set(directives.match(/max-age=[^\s,]*/g)).size > 1) return 0;
  if (headers.expires || directives.includes('max-age')) return policy.maxAge();
  if (!MAY_BE_GUESSED.has(status) || /no-cache|must-revalidate/.test(directives)) return 0;
  // A reply that can be confirmed is cheap to ask for again.
  const canBeConfirmed = headers.etag || headers['last-modified'];
  return canBeConfirmed ? Math.min(policy.maxAge(), GUESSED_SECONDS) : GUESSED_SECONDS;
}

/** §4.3.4: a 304 renews the headers. Its age is its own, and the validators still name the bytes that are kept. */
export function confirmed(stale: Headers, { etag, 'last-modified': modified, ...update }: Headers): Headers {
  return { etag, 'last-modified': modified, ...stale, age: undefined, date: undefined, ...update };
}
