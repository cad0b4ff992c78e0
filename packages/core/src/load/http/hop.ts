import type { Limits } from '../../common/limits.js';
import { isListed } from '../../common/url.js';
import { identityOf, type Store } from '../cache.js';
import type { Kind } from '../kind.js';
import type { Fetch } from './fetch-transport.js';

export interface DownloadSettings {
  readonly fetch: Fetch | undefined;
  readonly remote: (url: URL) => boolean;
  readonly privateHosts: ReadonlySet<string>;
  readonly store: Store;
  readonly limits: Pick<Limits, 'resourceBytes' | 'timeoutMs' | 'redirects'>;
}

/** One URL of a download. Each redirect makes another. */
export interface Hop {
  readonly url: URL;
  readonly kind: Kind;
  /** The host may be private. */
  readonly trusted: boolean;
  /** The keys of the cache's notes on the URL and on its host. */
  readonly key: string;
  readonly hostKey: string;
}

export function hopTo(url: URL, kind: Kind, { privateHosts, fetch }: DownloadSettings): Hop {
  const trusted = isListed(url, privateHosts);
  // What a call got by its trust, its `fetch` or the login in its URL is never found by a call without them.
  const caller = `${trusted} ${fetch ? identityOf(fetch) : 0}`;
  return {
    url,
    kind,
    trusted,
    key: `url ${kind} ${caller} ${url.href}`,
    hostKey: `host ${caller} ${url.origin}`,
  };
}
