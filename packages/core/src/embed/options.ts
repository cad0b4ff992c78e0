import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { invalidOption } from '../common/errors.js';
import { type Cache, type Store, storeOf } from '../load/cache.js';
import { compileSelector, type Matcher } from '../css/selector.js';

export type Mode = 'compatible' | 'self-contained' | 'all';

type Folder = string | URL;
type MaybeBytes = Uint8Array | ArrayBuffer | undefined | null;

export interface Limits {
  /** The HTML itself. Default 50 MB. */
  readonly htmlBytes: number;
  /** Elements in the HTML, and also references in it. Default 200,000. */
  readonly elements: number;
  /** One image, font or stylesheet. Default 25 MB. */
  readonly resourceBytes: number;
  /** All resources of a message. Default 50 MB. */
  readonly totalBytes: number;
  /** Different files and URLs in a message. Default 500. */
  readonly resources: number;
  /** One download with its redirects and retry, or one call of `load`. Default 10 s. */
  readonly timeoutMs: number;
  /** Default 5. */
  readonly redirects: number;
}

export interface TransformInput {
  readonly content: Buffer;
  readonly contentType: string;
  /** The widest that the HTML shows the image, in CSS pixels. Undefined when it does not say. */
  readonly displayWidth: number | undefined;
  /** The image is drawn at its own size, as a repeating tile is, so resizing it would change the look. */
  readonly keepSize: boolean;
}

/** Gives other bytes for an image, or nothing to keep it. The cache remembers the answer for equal input. */
export type Transform = (
  image: TransformInput,
  context: { readonly signal: AbortSignal },
) => MaybeBytes | Promise<MaybeBytes>;

export interface EmbedOptions {
  /** The folder, or folders tried in order, that files may come from. With none, no file is read. */
  readonly baseDir?: Folder | readonly Folder[];
  /** The base for relative references that are not files. */
  readonly baseUrl?: string | URL;
  /** URL prefix to folder. What matches is read from disk, never fetched. */
  readonly aliases?: Readonly<Record<string, Folder>>;
  /** Which `http(s)` URLs are fetched. The rest stay as they are. Default `true`. */
  readonly remote?: boolean | ((url: URL) => boolean);
  /** Hosts (`name` or `name:port`) that may be on loopback or a private network. */
  readonly privateHosts?: readonly string[];
  /** Asked first for each absolute URL that is to be embedded, even when `remote` is `false`. */
  readonly load?: (url: URL, context: { readonly signal: AbortSignal }) => MaybeBytes | Promise<MaybeBytes>;
  /** Changes an image before it gets its cid. */
  readonly transform?: Transform;
  /** A CSS selector of elements to leave alone. */
  readonly exclude?: string;
  /** Default `'compatible'`: embed what mail clients show when it is embedded. */
  readonly mode?: Mode;
  /** The text part, a function that makes it from the HTML, or `false` for none. Default: generated. */
  readonly text?: string | false | ((html: string) => string | Promise<string>);
  /** By default a local failure throws, and a remote one keeps its URL with a warning. */
  readonly onError?: 'throw' | 'keep' | 'remove';
  readonly limits?: Partial<Limits>;
  /** Default: one cache of 64 MB for the process. */
  readonly cache?: Cache | false;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: { readonly done: number; readonly total: number }) => void;
}

/** The options, checked and with their defaults. */
export interface Settings
  extends Pick<EmbedOptions, 'load' | 'transform' | 'text' | 'onError' | 'signal' | 'onProgress'> {
  readonly baseDirs: readonly string[];
  readonly baseUrl: URL | undefined;
  /** Longest prefix first. */
  readonly aliases: readonly { readonly prefix: string; readonly folder: string }[];
  readonly remote: (url: URL) => boolean;
  readonly privateHosts: ReadonlySet<string>;
  readonly exclude: Matcher | undefined;
  readonly mode: Mode;
  readonly limits: Limits;
  readonly store: Store;
}

const MB = 1024 ** 2;
const DEFAULT_LIMITS: Limits = {
  htmlBytes: 50 * MB,
  elements: 200_000,
  resourceBytes: 25 * MB,
  totalBytes: 50 * MB,
  resources: 500,
  timeoutMs: 10_000,
  redirects: 5,
};

