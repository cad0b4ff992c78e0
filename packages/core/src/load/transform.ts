import { MailinlayError, messageOf, type Warning } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import { type Asset, copyOf, givenBytes, type MaybeBytes, tooLarge } from './asset.js';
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
  readonly limits: Pick<Limits, 'resourceBytes'>;
}

export interface Transformed {
  readonly asset: Asset;
  readonly warnings: readonly Warning[];
}

interface TransformNote {
  readonly cid: string;
  readonly warnings: readonly Warning[];
}

/** Runs `transform` once for each image and size, however many messages use it. */
export async function applyTransform(
  asset: Asset,
  shown: Pick<TransformInput, 'displayWidth' | 'displayHeight' | 'keepSize'>,
  { transform, store, limits }: TransformSettings,
  signal: AbortSignal,
): Promise<Transformed> {
  const key = `transform ${identityOf(transform)} ${asset.cid} ${shown.displayWidth} ${shown.displayHeight} ${shown.keepSize}`;
  const note = store.recall<TransformNote>(key);
  const known = store.asset(note?.cid);
  const result =
    note && known
      ? { asset: known, warnings: note.warnings }
      : await store.share(key, signal, async (signal) => {
          const image = {
            content: copyOf(asset.content),
            contentType: asset.type?.contentType ?? '',
            ...shown,
          };
          const { content, warnings } = await run(transform, image, signal);
          const changed = content ? store.intern(content) : asset;
          store.note(key, { cid: changed.cid, warnings } satisfies TransformNote);
          return { asset: changed, warnings };
        });
  if (result.asset.content.length > limits.resourceBytes) throw tooLarge(limits.resourceBytes);
  return result;
}

async function run(transform: Transform, image: TransformInput, signal: AbortSignal) {
  const warnings: Warning[] = [];
  const warn = ({ code, message }: Warning) => void warnings.push({ code, message });
  try {
    const given = givenBytes(await transform(image, { signal, warn }), Infinity);
    const content = given && accept(given, 'image', { resourceBytes: Infinity });
    return { content, warnings };
  } catch (cause) {
    const message = `"transform" failed (${messageOf(cause).replace(/\.$/, '')}). Replace the image, or make the transform pass it by.`;
    throw new MailinlayError('TRANSFORM_FAILED', message, { cause });
  }
}
