import { lstatSync, readdirSync, realpathSync, type Stats } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { unescape as percentDecode } from 'node:querystring';
import { MailinlayError, messageOf } from '../../common/errors.js';
import type { FileSource } from '../source.js';

const ABSENT = new Set(['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ERR_INVALID_ARG_VALUE']);

export interface FoundFile {
  readonly path: string;
  /** The first of the roots that holds `path`. */
  readonly root: string;
  /** With its symlinks resolved, and inside one of the roots. */
  readonly realPath: string;
  readonly stats: Stats;
}

/** Finds files for one message. Nothing outside the roots is looked at, so an error tells nothing of what is there. */
export class FileFinder {
  readonly #realFolders = new Map<string, string | undefined>();
  readonly #listings = new Map<string, string[]>();

  find(source: Pick<FileSource, 'path' | 'folders' | 'roots'>): FoundFile {
    const { roots } = source;
    const paths = pathsFor(source);
    const candidates = paths.filter((path) => roots.some((root) => isInside(path, root)));
    if (candidates.length === 0) throw outside();
    for (const isExact of [true, false]) {
      for (const candidate of candidates) {
        const path = isExact ? candidate : this.#spelledAlike(candidate, roots);
        const file = path && this.#look(path);
        if (!file) continue;
        if (this.#isAllowed(file.realPath, roots)) return { ...file, root: rootOf(file.path, roots) };
        throw outside();
      }
    }
    // The first spelling is the one that a browser would use.
    if (candidates[0] !== paths[0] && source.folders.length === 1) throw outside();
    const where = (source.folders.length > 0 ? source.folders : roots).join(' or ');
    const note = roots.some((root) => this.#realFolder(root)) ? '' : ', which does not exist';
    throw new MailinlayError(
      'FILE_NOT_FOUND',
      `there is no such file in ${where}${note}. Correct the path or baseDir.`,
    );
  }

  /** Images share a few folders, so each folder is resolved once, and a file only when it is a link. */
  #look(path: string): Omit<FoundFile, 'root'> | undefined {
    const folder = this.#realFolder(dirname(path));
    if (!folder) return undefined;
    return unlessAbsent(() => {
      const direct = join(folder, basename(path));
      const stats = lstatSync(direct);
      if (!stats.isSymbolicLink()) return { path, realPath: direct, stats };
      const realPath = realpathSync.native(direct);
      return { path, realPath, stats: lstatSync(realPath) };
    });
  }

  #isAllowed(realPath: string | undefined, roots: readonly string[]): boolean {
    const realRoots = roots.map((root) => this.#realFolder(root));
    return realRoots.some((root) => root && realPath && isInside(realPath, root));
  }

  #realFolder(folder: string): string | undefined {
    if (!this.#realFolders.has(folder))
      this.#realFolders.set(
        folder,
        unlessAbsent(() => realpathSync.native(folder)),
      );
    return this.#realFolders.get(folder);
  }

  /** HTML written on macOS or Windows may spell a name in another letter case or Unicode form than the disk does. */
  #spelledAlike(path: string, roots: readonly string[]): string | undefined {
    const fold = (name: string) => name.normalize().toLowerCase();
    let found = rootOf(path, roots);
    for (const segment of relative(found, path).split(sep)) {
      if (!this.#isAllowed(this.#realFolder(found), roots)) return undefined;
      const listing = this.#listings.get(found) ?? namesIn(found);
      this.#listings.set(found, listing);
      const folded = fold(segment);
      const alike = listing.filter((name) => fold(name) === folded);
      const [name, other] = alike.includes(segment) ? [segment] : alike;
      if (name === undefined) return undefined;
      if (other) {
        throw new MailinlayError(
          'FILE_NOT_FOUND',
          `both "${name}" and "${other}" nearly fit it. Spell it like one of them.`,
        );
      }
      found = join(found, name);
    }
    return found;
  }
}

/** A reference is a URL, so it is decoded and loses its query. But people also write "100%.png" and "#1.png". */
function pathsFor({ path, folders }: Pick<FileSource, 'path' | 'folders'>): string[] {
  const bare = path.replace(/[?#].*/s, '');
  const spellings = [...new Set([percentDecode(bare), bare, percentDecode(path)])];
  const inFolders = folders.flatMap((folder) => spellings.map((spelling) => join(folder, spelling)));
  return [
    ...inFolders,
    ...spellings.filter((spelling) => isAbsolute(spelling)).map((spelling) => resolve(spelling)),
  ];
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

function rootOf(path: string, roots: readonly string[]): string {
  return roots.find((root) => isInside(path, root)) as string;
}

function isInside(path: string, root: string): boolean {
  return path === root || path.startsWith(root.endsWith(sep) ? root : root + sep);
}

export function isNoFile(error: unknown): boolean {
  return (
    error instanceof MailinlayError && (error.code === 'FILE_NOT_FOUND' || error.code === 'OUTSIDE_BASE_DIR')
  );
}

function outside(): MailinlayError {
  return new MailinlayError(
    'OUTSIDE_BASE_DIR',
    'it leads outside baseDir. Move the file inside, or add its folder to baseDir.',
  );
}

export function unreadable(cause: unknown): MailinlayError {
  return new MailinlayError(
    'FILE_UNREADABLE',
    `it cannot be read (${messageOf(cause)}). Check the file and its permissions.`,
    { cause },
  );
}

/** Look-ups are synchronous, because a trip through the thread pool takes far longer than the call. */
function unlessAbsent<T>(lookUp: () => T): T | undefined {
  try {
    return lookUp();
  } catch (error) {
    if (ABSENT.has((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw unreadable(error);
  }
}