export function resolveOptions(options: EmbedOptions = {}): Settings {
  if (!isRecord(options)) throw invalidOption('options', 'an object');
  const { load, transform, text, onError, signal, onProgress, remote = true, mode = 'compatible' } = options;
  for (const [name, value] of Object.entries({ load, transform, onProgress })) {
    if (value !== undefined && typeof value !== 'function') throw invalidOption(name, 'a function');
  }
  if (!['compatible', 'self-contained', 'all'].includes(mode)) {
    throw invalidOption('mode', "'compatible', 'self-contained' or 'all'");
  }
  if (![undefined, 'throw', 'keep', 'remove'].includes(onError)) {
    throw invalidOption('onError', "'throw', 'keep' or 'remove'");
  }
  if (text !== false && !['undefined', 'string', 'function'].includes(typeof text)) {
    throw invalidOption('text', 'a string, a function of the HTML, or false');
  }
  if (!['boolean', 'function'].includes(typeof remote))
    throw invalidOption('remote', 'a boolean or a function');
  if (signal !== undefined && !(signal instanceof AbortSignal))
    throw invalidOption('signal', 'an AbortSignal');
  return {
    load,
    transform,
    text,
    onError,
    signal,
    onProgress,
    mode,
    baseDirs: [options.baseDir ?? []].flat().map((folder) => resolveFolder('baseDir', folder)),
    baseUrl: resolveBaseUrl(options.baseUrl),
    aliases: resolveAliases(options.aliases),
    remote: typeof remote === 'function' ? (url) => askRemote(remote, url) : () => remote,
    privateHosts: resolveHosts(options.privateHosts),
    exclude: options.exclude ? compileSelector(options.exclude) : undefined,
    limits: resolveLimits(options.limits),
    store: storeOf(options.cache),
  };
}

function isRecord(value: unknown): boolean {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function askRemote(remote: (url: URL) => unknown, url: URL): boolean {
  const answer = remote(new URL(url));
  // A promise is truthy, so an async function would allow every URL.
  if (answer instanceof Promise) throw invalidOption('remote', 'a function that answers at once, not async');
  return Boolean(answer);
}

function resolveFolder(option: string, folder: Folder): string {
  const isUrl = folder instanceof URL || /^file:\/\//.test(folder);
  try {
    if (folder !== '') return resolve(isUrl ? fileURLToPath(folder) : folder);
  } catch {
    // Reported below, by the option's name.
  }
  throw invalidOption(option, "a folder's path or file: URL (for web addresses there is baseUrl)");
}

function resolveBaseUrl(baseUrl: string | URL | undefined): URL | undefined {
  if (baseUrl === undefined) return undefined;
  if (!URL.canParse('a', String(baseUrl))) throw invalidOption('baseUrl', 'an absolute URL');
  return new URL(baseUrl);
}

function resolveAliases(aliases: EmbedOptions['aliases'] = {}): Settings['aliases'] {
  if (!isRecord(aliases) || '' in aliases)
    throw invalidOption('aliases', 'an object from URL prefix to folder');
  return Object.entries(aliases)
    .map(([prefix, folder]) => ({
      prefix: (URL.parse(prefix.replace(/^\/\//, 'https://'))?.href ?? prefix).replace(/([^/:])$/, '$1/'),
      folder: resolveFolder('aliases', folder),
    }))
    .sort((a, b) => b.prefix.length - a.prefix.length);
}

function resolveHosts(hosts: readonly string[] = []): Set<string> {
  const expected = "a list of hosts, such as ['assets.internal', 'localhost:3000']";
  if (!Array.isArray(hosts)) throw invalidOption('privateHosts', expected);
  return new Set(
    hosts.map((entry) => {
      const host = /^[\da-f]*:[\da-f]*:[\da-f:.]*$/i.test(entry) ? `[${entry}]` : entry;
      const url = typeof host === 'string' && !/[/@*?#]/.test(host) ? URL.parse(`http://${host}`) : null;
      if (!url) throw invalidOption('privateHosts', expected);
      return url.hostname + (/:\d+$/.exec(host)?.[0] ?? '');
    }),
  );
}

function resolveLimits(given: Partial<Limits> = {}): Limits {
  if (!isRecord(given)) throw invalidOption('limits', 'an object');
  const limits = { ...DEFAULT_LIMITS };
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(limits, name))
      throw invalidOption('limits', `made of ${Object.keys(limits).join(', ')}`);
    if (value === undefined) continue;
    if (typeof value !== 'number' || !(value >= 0))
      throw invalidOption(`limits.${name}`, 'a number, 0 or more');
    limits[name as keyof Limits] = value;
  }
  return limits;
}
