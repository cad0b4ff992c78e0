import type { MailinlayError } from '../common/errors.js';
import { tooManyResources } from '../common/limits.js';
import { Queue } from '../common/queue.js';
import { isHttp } from '../common/url.js';
import { Allowance } from './allowance.js';
import { isNoFile } from './files/file-errors.js';
import type { Kind } from './kind.js';
import { failed, type Outcome, type Reach } from './outcome.js';
import { asFile, type Base, locate, type Source } from './source.js';
import { SourceReader, type SourceSettings } from './source-reader.js';

export const AT_A_TIME = 10;

export interface LoadSettings extends SourceSettings {
  readonly onProgress: ((progress: { readonly done: number; readonly total: number }) => void) | undefined;
}

/** Loads the references of one message: each source once, and within the limits. */
export class Loader {
  readonly allowance: Allowance;
  readonly #outcomes = new Map<string, Outcome | Promise<Outcome>>();
  readonly #read: SourceReader;
  readonly #queue = new Queue(AT_A_TIME);
  /** Downloads are admitted only when all have arrived. Until then, this bounds their memory. */
  readonly #arrivals: Allowance;
  #done = 0;
  #tooMany: MailinlayError | undefined;

  constructor(
    private readonly settings: LoadSettings,
    private readonly signal: AbortSignal,
  ) {
    this.#read = new SourceReader(settings, signal);
    this.allowance = new Allowance(settings.limits);
    this.#arrivals = new Allowance(settings.limits);
  }

  /** A path or a `data:` URI gives its outcome at once. A URL waits its turn. */
  load(reference: string, kind: Kind, reach: Reach, base: Base): Outcome | Promise<Outcome> {
    let source: Source;
    try {
      source = locate(reference, base, this.settings.aliases);
    } catch (error) {
      return failed(error);
    }
    if (source.type === 'data' && reach === 'local') return { status: 'left' };
    const remote = source.type === 'url' ? this.#remoteOf(source.url, base) : undefined;
    if (remote && !this.#reaches(remote, reach)) return { status: 'left', remote };

    const key = keyOf(source, kind, reach);
    const known = this.#outcomes.get(key);
    if (known) return known;
    if (this.#outcomes.size >= this.settings.limits.resources) {
      this.#tooMany ??= tooManyResources(this.settings.limits);
      return failed(this.#tooMany, remote);
    }
    const outcome =
      source.type === 'url' ? this.#inTurn(source.url, kind, base) : this.#atOnce(source, kind, reach, base);
    this.#outcomes.set(key, outcome);
    return outcome;
  }

  /** Whether the reference names a file that may be read. Nothing is read, and nothing thrown. */
  hasFile(reference: string, base: Base): boolean {
    const { aliases } = this.settings;
    try {
      const source = locate(reference, base, aliases);
      const file = source.type === 'url' ? asFile(source.url, base, aliases) : source;
      return file?.type === 'file' && this.#read.isFile(file);
    } catch {
      return false;
    }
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

  #atOnce(source: Exclude<Source, { type: 'url' }>, kind: Kind, reach: Reach, base: Base) {
    if (this.allowance.isExceeded) return failed(this.allowance.exceeded());
    try {
      return this.allowance.admit(
        source.type === 'file' ? this.#read.file(source, kind) : this.#read.data(source.uri, kind, base),
      );
    } catch (error) {
      const fallback = source.type === 'file' && isNoFile(error) && source.fallback;
      if (!fallback) return failed(error);
      const remote = this.#remoteOf(fallback, base);
      if (remote && !this.#reaches(remote, reach)) return { status: 'left', remote } as const;
      return this.#inTurn(fallback, kind, base);
    }
  }

  #inTurn(url: URL, kind: Kind, base: Base): Promise<Outcome> {
    const remote = this.#remoteOf(url, base);
    const arriving = this.#queue.run(this.signal, async (): Promise<Outcome> => {
      if (this.#arrivals.isExceeded) return failed(this.allowance.exceeded(), remote);
      try {
        const loaded = await this.#read.url(url, kind, base);
        if (loaded) this.#arrivals.admit(loaded);
        return loaded ? { ...loaded, remote } : { status: 'left', remote };
      } catch (error) {
        return failed(error, remote);
      }
    });
    // After a failure elsewhere in the message, nobody waits for it.
    arriving.catch(() => {});
    return arriving;
  }

  /** The URL itself, if it is `http(s)` and has no alias. */
  #remoteOf(url: URL, base: Base): URL | undefined {
    return isHttp(url) && !asFile(url, base, this.settings.aliases) ? url : undefined;
  }

  #reaches(remote: URL, reach: Reach): boolean {
    return reach === 'anywhere' && (this.settings.load !== undefined || this.settings.remote(remote));
  }
}

function keyOf(source: Source, kind: Kind, reach: Reach): string {
  if (source.type === 'data') return `${kind} ${source.uri}`;
  if (source.type === 'url') return `${kind} ${source.url.href}`;
  const fallback = source.fallback ? `${reach === 'anywhere'} ${source.fallback.href}` : '';
  return `${kind}\0${fallback}\0${source.path.replace(/\?.*/s, '')}\0${source.folders.join('\0')}`;
}
