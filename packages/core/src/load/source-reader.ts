import type { Limits } from '../common/limits.js';
import { isHttp } from '../common/url.js';
import type { Asset } from './asset.js';
import { damageWarnings, decodeDataUri } from './data-uri.js';
import { FileFinder } from './files/find-file.js';
import { type FileSettings, readFile } from './files/read-file.js';
import { type DownloadSettings, download } from './http/download.js';
import { NoAnswer } from './http/slow-hosts.js';
import { accept, type Kind } from './kind.js';
import { askLoad, type LoadHook } from './load-hook.js';
import type { Loaded } from './outcome.js';
import { type Alias, asFile, type Base, type FileSource, unsupported } from './source.js';

export interface SourceSettings extends FileSettings, DownloadSettings {
  readonly aliases: readonly Alias[];
  readonly load: LoadHook | undefined;
  readonly limits: Limits;
}

/** Gets the bytes of each type of source for one message, or throws. */
export class SourceReader {
  readonly #finder: FileFinder;
  /** A host that gave no answer is not waited for again in the same message. */
  readonly #silent = new Map<string, NoAnswer>();

  constructor(
    private readonly settings: SourceSettings,
    private readonly signal: AbortSignal,
  ) {
    this.#finder = new FileFinder(settings.archive);
  }

  isFile(source: FileSource): boolean {
    const { entry } = this.#finder.find(source);
    return 'read' in entry || entry.isFile();
  }

  file(source: FileSource, kind: Kind): Loaded {
    const file = this.#finder.find(source);
    return {
      status: 'loaded',
      asset: readFile(file, kind, this.settings),
      path: source.path.replace(/[?#].*/s, ''),
      base: { folders: [file.folder], roots: source.roots, url: source.fallback },
    };
  }

  data(uri: string, kind: Kind, base: Base): Loaded {
    const asset = this.#intern(decodeDataUri(uri), kind);
    return { status: 'loaded', asset, path: '', base, warnings: damageWarnings(asset.content) };
  }

  /** From `load`, or else from disk, or else from the network. Undefined if `remote` does not allow that. */
  async url(url: URL, kind: Kind, base: Base): Promise<Loaded | undefined> {
    const { load, limits, aliases, remote } = this.settings;
    const beside: Base = { folders: [], roots: [], url };
    const bytes = load && (await askLoad(load, url, limits, this.signal));
    const path = url.pathname || url.host;
    if (bytes) return { status: 'loaded', asset: this.#intern(bytes, kind), path, base: beside };
    const file = asFile(url, base, aliases);
    if (file) return { ...this.file(file, kind), ...(isHttp(url) && { base: beside }) };
    if (!isHttp(url)) throw unsupported(url);
    if (!remote(url)) return undefined;
    const { asset, charset, url: final } = await this.#download(url, kind);
    return { status: 'loaded', asset, path, base: { ...beside, url: final, isDownloaded: true }, charset };
  }

  async #download(url: URL, kind: Kind) {
    if (this.#silent.has(url.origin)) throw this.#silent.get(url.origin);
    return download(url, kind, this.settings, this.signal).catch((error) => {
      if (error instanceof NoAnswer) this.#silent.set(url.origin, error);
      throw error;
    });
  }

  #intern(bytes: Buffer, kind: Kind): Asset {
    return this.settings.store.intern(accept(bytes, kind, this.settings.limits));
  }
}
