import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { invalidOption, messageOf, type Warning } from '../common/errors.js';
import { DEFAULT_LIMITS } from '../common/limits.js';
import { checkSelector } from '../css/selector.js';
import { storeOf } from '../load/cache.js';
import { isNextJsUrl, NEXT_JS_URL_CURE } from '../load/files/file-errors.js';
import type { LoadSettings } from '../load/loader.js';
import type { Alias } from '../load/source.js';
import type { Mode } from '../rewrite/plan.js';
import type { AdapterOptions, Budget, EmbedOptions, Folder } from './options.js';

/** The options, checked and with their defaults. Each step declares the few of them that it takes. */
export interface Settings
  extends LoadSettings,
    Omit<AdapterOptions, keyof LoadSettings | 'baseUrl' | 'exclude' | 'budget' | 'baseDir' | 'cache'> {
  readonly baseDirs: readonly string[];
  readonly baseUrl: URL | undefined;
  readonly mode: Mode;
  readonly exclude: string | undefined;
  readonly budget: Required<Budget> | undefined;
  /** About the options themselves. */
  readonly warnings: readonly Warning[];
}

const FUNCTIONS = ['fetch', 'load', 'transform', 'inlineCss', 'onProgress', 'onResource'] as const;
const OPTIONS = [
  ...FUNCTIONS,
  ...'baseDir baseUrl aliases remote privateHosts maxImageWidth budget exclude mode text onError limits cache signal'.split(
    ' ',
  ),
];
const NO_BUDGET = { imageBytes: Number.POSITIVE_INFINITY, totalBytes: Number.POSITIVE_INFINITY };

export function checkOptions(options: AdapterOptions = {}): Settings {
  if (!isRecord(options)) throw invalidOption('options', 'an object');
  const { text, onError, signal, maxImageWidth, remote = true, mode = 'compatible' } = options;
  for (const name of FUNCTIONS) {
    if (!['undefined', 'function'].includes(typeof options[name])) throw invalidOption(name, 'a function');
  }
  if (maxImageWidth !== undefined && !(typeof maxImageWidth === 'number' && maxImageWidth >= 1))
    throw invalidOption('maxImageWidth', 'a number of pixels, such as 600');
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
    fetch: options.fetch,
    load: options.load,
    transform: options.transform,
    inlineCss: options.inlineCss,
    onProgress: options.onProgress,
    onResource: options.onResource,
    leftAlone: options.leftAlone,
    onFile: options.onFile,
    archive: options.archive,
    keepGoing: options.keepGoing,
    origin: options.origin,
    text,
    onError,
    signal,
    maxImageWidth,
    mode,
    baseDirs: resolveFolders('baseDir', options.baseDir ?? []),
    baseUrl: resolveBaseUrl(options.baseUrl),
    aliases: resolveAliases(options.aliases),
    remote: typeof remote === 'function' ? (url) => askRemote(remote, url) : () => remote,
    privateHosts: resolveHosts(options.privateHosts),
    exclude: resolveExclude(options.exclude),
    limits: resolveNumbers('limits', options.limits, DEFAULT_LIMITS),
    budget: options.budget === undefined ? undefined : resolveNumbers('budget', options.budget, NO_BUDGET),
    warnings: Object.keys(options).flatMap(misspelling),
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

function resolveNumbers<Numbers extends object>(
  option: string,
  given: Partial<Numbers> = {},
  defaults: Numbers,
): Numbers {
  const expected = `an object made of ${Object.keys(defaults).join(', ')}`;
  if (!isRecord(given)) throw invalidOption(option, expected);
  const entries = Object.entries(given);
  for (const [name, value] of entries) {
    if (!Object.hasOwn(defaults, name)) throw invalidOption(option, expected);
    if (value !== undefined && !(typeof value === 'number' && value >= 0))
      throw invalidOption(`${option}.${name}`, 'a number, 0 or more');
  }
  return { ...defaults, ...Object.fromEntries(entries.filter(([, value]) => value !== undefined)) };
}

/** Adapters pass on options of their own, so only a name that is nearly one of ours is worth a warning. */
function misspelling(name: string): Warning | [] {
  if (OPTIONS.includes(name)) return [];
  const plain = (text: string) => text.toLowerCase().replace(/[-_]|(?:ses|s|ectory)$/g, '');
  const given = plain(name);
  const meant = OPTIONS.find(
    (option) => plain(option) === given || (given.length > 5 && isOneSlipFrom(plain(option), given)),
  );
  if (!meant) return [];
  return {
    code: 'UNKNOWN_OPTION',
    message: `There is no option "${name}", so it was ignored. Did you mean "${meant}"?`,
  };
}

/** A letter too many or too few, a wrong one, or two in each other's place. */
function isOneSlipFrom(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const isSameAfter = (inA: number, inB: number) => a.slice(at + inA) === b.slice(at + inB);
  return (
    isSameAfter(1, 0) ||
    isSameAfter(0, 1) ||
    isSameAfter(1, 1) ||
    (a[at] === b[at + 1] && a[at + 1] === b[at] && isSameAfter(2, 2))
  );
}
