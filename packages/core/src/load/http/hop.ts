import type { Limits } from '../../common/limits.js';
import { hostAndPort } from '../../common/url.js';
import { identityOf, type Store } from '../cache.js';
import type { Kind } from '../kind.js';
import type { Fetch } from './fetch-transport.js';

export interface HopSettings {
  readonly fetch: Fetch | undefined;
  readonly privateHosts: ReadonlySet<string>;
  readonly store: Store;
  readonly limits: Pick<Limits, 'resourceBytes' | 'timeoutMs'>;
}

/** One URL of a download. Each redirect makes another. */
export interface Hop {
  readonly url: URL;
  readonly kind: Kind;
  /** The host may be private. */
  readonly trusted: boolean;
  /** What the cache knows of the URL, and of its host, it knows under these. */
  readonly key: string;
  readonly hostKey: string;
}

export function hopTo(url: URL, kind: Kind, { privateHosts, fetch }: HopSettings): Hop {
  const trusted = privateHosts.has(url.hostname) || privateHosts.has(hostAndPort(url));
  // What a call got by its trust, its `fetch` or the login in its URL is never found by a call without them.
  const asker = `${trusted} ${fetch ? identityOf(fetch) : 0}`;
  return {
    url,
    kind,
    trusted,
    key: `url ${kind} ${asker} ${url.href}`,
    hostKey: `host ${asker} ${url.origin}`,
  };
}
