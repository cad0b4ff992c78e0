import { fileURLToPath } from 'node:url';
import { MailinlayError } from '../common/errors.js';
import { noBaseDir, type Wanted } from './files/file-errors.js';
import { isInside } from './files/find-file.js';

/** What a relative reference is relative to: folders first, then a URL. */
export interface Base extends Pick<Wanted, 'folders' | 'roots'> {
  readonly url: URL | undefined;
  /** The references are in a stylesheet that was downloaded. */
  readonly isDownloaded?: boolean;
}

/** What starts with the prefix is read from the first of the folders that has it. */
export interface Alias {
  readonly prefix: string;
  readonly folders: readonly string[];
}

export interface FileSource extends Wanted {
  readonly type: 'file';
  /** Where to look when there is no such file. */
  readonly fallback?: URL | undefined;
}

export type Source =
  FileSource | { readonly type: 'data'; readonly uri: string } | { readonly type: 'url'; readonly url: URL };

/** With none of these, a reference is a path as it stands. Most are. */
const NEEDS_PARSING = /[:\\\t\r\n]|^\/\//;

/** Says where a reference points, without touching the disk or the network. */
export function locate(reference: string, base: Base, aliases: readonly Alias[]): Source {
  if (!NEEDS_PARSING.test(reference)) return locatePath(reference, base, aliases);
  if (/^data:/i.test(reference)) return { type: 'data', uri: reference };
  // URL Standard §4.4: tabs and line breaks are no part of a URL.
  const text = reference.replace(/[\t\r\n]/g, '');
  if (/^(?:[\\/]\\|\\\/)/.test(text)) throw networkShare();
  if (/^[a-z]:[\\/]/i.test(text)) return absolutePath(text, base);
  if (/^[a-z][a-z\d+.-]*:|^\/\//i.test(text)) {
    const url = URL.parse(text.startsWith('//') ? `https:${text}` : text);
    if (!url) throw new MailinlayError('INVALID_URL', 'it is not a valid URL. Correct its host or port.');
    url.hash = '';
    return { type: 'url', url };
  }
  return locatePath(text.replaceAll('\\', '/'), base, aliases);
}

function locatePath(path: string, base: Base, aliases: readonly Alias[]): Source {
  const aliased = fromAlias(path, aliases);
  if (aliased) return aliased;
  const fallback = onSite(path, base);
  if (base.folders.length > 0) {
    return {
      type: 'file',
      path,
      folders: path.startsWith('/') ? base.roots : base.folders,
      roots: base.roots,
      fallback,
    };
  }
  if (fallback) return { type: 'url', url: fallback };
  throw noBaseDir(path);
}

function onSite(path: string, { url }: Base): URL | undefined {
  return (url && URL.parse(path.replace(/#.*/s, ''), url.href)) ?? undefined;
}

/** Where a source is on the web, if anywhere. A site knows nothing of "@assets/a.png" or "/home/me/a.png". */
export function webAddress(source: Source, base: Base): URL | undefined {
  if (source.type !== 'file') return source.type === 'url' ? source.url : undefined;
  const { alias, path, roots, fallback } = source;
  if (alias) return /^[\w./]/.test(alias) ? onSite(alias + path.slice('./'.length), base) : undefined;
  return roots.some((root) => root !== '/' && isInside(path, root)) ? undefined : fallback;
}

/** The file that a URL stands for, if it is a `file:` URL or has an alias. */
export function asFile(url: URL, base: Base, aliases: readonly Alias[]): FileSource | undefined {
  if (url.protocol !== 'file:') return fromAlias(url.href, aliases);
  if (url.host) throw networkShare();
  const drive = /^\/([a-z]:\/.*)/i.exec(url.pathname)?.[1];
  try {
    return (
      fromAlias(url.href, aliases) ??
      absolutePath(drive ?? fileURLToPath(url).replace(/[%?#]/g, encodeURIComponent), base)
    );
  } catch (error) {
    throw error instanceof MailinlayError
      ? error
      : new MailinlayError('INVALID_URL', 'it is not a valid file: URL. Correct it.');
  }
}

function fromAlias(href: string, aliases: readonly Alias[]): FileSource | undefined {
  const alias = aliases.find(({ prefix }) => href.startsWith(prefix));
  return (
    alias && {
      type: 'file',
      path: `./${href.slice(alias.prefix.length)}`,
      folders: alias.folders,
      roots: alias.folders,
      alias: alias.prefix,
    }
  );
}

function absolutePath(path: string, { roots }: Base): FileSource {
  if (/^[a-z]:/i.test(path) && process.platform !== 'win32') {
    throw new MailinlayError(
      'UNSUPPORTED_URL',
      'it is a path on a Windows drive, which this machine does not have. Copy the file into baseDir and use a relative path.',
    );
  }
  if (roots.length === 0) throw noBaseDir(path);
  return { type: 'file', path: path.replaceAll('\\', '/'), folders: [], roots };
}

function networkShare(): MailinlayError {
  return new MailinlayError(
    'OUTSIDE_BASE_DIR',
    'it is a path on a network share (UNC). Copy the file into baseDir.',
  );
}

export function unsupported({ protocol }: URL): MailinlayError {
  const problem =
    protocol === 'blob:'
      ? 'a blob: URL lives only in the browser tab that made it. Use the file itself, or a data: URI.'
      : `nothing here reads ${protocol.slice(0, 40)} URLs. Use a file or an http(s) URL, or give its bytes from the "load" option.`;
  return new MailinlayError('UNSUPPORTED_URL', problem);
}
