import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { invalidOption, messageOf } from '../common/errors.js';
import { DEFAULT_LIMITS, type Limits } from '../common/limits.js';
import { checkSelector } from '../css/selector.js';
import { storeOf } from '../load/cache.js';
import { isNextJsUrl, NEXT_JS_URL_CURE } from '../load/files/file-errors.js';
import type { LoadSettings } from '../load/loader.js';
import type { Alias } from '../load/source.js';
import type { Mode } from '../rewrite/mode.js';
import type { AdapterOptions, EmbedOptions, Folder } from './options.js';

/** The options, checked and with their defaults. Each step declares the few of them that it takes. */
export interface Settings
  extends LoadSettings,
    Pick<
      AdapterOptions,
      'transform' | 'text' | 'onError' | 'signal' | 'exclude' | 'leftAlone' | 'keepGoing' | 'origin'
    > {
  readonly baseDirs: readonly string[];
  readonly baseUrl: URL | undefined;
  readonly mode: Mode;
}

export function checkOptions(options: AdapterOptions = {}): Settings {
  if (!isRecord(options)) throw invalidOption('options', 'an object');
  const {
    fetch,
    load,
    transform,
    text,
    onError,
    signal,
    onProgress,
    remote = true,
    mode = 'compatible',
  } = options;
  for (const [name, value] of Object.entries({ fetch, load, transform, onProgress })) {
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
    fetch,
    load,
    transform,
    text,
    onError,
    signal,
    onProgress,
    mode,
    baseDirs: resolveFolders('baseDir', options.baseDir ?? []),
    baseUrl: resolveBaseUrl(options.baseUrl),
    aliases: resolveAliases(options.aliases),
    remote: typeof remote === 'function' ? (url) => askRemote(remote, url) : () => remote,
    privateHosts: resolveHosts(options.privateHosts),
    exclude: resolveExclude(options.exclude),
    leftAlone: options.leftAlone,
    onFile: options.onFile,
    keepGoing: options.keepGoing,
    origin: options.origin,
    archive: options.archive,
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

function resolveExclude(selector: string | undefined): string | undefined {
  try {
    if (selector) checkSelector(selector);
    return selector || undefined;
  } catch (error) {
    throw invalidOption('exclude', `a CSS selector (${messageOf(error)})`);
  }
}

function resolveFolders(option: string, folders: Folder | readonly Folder[]): string[] {
  return (Array.isArray(folders) ? folders : [folders]).map((folder) => resolveFolder(option, folder));
}

function resolveFolder(option: string, folder: Folder): string {
  const isUrl = folder instanceof URL || /^file:\/\//.test(folder);
  try {
    if (folder !== '') return resolve(isUrl ? fileURLToPath(folder) : folder);
  } catch {
    // Reported below, by the option's name.
  }
  const hint = isNextJsUrl(folder) ? NEXT_JS_URL_CURE : 'for web addresses there is baseUrl';
  throw invalidOption(option, `a folder's path or file: URL (${hint})`);
}

function resolveBaseUrl(baseUrl: string | URL | undefined): URL | undefined {
  if (baseUrl === undefined) return undefined;
  if (!URL.canParse('a', String(baseUrl))) throw invalidOption('baseUrl', 'an absolute URL');
  return new URL(baseUrl);
}

/** Longest prefix first. */
function resolveAliases(aliases: EmbedOptions['aliases'] = {}): Alias[] {
  const isEmpty = (folders: unknown) => Array.isArray(folders) && folders.length === 0;
  if (!isRecord(aliases) || '' in aliases || Object.values(aliases).some(isEmpty))
    throw invalidOption('aliases', 'an object from URL prefix to a folder, or to a list of folders');
  return Object.entries(aliases)
    .map(([prefix, folders]) => ({
      prefix: (URL.parse(prefix.replace(/^\/\//, 'https://'))?.href ?? prefix).replace(/([^/:])$/, '$1/'),
      folders: resolveFolders('aliases', folders),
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
