import { MailinlayError, type Warning } from '../common/errors.js';
import type { Asset } from './asset.js';
import type { Base } from './source.js';

/** How far to go for a reference. What lies beyond stays as it is. */
export type Reach = 'local' | 'local-or-data' | 'anywhere';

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
