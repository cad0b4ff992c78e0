import { dirname } from 'node:path';
import { MailinlayError } from '../common/errors.js';
import { sniff } from '../common/media-type.js';
import type { Settings } from '../embed/options.js';
import { type Asset, checkKind, type Kind, tooLarge } from './asset.js';
import { decodeDataUri } from './data-uri.js';
import { download } from './http/download.js';
import { FileFinder } from './files/find-file.js';
import { askLoad } from './hooks.js';
import { readFile } from './files/read-file.js';
import { NoAnswer } from './http/slow-hosts.js';
import { asFile, type Base, type FileSource, isHttp, type Source } from './source.js';

/** How far to go for a reference. What lies beyond stays as it is. */
export type Reach = 'local' | 'local-or-data' | 'anywhere';

export interface Wish {
  readonly url: string;
  readonly kind: Exclude<Kind, 'page'>;
  readonly reach: Reach;
  readonly base: Base;
}

export interface Loaded {
  readonly status: 'loaded';
  readonly asset: Asset;
  /** The path or URL whose last segment names the part. */
  readonly path: string;
  /** For the references inside a stylesheet. */
  readonly base: Base;
  readonly charset?: string | undefined;
}

/** `remote` is the URL from which a client could fetch it instead. */
export type Outcome = { readonly remote?: URL | undefined } & (
  | Loaded
  | { readonly status: 'left' }
  | { readonly status: 'failed'; readonly error: MailinlayError; readonly isRemoteFault?: boolean }
);

export function failed(error: unknown, remote?: URL): Outcome {
  if (error instanceof MailinlayError && error.code !== 'INVALID_OPTION')
    return { status: 'failed', error, remote };
  throw error;
}

/** Gets the bytes of one source after another, for one message. */
export class Fetcher {
  readonly #finder = new FileFinder();
  /** A host that gave no answer is not waited for again in the same message. */
  readonly #silent = new Map<string, NoAnswer>();

  constructor(
    private readonly settings: Settings,
    private readonly signal: AbortSignal,
  ) {}

  /** The `http(s)` URL of a source that is not on disk. */
  remoteOf(source: Source, base: Base): URL | undefined {
    return source.type === 'url' && isHttp(source.url) && !asFile(source.url, base, this.settings)
      ? source.url
      : undefined;
  }

  /** Whether it stays as it is, with nothing to load. */
  isOutOfReach(source: Source, { reach, base }: Wish): boolean {
    if (source.type === 'data') return reach === 'local';
    const remote = this.remoteOf(source, base);
    return (
      remote !== undefined && (reach !== 'anywhere' || (!this.settings.load && !this.settings.remote(remote)))
    );
  }

  async fetch(source: Source, wish: Wish): Promise<Outcome> {
    const remote = this.remoteOf(source, wish.base);
    if (this.isOutOfReach(source, wish)) return { status: 'left', remote };
    try {
      const loaded = await this.#load(source, wish);
      if (!loaded) return { status: 'left', remote };
      // Again, since an asset from the cache may have been loaded as another kind or under other limits.
      this.#check(loaded.asset, wish.kind);
      return { ...loaded, remote };
    } catch (error) {
      if (remote && error instanceof NoAnswer) this.#silent.set(remote.origin, error);
      const isNoFile =
        error instanceof MailinlayError && /^(?:FILE_NOT_FOUND|OUTSIDE_BASE_DIR)$/.test(error.code);
      if (isNoFile && source.type === 'file' && source.fallback)
        return this.fetch({ type: 'url', url: source.fallback }, wish);
      return failed(error, remote);
    }
  }

  async #load(source: Source, wish: Wish): Promise<Loaded | undefined> {
    if (source.type === 'file') return this.#loadFile(source, wish);
    if (source.type === 'data') return this.#loaded(decodeDataUri(source.uri), '', wish.base, wish);

    const { settings, signal } = this;
    const { url } = source;
    const beside = (url: URL): Base => ({ folders: [], roots: [], url });
    const bytes = await askLoad(url, settings, signal);
    if (bytes) return this.#loaded(bytes, url.pathname || url.host, beside(url), wish);
    const file = asFile(url, wish.base, settings);
    if (file) return { ...(await this.#loadFile(file, wish)), ...(isHttp(url) && { base: beside(url) }) };
    if (!isHttp(url)) throw unsupported(url);
    if (!settings.remote(url)) return undefined;
    if (this.#silent.has(url.origin)) throw this.#silent.get(url.origin);
    const { asset, charset, url: final } = await download(url, wish.kind, settings, signal);
    return {
      status: 'loaded',
      asset,
      path: url.pathname,
      base: { ...beside(final), isDownloaded: true },
      charset,
    };
  }

  async #loadFile(source: FileSource, { kind }: Wish): Promise<Loaded> {
    const file = await this.#finder.find(source);
    const asset = await readFile(file, kind, this.settings, this.signal);
    const base = { folders: [dirname(file.path)], roots: source.roots, url: source.fallback };
    return { status: 'loaded', asset, path: source.path.replace(/[?#].*/s, ''), base };
  }

  #loaded(content: Buffer, path: string, base: Base, { kind }: Wish): Loaded {
    this.#check({ content, type: sniff(content) }, kind);
    return { status: 'loaded', asset: this.settings.store.intern(content), path, base };
  }

  #check(asset: Pick<Asset, 'content' | 'type'>, kind: Kind): void {
    const limit = this.settings.limits.resourceBytes;
    if (asset.content.length > limit) throw tooLarge(limit);
    checkKind(asset, kind);
  }
}

function unsupported({ protocol }: URL): MailinlayError {
  const problem =
    protocol === 'blob:'
      ? 'a blob: URL lives only in the browser tab that made it. Use the file itself, or a data: URI.'
      : `nothing here reads ${protocol.slice(0, 40)} URLs. Use a file or an http(s) URL, or give its bytes from the "load" option.`;
  return new MailinlayError('UNSUPPORTED_URL', problem);
}
