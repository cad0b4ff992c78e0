import { withTimeLimit } from '../common/abort.js';
import { MailinlayError, messageOf } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import { givenBytes, type MaybeBytes } from './asset.js';
import { timedOut } from './http/slow-hosts.js';
import { withoutSecrets } from './secrets.js';

export type LoadHook = (
  url: URL,
  context: { readonly signal: AbortSignal },
) => MaybeBytes | Promise<MaybeBytes>;

/** The bytes that the caller's `load` has for a URL, if any. */
export async function askLoad(
  load: LoadHook,
  url: URL,
  limits: Pick<Limits, 'timeoutMs' | 'resourceBytes'>,
  signal: AbortSignal,
): Promise<Buffer | undefined> {
  try {
    const timeLimit = { signal, ms: limits.timeoutMs, timedOut: () => timedOut(limits) };
    return givenBytes(
      await withTimeLimit(timeLimit, (signal) => load(new URL(url), { signal })),
      limits.resourceBytes,
    );
  } catch (error) {
    if (error instanceof MailinlayError) throw error;
    const reason = withoutSecrets(messageOf(error), url);
    const cause = url.search || url.password || url.username ? undefined : error;
    throw new MailinlayError(
      'LOAD_FAILED',
      `"load" failed (${reason}). Make it give bytes, or undefined to pass.`,
      { cause },
    );
  }
}
