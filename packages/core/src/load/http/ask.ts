import { type Asset, createAsset } from '../asset.js';
import { accept } from '../kind.js';
import { confirmed, freshMs } from './freshness.js';
import type { Hop, HopSettings } from './hop.js';
import { request, transportFor } from './request.js';
import { patiently } from './slow-hosts.js';
import type { Headers } from './transport.js';

/** An asset, or a redirect when there is none. */
export interface Reply {
  readonly headers: Headers;
  readonly asset: Asset | undefined;
}

export interface ReplyNote {
  readonly headers: Headers;
  readonly cid: string | undefined;
  readonly until: number;
}

/** Asks the server for a URL, or to confirm the stale reply in the cache, and keeps what may be kept. */
export async function ask(hop: Hop, settings: HopSettings, signal: AbortSignal): Promise<Reply> {
  const { kind, key } = hop;
  const { store, limits, fetch } = settings;
  const transport = await transportFor(fetch);
  const note = store.recall<ReplyNote>(key);
  const staleAsset = store.asset(note?.cid);
  const stale = staleAsset && note?.headers;
  const askedAt = Date.now();
  const response = await patiently(hop, settings, signal, (signal, onAnswer) =>
    request(hop, settings, { transport, stale, signal, onAnswer }),
  );
  const isConfirmed = stale !== undefined && response.status === 304;
  const headers = isConfirmed ? confirmed(stale, response.headers) : response.headers;
  const asked = { msAgo: Date.now() - askedAt, hasUnseenHeaders: fetch !== undefined };
  // A page may be written for one reader.
  const ms = kind === 'page' ? undefined : freshMs(isConfirmed ? 200 : response.status, headers, asked);

  let asset = isConfirmed ? staleAsset : undefined;
  if (response.body) {
    const content = accept(response.body, kind, limits);
    asset = ms === undefined ? createAsset(content) : store.intern(content);
  }
  if (ms === undefined) store.forget(key);
  else store.note(key, { headers, cid: asset?.cid, until: Date.now() + ms } satisfies ReplyNote);
  return { headers, asset };
}
