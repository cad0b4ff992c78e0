import { formatBytes, MailinlayError, type Warning } from '../common/errors.js';
import type { Asset } from './asset.js';
import type { Base } from './source.js';

/** Which sources to load: files, also `data:` URIs, also URLs that are not hosted, or all. The rest are left. */
export type Reach = 'local' | 'local-or-data' | 'unless-hosted' | 'anywhere';

interface Located {
  /** The URL from which a client could fetch it instead. */
  readonly remote?: URL | undefined;
}

export interface Loaded extends Located {
  readonly status: 'loaded';
  readonly asset: Asset;
  /** The path or URL whose last segment names the part. */
  readonly path: string;
  /** For the references inside a stylesheet. */
  readonly base: Base;
  readonly charset?: string | undefined;
  /** What is wrong with it, though it can be sent. */
  readonly warnings?: readonly Warning[];
}

export interface Failed extends Located {
  readonly status: 'failed';
  readonly error: MailinlayError;
}

export type Outcome = Loaded | Failed | (Located & { readonly status: 'left' });

/** A fault of the reference becomes an outcome. A bad option, or a bug, is thrown on. */
export function failed(error: unknown, remote?: URL): Failed {
  if (error instanceof MailinlayError && error.code !== 'INVALID_OPTION')
    return { status: 'failed', error, remote };
  throw error;
}

/** Keeps the resources of one message within `limits.totalBytes`. Equal bytes count once. */
export class TotalBytes {
  readonly #counted = new Set<string>();
  #bytes = 0;
  /** Something did not fit, so nothing more is worth loading. */
  isExceeded = false;

  constructor(private readonly limit: number) {}

  /** Counts what was loaded, or turns it into a failure. `isRepeat` is for bytes that are written out once more. */
  admit(outcome: Outcome, isRepeat = false): Outcome {
    if (outcome.status !== 'loaded') return outcome;
    const { cid, content } = outcome.asset;
    if (this.#counted.has(cid) && !isRepeat) return outcome;
    if (this.#bytes + content.length > this.limit) {
      this.isExceeded = true;
      return this.failure(outcome.remote);
    }
    this.#counted.add(cid);
    this.#bytes += content.length;
    return outcome;
  }

  failure(remote?: URL): Failed {
    const message = `the message's resources are over ${formatBytes(this.limit)} in all. Shrink them, or raise limits.totalBytes.`;
    return failed(new MailinlayError('TOTAL_TOO_LARGE', message), remote);
  }
}
