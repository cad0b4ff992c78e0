import { MailinlayError, messageOf, type Warning } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import {
  type Asset,
  type AssetInfo,
  copyOf,
  givenBytes,
  infoOf,
  type MaybeBytes,
  tooLarge,
} from './asset.js';
import { identityOf, type Store } from './cache.js';
import { accept } from './kind.js';

export interface TransformInput {
  readonly content: Buffer;
  readonly contentType: string;
  /** The widest that the HTML shows the image, in CSS pixels. Undefined when it does not say. */
  readonly displayWidth: number | undefined;
  /** For an SVG whose width and height the HTML both fixes: the height of that box, in which a browser centres it. */
  readonly displayHeight?: number | undefined;
  /** The image is drawn at its own size, as a repeating tile is, so resizing it would change the look. */
  readonly keepSize: boolean;
}

interface TransformContext {
  readonly signal: AbortSignal;
  /** `limits.timeoutMs`, for work that could go on without end. It is up to the transform to keep to it. */
  readonly timeoutMs?: number;
  /** Adds a warning about this image. It takes the place of Mailinlay's own of the same code. */
  readonly warn?: (warning: Pick<Warning, 'code' | 'message'>) => void;
}

/** Gives other bytes for an image, or nothing to keep it. The cache remembers the answer for equal input. */
export type Transform = (
  image: TransformInput,
  context: TransformContext,
) => MaybeBytes | Promise<MaybeBytes>;

export interface TransformSettings {
  readonly transform: Transform;
  readonly store: Store;
  readonly limits: Pick<Limits, 'resourceBytes' | 'timeoutMs'>;
}

export interface Transformed<Result = Asset> {
  readonly asset: Result;
  readonly warnings: readonly Warning[];
}

type Shown = Omit<TransformInput, 'content' | 'contentType'>;

/** Runs `transform` once for each image and size, however many messages use it. */
export async function applyTransform(
  source: Asset,
  shown: Shown,
  settings: TransformSettings,
  signal: AbortSignal,
): Promise<Transformed> {
  const { transform, store, limits } = settings;
  const key = keyOf(source, shown, settings);

  async function run(signal: AbortSignal): Promise<Transformed> {
    const image = { content: copyOf(source.content), contentType: source.type?.contentType ?? '', ...shown };
    const warnings: Warning[] = [];
    const warn = ({ code, message }: Warning) => void warnings.push({ code, message });
    try {
      const given = givenBytes(
        await transform(image, { signal, warn, timeoutMs: limits.timeoutMs }),
        Infinity,
      );
      const asset = given ? store.intern(accept(given, 'image', { resourceBytes: Infinity })) : source;
      store.note(key, { asset: infoOf(asset), warnings } satisfies Transformed<AssetInfo>);
      return { asset, warnings };
    } catch (cause) {
      const message = `"transform" failed (${messageOf(cause).replace(/\.$/, '')}). Replace the image, or make the transform pass it by.`;
      throw new MailinlayError('TRANSFORM_FAILED', message, { cause });
    }
  }

  const note = recallTransform(source, shown, settings);
  const asset = note?.asset.cid === source.cid ? source : store.asset(note?.asset);
  const result = note && asset ? { ...note, asset } : await store.share(key, signal, run);
  if (result.asset.size > limits.resourceBytes) throw tooLarge(limits.resourceBytes);
  return result;
}

/** What `applyTransform` gave before, without the bytes. */
export function recallTransform(source: AssetInfo, shown: Shown, settings: TransformSettings) {
  return settings.store.recall<Transformed<AssetInfo>>(keyOf(source, shown, settings));
}

/** What ran out of time under one limit may not under another. */
function keyOf({ cid }: AssetInfo, shown: Shown, { transform, limits }: TransformSettings): string {
  return `transform ${identityOf(transform)} ${cid} ${limits.timeoutMs} ${JSON.stringify(shown)}`;
}
