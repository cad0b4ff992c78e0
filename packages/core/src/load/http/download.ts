import type { IncomingHttpHeaders } from 'node:http';
import { withTimeLimit } from '../../common/abort.js';
import { MailinlayError, redact } from '../../common/errors.js';
import type { Limits } from '../../common/limits.js';
import { hostAndPort, isHttp } from '../../common/url.js';
import { type Asset, createAsset } from '../asset.js';
import type { Store } from '../cache.js';
import { checkAsset, type Kind } from '../kind.js';
import { patiently, timedOut } from './slow-hosts.js';

export interface DownloadSettings {
  readonly remote: (url: URL) => boolean;
  readonly privateHosts: ReadonlySet<string>;
  readonly store: Store;
  readonly limits: Pick<Limits, 'resourceBytes' | 'timeoutMs' | 'redirects'>;
}

export interface Download {
  readonly asset: Asset;
  /** After redirects. */
  readonly url: URL;
  readonly charset: string | undefined;
}

/** An asset, or a redirect when there is none. */
interface Reply {
  readonly headers: IncomingHttpHeaders;
  readonly asset: Asset | undefined;
}

interface ReplyNote {
  readonly headers: IncomingHttpHeaders;
  readonly cid: string | undefined;
  readonly until: number;
}

interface Hop {
  readonly url: URL;
  readonly kind: Kind;
  readonly trusted: boolean;
  /** Holds `trusted`, so what a trusting call fetched is never found by another. */
  readonly key: string;
}

/** Follows redirects. Each hop is cached on its own, so every call applies its own guards to every hop. */
export async function download(
  start: URL,
  kind: Kind,
  settings: DownloadSettings,
  signal: AbortSignal,
): Promise<Download> {
  const { limits, privateHosts } = settings;
  const deadline = Date.now() + limits.timeoutMs;
  for (let url = start, redirects = 0; ; redirects++) {
    const trusted = privateHosts.has(url.hostname) || privateHosts.has(hostAndPort(url));
    const hop = { url, kind, trusted, key: `url ${kind} ${trusted} ${url.href}` };
    const msLeft = redirects > 0 ? deadline - Date.now() : undefined;
    const { asset, headers } = cached(hop, settings) ?? (await fetchHop(hop, settings, signal, msLeft));
    if (asset) {
      checkAsset(asset, kind, limits);
      return { asset, url, charset: /charset="?([\w-]+)/i.exec(headers['content-type'] ?? '')?.[1] };
    }
    if (redirects >= limits.redirects) {
      throw new MailinlayError(
        'TOO_MANY_REDIRECTS',
        `it redirects more than ${limits.redirects} times, or in a loop. Use the final URL, or raise limits.redirects.`,
      );
    }
    url = redirectTarget(headers.location ?? '', url, settings);
  }
}

function redirectTarget(location: string, from: URL, { remote }: DownloadSettings): URL {
  // Node reads headers as Latin-1, but servers write UTF-8.
  const url = URL.parse(Buffer.from(location, 'latin1').toString(), from.href);
  if (url && isHttp(url) && remote(url)) return url;
  throw new MailinlayError(
    'REDIRECT_REFUSED',
    `it redirects to "${redact(url?.href ?? location)}", which is not an http(s) URL that "remote" allows. Use the final URL, or allow it.`,
  );
}

function cached({ key }: Hop, { store }: DownloadSettings): Reply | undefined {
  const note = store.recall<ReplyNote>(key);
  if (!note || note.until <= Date.now()) return undefined;
  const asset = store.asset(note.cid);
  return note.cid && !asset ? undefined : { headers: note.headers, asset };
}

/** The request keeps to the time limit itself, for all who share it. After a redirect, less than that is left. */
function fetchHop(
  hop: Hop,
  settings: DownloadSettings,
  signal: AbortSignal,
  msLeft: number | undefined,
): Promise<Reply> {
  const { store, limits } = settings;
  const shared = (own: AbortSignal) =>
    store.share(`${hop.key} ${limits.resourceBytes} ${limits.timeoutMs}`, own, (all) =>
      ask(hop, settings, all),
    );
  return msLeft === undefined
    ? shared(signal)
    : withTimeLimit({ signal, ms: msLeft, timedOut: () => timedOut(limits) }, shared);
}

async function ask(hop: Hop, settings: DownloadSettings, signal: AbortSignal): Promise<Reply> {
  const { url, kind, trusted, key } = hop;
  const { store, limits } = settings;
  // Most messages download nothing, so the HTTP stack is loaded late.
  const { request, freshMs, keptHeaders } = await import('./request.js');
  const note = store.recall<ReplyNote>(key);
  const staleAsset = store.asset(note?.cid);
  const stale = staleAsset && note?.headers;
  const response = await patiently(hop, settings, signal, (signal, onAnswer) =>
    request(url, { kind, trusted, limits, stale, signal, onAnswer }),
  );
  const isConfirmed = response.status === 304;
  const status = isConfirmed ? 200 : response.status;
  const headers = keptHeaders({ ...(isConfirmed && { ...stale, age: undefined }), ...response.headers });
  const ms = kind === 'page' ? undefined : freshMs(status, headers);

  let asset = isConfirmed ? staleAsset : undefined;
  if (response.body) {
    checkAsset(response.body, kind, limits);
    asset = ms === undefined ? createAsset(response.body) : store.intern(response.body);
  }
  if (ms === undefined) store.forget(key);
  else store.note(key, { headers, cid: asset?.cid, until: Date.now() + ms } satisfies ReplyNote);
  return { headers, asset };
}
