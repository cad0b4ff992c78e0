import { LRUCache } from 'lru-cache';
import { onAbort, untilAborted } from '../common/abort.js';
import { invalidOption } from '../common/errors.js';
import { base64Size } from '../mime/base64.js';
import { type Asset, type AssetInfo, cidOf, createAsset } from './asset.js';

/**
 * Cloudflare Workers open no sockets for `node:http`, and a request there may not wait for the I/O or
 * the promises of another.
 */
export const IS_WORKERS =
  (globalThis as { navigator?: { userAgent?: string } }).navigator?.userAgent === 'Cloudflare-Workers';

/** Remembers files, downloads and transforms, so that each image is read, hashed and encoded once. */
export interface Cache {
  /** What it holds now, with the encoded copies. Never more than `maxBytes`. */
  readonly bytes: number;
  clear(): void;
}

/** A generous guess at an entry's objects, so that tiny images count too. */
const ENTRY_BYTES = 1024;

/** Work in progress, and how many calls wait for it. */
interface Job {
  readonly result: Promise<unknown>;
  readonly controller: AbortController;
  waiting: number;
}

/** Assets by cid, and notes that lead to them: which asset a file or URL gave, and until when. */
export class Store implements Cache {
  readonly #assets: LRUCache<string, Asset> | undefined;
  readonly #notes: LRUCache<string, object> | undefined;
  readonly #jobs = new Map<string, Job>();

  constructor(private readonly maxBytes: number) {
    if (maxBytes === 0) return;
    this.#assets = new LRUCache({ maxSize: maxBytes });
    this.#notes = new LRUCache({ maxSize: maxBytes });
  }

  get bytes(): number {
    return (this.#assets?.calculatedSize ?? 0) + (this.#notes?.calculatedSize ?? 0);
  }

  clear(): void {
    this.#assets?.clear();
    this.#notes?.clear();
  }

  /** The one asset with these bytes. The caller must not change them afterwards. */
  intern(content: Buffer): Asset {
    const cid = cidOf(content);
    const known = this.#assets?.get(cid);
    if (known) return known;
    const asset = createAsset(content, cid);
    this.#assets?.set(cid, asset, { size: ENTRY_BYTES + asset.size + base64Size(asset.size) });
    this.#trim();
    return asset;
  }

  asset(info: AssetInfo | undefined): Asset | undefined {
    return info && this.#assets?.get(info.cid);
  }

  note(key: string, value: object): void {
    this.#notes?.set(key, value, { size: ENTRY_BYTES + 2 * (key.length + JSON.stringify(value).length) });
    this.#trim();
  }

  recall<T>(key: string): T | undefined {
    return this.#notes?.get(key) as T | undefined;
  }

  /** A note whose time has not run out. */
  current<T extends { readonly until: number }>(key: string): T | undefined {
    const note = this.recall<T>(key);
    return note && note.until > Date.now() ? note : undefined;
  }

  forget(key: string): void {
    this.#notes?.delete(key);
  }

  /** Runs `work` once for all who ask for `key` meanwhile, and aborts it only when the last of them leaves. */
  async share<T>(key: string, signal: AbortSignal, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    signal.throwIfAborted();
    if (IS_WORKERS) return untilAborted(work(signal), signal);
    const job = this.#jobs.get(key) ?? this.#start(key, work);
    job.waiting++;
    const stop = onAbort(signal, () => {
      if (--job.waiting > 0) return;
      if (this.#jobs.get(key) === job) this.#jobs.delete(key);
      job.controller.abort(signal.reason);
    });
    return untilAborted(job.result as Promise<T>, signal).finally(stop);
  }

  #start(key: string, work: (signal: AbortSignal) => Promise<unknown>): Job {
    const controller = new AbortController();
    const result = work(controller.signal).finally(() => controller.signal.aborted || this.#jobs.delete(key));
    const job = { controller, result, waiting: 0 };
    this.#jobs.set(key, job);
    return job;
  }

  /** Notes may keep a quarter of the room, so that a few heavy images do not push out what is known of them. */
  #trim(): void {
    while (this.bytes > this.maxBytes) {
      if ((this.#notes?.calculatedSize ?? 0) > this.maxBytes / 4) this.#notes?.pop();
      else this.#assets?.pop();
    }
  }
}

const identities = new WeakMap<object, number>();
let lastIdentity = 0;

/** Stands for a caller's function in a key. Never 0. */
export function identityOf(callback: object): number {
  if (!identities.has(callback)) identities.set(callback, ++lastIdentity);
  return identities.get(callback) as number;
}

/** A cache of its own, for the `cache` option. `maxBytes` is 64 MB by default. */
export function createCache({ maxBytes = 64 * 1024 ** 2 }: { readonly maxBytes?: number } = {}): Cache {
  if (typeof maxBytes !== 'number' || !(maxBytes >= 0))
    throw invalidOption('maxBytes', 'a number, 0 or more');
  return new Store(Math.min(Math.floor(maxBytes), Number.MAX_SAFE_INTEGER));
}

let processCache: Cache | undefined;

export function storeOf(cache: Cache | false | undefined): Store {
  if (cache === false) return new Store(0);
  processCache ??= createCache();
  const store = cache ?? processCache;
  if (store instanceof Store) return store;
  throw invalidOption('cache', 'false, or the result of createCache()');
}
