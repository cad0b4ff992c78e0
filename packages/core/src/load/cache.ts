import { LRUCache } from 'lru-cache';
import { onAbort, untilAborted } from '../common/abort.js';
import { invalidOption } from '../common/errors.js';
import { base64Size } from '../mime/base64.js';
import { type Asset, cidOf, createAsset } from './asset.js';
import { IS_WORKERS } from './runtime.js';

/** Remembers files, downloads and transforms, so that each image is read, hashed and encoded once. */
export interface Cache {
  /** What it holds now, with the encoded copies. Never more than `maxBytes`. */
  readonly bytes: number;
  clear(): void;
}

/** A generous guess at an entry's objects, so that tiny images count too. */
const ENTRY_BYTES = 1024;

interface Flight {
  readonly result: Promise<unknown>;
  readonly controller: AbortController;
  waiting: number;
}

/** Assets by cid, and notes that lead to them: which asset a file or URL gave, and until when. */
export class Store implements Cache {
  readonly #entries: LRUCache<string, object> | undefined;
  readonly #flights = new Map<string, Flight>();

  constructor(maxBytes: number) {
    this.#entries = maxBytes > 0 ? new LRUCache({ maxSize: maxBytes }) : undefined;
  }

  get bytes(): number {
    return this.#entries?.calculatedSize ?? 0;
  }

  clear(): void {
    this.#entries?.clear();
  }

  /** The one asset with these bytes. Takes the bytes over. */
  intern(content: Buffer): Asset {
    const cid = cidOf(content);
    const known = this.asset(cid);
    if (known) return known;
    const asset = createAsset(content, cid);
    this.#entries?.set(cid, asset, { size: ENTRY_BYTES + content.length + base64Size(content.length) });
    return asset;
  }

  asset(cid: string | undefined): Asset | undefined {
    return cid === undefined ? undefined : this.recall<Asset>(cid);
  }

  note(key: string, value: object): void {
    this.#entries?.set(key, value, { size: ENTRY_BYTES + 2 * (key.length + JSON.stringify(value).length) });
  }

  recall<T>(key: string): T | undefined {
    return this.#entries?.get(key) as T | undefined;
  }

  /** A note whose time has not run out. */
  current<T extends { readonly until: number }>(key: string): T | undefined {
    const note = this.recall<T>(key);
    return note && note.until > Date.now() ? note : undefined;
  }

  forget(key: string): void {
    this.#entries?.delete(key);
  }

  /** Runs `work` once for all who ask for `key` meanwhile, and aborts it only when the last of them leaves. */
  async share<T>(key: string, signal: AbortSignal, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    signal.throwIfAborted();
    if (IS_WORKERS) return untilAborted(work(signal), signal);
    const flight = this.#flights.get(key) ?? this.#start(key, work);
    flight.waiting++;
    const stop = onAbort(signal, () => {
      if (--flight.waiting > 0) return;
      this.#land(key, flight);
      flight.controller.abort(signal.reason);
    });
    return untilAborted(flight.result as Promise<T>, signal).finally(stop);
  }

  #start(key: string, work: (signal: AbortSignal) => Promise<unknown>): Flight {
    const controller = new AbortController();
    const flight: Flight = {
      controller,
      waiting: 0,
      result: work(controller.signal).finally(() => this.#land(key, flight)),
    };
    this.#flights.set(key, flight);
    return flight;
  }

  #land(key: string, flight: Flight): void {
    if (this.#flights.get(key) === flight) this.#flights.delete(key);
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
