import { isUtf8 } from 'node:buffer';
import { withTimeLimit } from '../../common/abort.js';
import { MailinlayError, redact } from '../../common/errors.js';
import { isHttp } from '../../common/url.js';
import { type Asset, type AssetInfo, createAsset, infoOf } from '../asset.js';
import { accept, checkAsset, type Kind } from '../kind.js';
import { Refusal, timedOut } from './failures.js';
import { type DownloadSettings, type Hop, hopTo } from './hop.js';
import type { Headers } from './transport.js';

export interface Download {
  readonly asset: Asset;
  /** After redirects. */
  readonly url: URL;
  readonly charset: string | undefined;
}

/** An asset, or a redirect when there is none. */
interface Reply<Content = Asset> {
  readonly headers: Headers;
  readonly asset: Content | undefined;
}

type ReplyNote = Reply<AssetInfo> & { readonly until: number };

/** Follows redirects. Each hop is cached on its own, so every call applies its own guards to every hop. */
export async function download(
  start: URL,
  kind: Kind,
  settings: DownloadSettings,
  signal: AbortSignal,
): Promise<Download> {
  const { limits, store } = settings;
  const deadline = Date.now() + limits.timeoutMs;
  const fromCache: Hop[] = [];
  let isFirstRequest = true;

  async function replyTo(hop: Hop): Promise<Reply> {
    const note = store.current<ReplyNote>(hop.key);
    const asset = store.asset(note?.asset);
    if (note && (asset || !note.asset)) {
      fromCache.push(hop);
      return { headers: note.headers, asset };
    }
    const key = `${hop.key} ${limits.resourceBytes} ${limits.timeoutMs}`;
    const shared = (own: AbortSignal) => store.share(key, own, (all) => refresh(hop, settings, all));
    // A request keeps to the time limit itself, for all who share it. After a redirect, less than that is left.
    if (!isFirstRequest)
      return withTimeLimit({ signal, ms: deadline - Date.now(), timedOut: () => timedOut(limits) }, shared);
    isFirstRequest = false;
    return shared(signal);
  }

  async function follow(url: URL, redirects: number): Promise<Download> {
    const { asset, headers } = await replyTo(hopTo(url, kind, settings));
    if (!asset) return follow(redirectTarget(headers, url, redirects, settings), redirects + 1);
    checkAsset(asset, kind, limits);
    return { asset, url, charset: /charset="?([\w-]+)/i.exec(headers['content-type'] ?? '')?.[1] };
  }

  return follow(start, 0).catch((error) => {
    // A redirect that could be kept may still lead to a signed URL that is used up.
    if (!(error instanceof Refusal) || fromCache.length === 0) throw error;
    for (const { key } of fromCache) store.forget(key);
    return follow(start, 0);
  });
}

/** The image that `download` would give, if the cache can say so without a request. */
export function recallDownload(url: URL, settings: DownloadSettings, redirects = 0): AssetInfo | undefined {
  const note = settings.store.current<ReplyNote>(hopTo(url, 'image', settings).key);
  if (!note || note.asset) return note?.asset;
  return recallDownload(redirectTarget(note.headers, url, redirects, settings), settings, redirects + 1);
}

/** Asks the server for a URL, or to confirm the stale reply in the cache, and keeps what may be kept. */
async function refresh(hop: Hop, settings: DownloadSettings, signal: AbortSignal): Promise<Reply> {
  const { store, limits } = settings;
  // Most messages download nothing, so the HTTP stack is loaded late.
  const { request } = await import('./request.js');
  const note = store.recall<ReplyNote>(hop.key);
  const stale = store.asset(note?.asset);
  const { status, headers, body, freshMs } = await request(hop, stale && note?.headers, settings, signal);
  // A page may be written for one reader.
  const mayKeep = freshMs !== undefined && hop.kind !== 'page';
  let asset = status === 304 ? stale : undefined;
  if (body) {
    const content = accept(body, hop.kind, limits);
    asset = mayKeep ? store.intern(content) : createAsset(content);
  }
  if (mayKeep) store.note(hop.key, { headers, asset: asset && infoOf(asset), until: Date.now() + freshMs });
  else store.forget(hop.key);
  return { headers, asset };
}

function redirectTarget(
  { location = '' }: Headers,
  from: URL,
  count: number,
  settings: DownloadSettings,
): URL {
  const { remote, limits } = settings;
  if (count >= limits.redirects) {
    const message = `it redirects more than ${limits.redirects} times, or in a loop. Use the final URL, or raise limits.redirects.`;
    throw new MailinlayError('TOO_MANY_REDIRECTS', message);
  }
  // Servers write UTF-8, which Node reads as Latin-1 and Workers as what it is.
  const bytes = Buffer.from(location, 'latin1');
  const isMisread = isUtf8(bytes) && bytes.toString('latin1') === location;
  const url = URL.parse(isMisread ? bytes.toString() : location, from.href);
  if (url && isHttp(url) && remote(url)) return url;
  throw new MailinlayError(
    'REDIRECT_REFUSED',
    `it redirects to "${redact(url?.href ?? location)}", which is not an http(s) URL that "remote" allows. Use the final URL, or allow it.`,
  );
}
