import { withTimeLimit } from '../common/abort.js';
import { MailinlayError, messageOf } from '../common/errors.js';
import { type Limits, tooManyResources } from '../common/limits.js';
import { Queue } from '../common/queue.js';
import { isHttp, withoutSecrets } from '../common/url.js';
import { type Asset, type AssetInfo, givenBytes, type MaybeBytes } from './asset.js';
import { damageWarnings, decodeDataUri } from './data-uri.js';
import { FileFinder } from './files/find-file.js';
import { type FileSettings, readFile, recallFile } from './files/read-file.js';
import { isHosted } from './hosted.js';
import { download, recallDownload } from './http/download.js';
import { NoAnswer, timedOut } from './http/failures.js';
import type { DownloadSettings } from './http/hop.js';
import { accept, type Kind } from './kind.js';
import { failed, type Loaded, type Outcome, type Reach, TotalBytes } from './outcome.js';
import {
  type Alias,
  asFile,
  type Base,
  type FileSource,
  locate,
  type Source,
  unsupported,
  webAddress,
} from './source.js';

export const AT_A_TIME = 10;

export type LoadHook = (
  url: URL,
  context: { readonly signal: AbortSignal },
) => MaybeBytes | Promise<MaybeBytes>;

export interface LoadSettings extends FileSettings, DownloadSettings {
  readonly aliases: readonly Alias[];
  readonly load: LoadHook | undefined;
  readonly limits: Limits;
  readonly onProgress: ((progress: { readonly done: number; readonly total: number }) => void) | undefined;
}

/** Loads the references of one message: each source once, and within the limits. */
export class Loader {
  readonly totalBytes: TotalBytes;
  /** Downloads are admitted only when all have arrived. Until then, this bounds their memory. */
  readonly #arrived: TotalBytes;
  readonly #finder: FileFinder;
  readonly #queue = new Queue(AT_A_TIME);
  readonly #outcomes = new Map<string, Outcome | Promise<Outcome>>();
  /** The sources that count towards `limits.resources`. */
  readonly #counted = new Set<string>();
  readonly #loadCalls = new Map<string, Promise<Asset | undefined>>();
  /** The URLs that `load` gave bytes for. */
  readonly #supplied = new Set<string>();
  /** A host that gave no answer is not waited for again in the same message. */
  readonly #silentHosts = new Map<string, NoAnswer>();
  #done = 0;
  #tooMany: MailinlayError | undefined;

  constructor(
    private readonly settings: LoadSettings,
    private readonly signal: AbortSignal,
  ) {
    this.#finder = new FileFinder(settings.archive, settings.onFile);
    this.totalBytes = new TotalBytes(settings.limits.totalBytes);
    this.#arrived = new TotalBytes(settings.limits.totalBytes);
  }

  /** A path or a `data:` URI gives its outcome at once. A URL waits its turn. */
  load(reference: string, kind: Kind, reach: Reach, base: Base): Outcome | Promise<Outcome> {
    try {
      const source = locate(reference, base, this.settings.aliases);
      if (source.type === 'data' && reach === 'local') return { status: 'left' };
      const remote = source.type === 'url' ? this.#remoteOf(source.url, base) : undefined;
      if (remote && this.#isLeft(remote, reach)) return { status: 'left', remote };

      // A hosted URL gets this far only to be offered to `load`, and counts only if that supplies it.
      const isOffer = remote && this.#staysHosted(remote, reach);
      const key = (isOffer ? 'offer ' : '') + keyOf(source, kind, reach);
      if (!isOffer && !this.#count(key)) return failed(this.#tooMany, remote);
      const outcome = this.#outcomes.get(key) ?? this.#read(source, kind, reach, base);
      this.#outcomes.set(key, outcome);
      return outcome;
    } catch (error) {
      return failed(error);
    }
  }

  /** Whether the reference names a file that may be read. */
  hasFile(reference: string, base: Base): boolean {
    const entry = this.#peek(reference, base, (_, file) => file && this.#finder.find(file).entry);
    return entry !== undefined && ('read' in entry || entry.isFile());
  }

  /** Where readers could fetch an image in place of a part. Ask after loading it, which shows what `load` supplies. */
  hostedAddress(reference: string, base: Base): URL | undefined {
    const url = this.#peek(reference, base, (source) => webAddress(source, base));
    return url && isHosted(url, this.settings) && !this.#supplied.has(url.href) ? url : undefined;
  }

  /** The image that loading would give, if the cache knows, so that one which stays a link need not be loaded again. */
  recall(reference: string, base: Base): AssetInfo | undefined {
    const { load, remote, limits } = this.settings;
    const info = this.#peek(reference, base, (source, file) => {
      if (source.type === 'url' && load) return undefined;
      if (file) return this.#recallFile(file, base);
      return source.type === 'url' && remote(source.url) && recallDownload(source.url, this.settings);
    });
    if (!info || info.size > limits.resourceBytes) return undefined;
    return info.type?.contentType.startsWith('image/') ? info : undefined;
  }

