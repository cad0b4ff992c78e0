import { formatBytes, MailinlayError } from '../common/errors.js';
import type { Settings } from '../embed/options.js';
import { Fetcher, failed, type Outcome, type Wish } from './fetcher.js';
import { isRemote, locate, type Source } from './source.js';

const AT_A_TIME = 10;

/** One source, however many references name it. */
interface Job {
  readonly source: Source;
  readonly wish: Wish;
  outcome?: Outcome;
}

/** Whether a failure stops the message. A remote reference still works as a URL; a local one would arrive broken. */
export function isFatal(outcome: Outcome, { onError }: Settings): boolean {
  return (
    outcome.status === 'failed' && (onError ? onError === 'throw' : !outcome.remote && !outcome.isRemoteFault)
  );
}

/** Runs `work` on each item, several at a time, and starts them in order. */
export async function inParallel<T>(items: readonly T[], work: (item: T) => Promise<void>): Promise<void> {
  const queue = items.values();
  const worker = async () => {
    for (let next = queue.next(); !next.done; next = queue.next()) await work(next.value);
  };
  await Promise.all(Array.from({ length: Math.min(AT_A_TIME, items.length) }, worker));
}

/** Loads what one message wishes for: each source once, several at a time, within the limits. */
export class Loader {
  readonly #fetcher: Fetcher;
  readonly #jobs = new Map<string, Job>();
  #tooMany: MailinlayError | undefined;
  readonly #counted = new Set<string>();
  #bytes = 0;
  #done = 0;

  constructor(
    private readonly settings: Settings,
    private readonly signal: AbortSignal,
  ) {
    this.#fetcher = new Fetcher(settings, signal);
  }

  /**
   * An outcome for each wish. After a fatal one no more is started and no download is waited for,
   * so others are then reported as left.
   */
  async loadAll(wishes: readonly Wish[]): Promise<Outcome[]> {
    const fresh: Job[] = [];
    const planned = wishes.map((wish) => this.#plan(wish, fresh));
    const isOver = (outcome: Outcome | undefined) => outcome !== undefined && isFatal(outcome, this.settings);
    if (!planned.some(({ outcome }) => isOver(outcome))) await this.#run(fresh, isOver);
    // In source order, so that the same reference is the one too many however the loads were timed.
    for (const job of fresh) if (job.outcome) job.outcome = this.#withinTotal(job.outcome);
    return planned.map(({ outcome }) => outcome ?? { status: 'left' });
  }

  /** Counts a stylesheet that is written out once more. */
  repeat(outcome: Outcome): Outcome {
    return this.#withinTotal(outcome, true);
  }

  #plan(wish: Wish, fresh: Job[]): { readonly outcome?: Outcome } {
    try {
      const source = locate(wish.url, wish.base, this.settings);
      const remote = this.#fetcher.remoteOf(source, wish.base);
      if (this.#fetcher.isOutOfReach(source, wish)) return { outcome: { status: 'left', remote } };
      const key = keyOf(source, wish);
      let job = this.#jobs.get(key);
      if (job) return job;
      if (this.#jobs.size >= this.settings.limits.resources)
        return { outcome: failed(this.#tooManyResources(), remote) };
      job = { source, wish };
      this.#jobs.set(key, job);
      fresh.push(job);
      return job;
    } catch (error) {
      return { outcome: blame(failed(error), wish) };
    }
  }

  async #run(jobs: readonly Job[], isOver: (outcome: Outcome) => boolean): Promise<void> {
    const { limits, onProgress } = this.settings;
    const local = new Set<Promise<unknown>>();
    const seen = new Set(this.#counted);
    let bytes = this.#bytes;
    let isStopped = false;
    await new Promise<void>((resolve, reject) => {
      inParallel(jobs, async (job) => {
        if (isStopped) return;
        this.signal.throwIfAborted();
        const { source, wish } = job;
        const remote = this.#fetcher.remoteOf(source, wish.base);
        const loading =
          bytes > limits.totalBytes ? failed(this.#overTotal(), remote) : this.#fetcher.fetch(source, wish);
        const settled = Promise.resolve(loading).then((outcome) => (job.outcome = blame(outcome, wish)));
        if (source.type !== 'url' && !wish.base.url) local.add(settled);
        const outcome = await settled;
        if (isStopped) return;
        if (outcome.status === 'loaded' && !seen.has(outcome.asset.cid)) {
          seen.add(outcome.asset.cid);
          bytes += outcome.asset.content.length;
        }
        onProgress?.({ done: ++this.#done, total: this.#jobs.size });
        if (!isOver(outcome)) return;
        isStopped = true;
        // Files are quick, and waiting for them makes the first error in the HTML the one reported.
        await Promise.allSettled(local);
        resolve();
      }).then(resolve, reject);
    });
  }

  #withinTotal(outcome: Outcome, isRepeat = false): Outcome {
    if (outcome.status !== 'loaded') return outcome;
    const { cid, content } = outcome.asset;
    if (this.#counted.has(cid) && !isRepeat) return outcome;
    if (this.#bytes + content.length > this.settings.limits.totalBytes)
      return failed(this.#overTotal(), outcome.remote);
    this.#counted.add(cid);
    this.#bytes += content.length;
    return outcome;
  }

  #tooManyResources(): MailinlayError {
    const message = `the message has more than ${this.settings.limits.resources} resources. Use fewer, or raise limits.resources.`;
    this.#tooMany ??= new MailinlayError('TOO_MANY_RESOURCES', message);
    return this.#tooMany;
  }

  #overTotal(): MailinlayError {
    const total = formatBytes(this.settings.limits.totalBytes);
    return new MailinlayError(
      'TOTAL_TOO_LARGE',
      `the message's resources are over ${total} in all. Shrink them, or raise limits.totalBytes.`,
    );
  }
}

/** A web address that is malformed, or whatever a downloaded stylesheet holds, must not stop a send either. */
function blame(outcome: Outcome, { url, base }: Wish): Outcome {
  if (outcome.status !== 'failed') return outcome;
  return {
    ...outcome,
    isRemoteFault: base.isDownloaded || (isRemote(url) && outcome.error.code === 'INVALID_URL'),
  };
}

function keyOf(source: Source, { kind, reach }: Wish): string {
  if (source.type === 'data') return `${kind} ${source.uri}`;
  if (source.type === 'url') return `${kind} ${source.url.href}`;
  const fallback = source.fallback ? `${reach === 'anywhere'} ${source.fallback.href}` : '';
  return [kind, fallback, source.path.replace(/\?.*/s, ''), ...source.folders].join('\0');
}
