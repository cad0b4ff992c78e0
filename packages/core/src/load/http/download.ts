import { isUtf8 } from 'node:buffer';
import { withTimeLimit } from '../../common/abort.js';
import { MailinlayError, redact } from '../../common/errors.js';
import type { Limits } from '../../common/limits.js';
import { isHttp } from '../../common/url.js';
import type { Asset } from '../asset.js';
import { checkAsset, type Kind } from '../kind.js';
import type { Reply, ReplyNote } from './ask.js';
import { type Hop, type HopSettings, hopTo } from './hop.js';
import { Refusal } from './refusals.js';
import { timedOut } from './slow-hosts.js';

export interface DownloadSettings extends HopSettings {
  readonly remote: (url: URL) => boolean;
  readonly limits: Pick<Limits, 'resourceBytes' | 'timeoutMs' | 'redirects'>;
}

export interface Download {
  readonly asset: Asset;
  /** After redirects. */
  readonly url: URL;
  readonly charset: string | undefined;
}

/** Follows redirects. Each hop is cached on its own, so every call applies its own guards to every hop. */
export async function download(
  start: URL,
  kind: Kind,
  settings: DownloadSettings,
  signal: AbortSignal,
): Promise<Download> {
  const { limits, store } = settings;
  const deadline = Date.now() + limits.timeoutMs;
  const remembered: Hop[] = [];
  let hasAsked = false;

  async function follow(url: URL, redirects: number): Promise<Download> {
    const hop = hopTo(url, kind, settings);
    let reply = cached(hop, settings);
    if (reply) remembered.push(hop);
    else {
      const msLeft = hasAsked ? deadline - Date.now() : undefined;
      hasAsked = true;
      reply = await askOnce(hop, settings, signal, msLeft);
    }
    const { asset, headers } = reply;
    if (asset) {
      checkAsset(asset, kind, limits);
      return { asset, url, charset: /charset="?([\w-]+)/i.exec(headers['content-type'] ?? '')?.[1] };
    }
    if (redirects >= limits.redirects) throw tooManyRedirects(limits.redirects);
    return follow(redirectTarget(headers.location ?? '', url, settings), redirects + 1);
  }

  try {
    return await follow(start, 0);
  } catch (error) {
    // A redirect that could be kept may still lead to a signed URL that is used up.
    if (!(error instanceof Refusal) || remembered.length === 0) throw error;
    for (const { key } of remembered) store.forget(key);
    return follow(start, 0);
  }
}

function tooManyRedirects(limit: number): MailinlayError {
  return new MailinlayError(
    'TOO_MANY_REDIRECTS',
    `it redirects more than ${limit} times, or in a loop. Use the final URL, or raise limits.redirects.`,
  );
}

function redirectTarget(location: string, from: URL, { remote }: DownloadSettings): URL {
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

function cached({ key }: Hop, { store }: DownloadSettings): Reply | undefined {
  const note = store.current<ReplyNote>(key);
  const asset = store.asset(note?.cid);
  return !note || (note.cid && !asset) ? undefined : { headers: note.headers, asset };
}

/** The request keeps to the time limit itself, for all who share it. After a redirect, less than that is left. */
function askOnce(
  hop: Hop,
  settings: DownloadSettings,
  signal: AbortSignal,
  msLeft: number | undefined,
): Promise<Reply> {
  const { store, limits } = settings;
  const shared = (own: AbortSignal) =>
    store.share(`${hop.key} ${limits.resourceBytes} ${limits.timeoutMs}`, own, async (all) => {
      // Most messages download nothing, so the HTTP stack is loaded late.
      const { ask } = await import('./ask.js');
      return ask(hop, settings, all);
    });
  return msLeft === undefined
    ? shared(signal)
    : withTimeLimit({ signal, ms: msLeft, timedOut: () => timedOut(limits) }, shared);
}