  /** Tells `onProgress` of each source that was asked for since the last call, as it arrives. */
  async reportProgress(): Promise<void> {
    const { onProgress } = this.settings;
    if (!onProgress) return;
    const reports = [...this.#outcomes.values()].slice(this.#done).map(async (outcome) => {
      await outcome;
      if (!this.signal.aborted) onProgress({ done: ++this.#done, total: this.#outcomes.size });
    });
    await Promise.all(reports);
  }

  isOverCount(outcome: Outcome): boolean {
    return outcome.status === 'failed' && outcome.error === this.#tooMany;
  }

  /** Answers a question about a source, and the file that it stands for. Faults are left for `load` to report. */
  #peek<T>(reference: string, base: Base, ask: (source: Source, file?: FileSource) => T): T | undefined {
    const { aliases } = this.settings;
    try {
      const source = locate(reference, base, aliases);
      if (source.type === 'data') return undefined;
      return ask(source, source.type === 'url' ? asFile(source.url, base, aliases) : source);
    } catch {
      return undefined;
    }
  }

  #recallFile(source: FileSource, base: Base): AssetInfo | undefined {
    try {
      const file = this.#finder.find(source);
      this.settings.onFile?.(file.realPath);
      return recallFile(file, this.settings.store);
    } catch (error) {
      const fallback = fallbackAfter(error, source);
      return fallback && this.recall(fallback.href, base);
    }
  }

  /** False if it is one too many. */
  #count(key: string): boolean {
    const { limits } = this.settings;
    if (this.#counted.size < limits.resources) this.#counted.add(key);
    else this.#tooMany ??= tooManyResources(limits);
    return this.#counted.has(key);
  }

  #read(source: Source, kind: Kind, reach: Reach, base: Base): Outcome | Promise<Outcome> {
    if (source.type === 'url') return this.#enqueue(source.url, kind, reach, base);
    if (this.totalBytes.isExceeded) return this.totalBytes.failure();
    try {
      if (source.type === 'file') return this.totalBytes.admit(this.#readFile(source, kind));
      const asset = this.#intern(decodeDataUri(source.uri), kind);
      const warnings = damageWarnings(asset.content);
      return this.totalBytes.admit({ status: 'loaded', asset, path: '', base, warnings });
    } catch (error) {
      const fallback = source.type === 'file' && fallbackAfter(error, source);
      return fallback ? this.#enqueue(fallback, kind, reach, base) : failed(error);
    }
  }

  #readFile(source: FileSource, kind: Kind): Loaded {
    const file = this.#finder.find(source);
    return {
      status: 'loaded',
      asset: readFile(file, kind, this.settings),
      path: source.path.replace(/[?#].*/s, ''),
      base: { folders: [file.folder], roots: source.roots, url: source.fallback },
    };
  }

  #enqueue(url: URL, kind: Kind, reach: Reach, base: Base): Outcome | Promise<Outcome> {
    const remote = this.#remoteOf(url, base);
    if (remote && this.#isLeft(remote, reach)) return { status: 'left', remote };
    const arriving = this.#queue.run(this.signal, async (): Promise<Outcome> => {
      if (this.#arrived.isExceeded) return this.#arrived.failure(remote);
      const outcome = await this.#readUrl(url, kind, reach, base).catch(failed);
      this.#arrived.admit(outcome);
      return { ...outcome, remote };
    });
    // After a failure elsewhere in the message, nobody waits for it.
    arriving.catch(() => {});
    return arriving;
  }

  /** From `load`, or else from disk, or else from the network. */
  async #readUrl(url: URL, kind: Kind, reach: Reach, base: Base): Promise<Outcome> {
    const { load, aliases, remote } = this.settings;
    const path = url.pathname || url.host;
    const beside: Base = { folders: [], roots: [], url };
    const key = keyOf({ type: 'url', url }, kind, reach);
    if (load && !this.#loadCalls.has(key)) this.#loadCalls.set(key, this.#callLoad(load, url, kind));
    const supplied = await this.#loadCalls.get(key);
    if (supplied && this.#staysHosted(url, reach) && !this.#count(key)) throw this.#tooMany;
    if (supplied) return { status: 'loaded', asset: supplied, path, base: beside };

    const file = asFile(url, base, aliases);
    if (file) return { ...this.#readFile(file, kind), ...(isHttp(url) && { base: beside }) };
    if (!isHttp(url)) throw unsupported(url);
    if (this.#staysHosted(url, reach) || !remote(url)) return { status: 'left' };
    if (this.#silentHosts.has(url.origin)) throw this.#silentHosts.get(url.origin);
    try {
      const { asset, charset, url: final } = await download(url, kind, this.settings, this.signal);
      return { status: 'loaded', asset, path, base: { ...beside, url: final, isDownloaded: true }, charset };
    } catch (error) {
      if (error instanceof NoAnswer) this.#silentHosts.set(url.origin, error);
      throw error;
    }
  }

  async #callLoad(load: LoadHook, url: URL, kind: Kind): Promise<Asset | undefined> {
    const { limits } = this.settings;
    const timeLimit = { signal: this.signal, ms: limits.timeoutMs, timedOut: () => timedOut(limits) };
    try {
      const given = await withTimeLimit(timeLimit, (signal) => load(new URL(url), { signal }));
      const bytes = givenBytes(given, limits.resourceBytes);
      if (bytes) this.#supplied.add(url.href);
      return bytes && this.#intern(bytes, kind);
    } catch (error) {
      if (error instanceof MailinlayError) throw error;
      const message = `"load" failed (${withoutSecrets(messageOf(error), url)}). Make it give bytes, or undefined to pass.`;
      const cause = url.search || url.password || url.username ? undefined : error;
      throw new MailinlayError('LOAD_FAILED', message, { cause });
    }
  }

  #intern(bytes: Buffer, kind: Kind): Asset {
    return this.settings.store.intern(accept(bytes, kind, this.settings.limits));
  }

  /** The URL itself, if it is `http(s)` and has no alias. */
  #remoteOf(url: URL, base: Base): URL | undefined {
    return isHttp(url) && !asFile(url, base, this.settings.aliases) ? url : undefined;
  }

  /** Whether it is plain, without asking `load`, that a remote URL is not loaded. */
  #isLeft(remote: URL, reach: Reach): boolean {
    if (reach === 'local' || reach === 'local-or-data') return true;
    return !this.settings.load && (this.#staysHosted(remote, reach) || !this.settings.remote(remote));
  }

  #staysHosted(url: URL, reach: Reach): boolean {
    return reach === 'unless-hosted' && isHosted(url, this.settings);
  }
}

/** The URL to try when there is no such file. */
function fallbackAfter(error: unknown, { fallback }: FileSource): URL | undefined {
  const code = error instanceof MailinlayError && error.code;
  return code === 'FILE_NOT_FOUND' || code === 'OUTSIDE_BASE_DIR' ? fallback : undefined;
}

function keyOf(source: Source, kind: Kind, reach: Reach): string {
  if (source.type === 'data') return `${kind} ${source.uri}`;
  if (source.type === 'url') return `${kind} ${source.url.href}`;
  const fallback = source.fallback
    ? `${reach.startsWith('local') ? 'local' : reach} ${source.fallback.href}`
    : '';
  return `${kind}\0${fallback}\0${source.path.replace(/\?.*/s, '')}\0${source.folders.join('\0')}`;
}
