import { withTimeLimit } from '../common/abort.js';
import { MailinlayError, messageOf } from '../common/errors.js';
import { sniff } from '../common/media-type.js';
import type { Settings, Transform, TransformInput } from '../embed/options.js';
import { type Asset, checkKind, copyOf, tooLarge } from './asset.js';
import { timedOut } from './http/slow-hosts.js';

// The caller's own functions: `load` and `transform`.

/** The bytes that `load` has for a URL, if any. */
export async function askLoad(
  url: URL,
  { load, limits }: Settings,
  signal: AbortSignal,
): Promise<Buffer | undefined> {
  if (!load) return undefined;
  try {
    const timeLimit = { signal, ms: limits.timeoutMs, timedOut: () => timedOut(limits) };
    return asBytes(
      await withTimeLimit(timeLimit, (signal) => load(new URL(url), { signal })),
      limits.resourceBytes,
    );
  } catch (error) {
    if (error instanceof MailinlayError) throw error;
    // The caller's error may quote the URL, whose secrets must not reach a log through us.
    const secrets = [url.search, url.password, url.username, ...url.searchParams.values()].filter(
      (text) => text.length > 3,
    );
    const reason = secrets.reduce((text, secret) => text.replaceAll(secret, '…'), messageOf(error));
    const cause = url.search || url.password || url.username ? undefined : error;
    throw new MailinlayError(
      'LOAD_FAILED',
      `"load" failed (${reason}). Make it give bytes, or undefined to pass.`,
      { cause },
    );
  }
}

const transformIds = new WeakMap<Transform, number>();
let lastTransformId = 0;

/** Runs `transform` once for each image and size, however many messages use it. */
export async function applyTransform(
  asset: Asset,
  shown: Pick<TransformInput, 'displayWidth' | 'keepSize'>,
  { transform, store, limits }: Settings,
  signal: AbortSignal,
): Promise<Asset> {
  if (!transform || !asset.type) return asset;
  const { contentType } = asset.type;
  if (!transformIds.has(transform)) transformIds.set(transform, ++lastTransformId);
  const key = `transform ${transformIds.get(transform)} ${asset.cid} ${shown.displayWidth} ${shown.keepSize}`;
  const run = async (signal: AbortSignal) => {
    let content: Buffer | undefined;
    try {
      content = asBytes(
        await transform({ content: copyOf(asset.content), contentType, ...shown }, { signal }),
        Infinity,
      );
      if (content) checkKind({ content, type: sniff(content) }, 'image');
    } catch (cause) {
      const message = `"transform" failed (${messageOf(cause).replace(/\.$/, '')}). Replace the image, or make the transform pass it by.`;
      throw new MailinlayError('TRANSFORM_FAILED', message, { cause });
    }
    const result = content ? store.intern(content) : asset;
    store.note(key, { cid: result.cid });
    return result;
  };
  const result =
    store.asset(store.recall<{ cid: string }>(key)?.cid) ?? (await store.share(key, signal, run));
  if (result.content.length > limits.resourceBytes) throw tooLarge(limits.resourceBytes);
  return result;
}

/** A copy, because the caller may reuse its buffer while the cache still holds ours. */
function asBytes(value: unknown, limit: number): Buffer | undefined {
  if (value === undefined || value === null) return undefined;
  if (!(value instanceof Uint8Array || value instanceof ArrayBuffer))
    throw new Error('it gave something that is not bytes');
  if (value.byteLength > limit) throw tooLarge(limit);
  return copyOf(value);
}
