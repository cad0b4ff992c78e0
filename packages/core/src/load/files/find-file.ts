import { lstatSync, readdirSync, realpathSync, type Stats } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { unescape as percentDecode } from 'node:querystring';
import { MailinlayError } from '../../common/errors.js';
import { addTo } from '../../common/group.js';
import { besideClosedFolder, notFound, outside, unreadable, type Wanted } from './file-errors.js';

/** Files held in memory, such as those of a zip, that stand for a folder. No path inside it reaches the disk. */
export interface Archive {
  /** The absolute path of the folder that it stands for. */
  readonly root: string;
  /** The names in one of its folders, or undefined if it has no such folder. */
  list(folder: string): readonly string[] | undefined;
  file(path: string): ArchivedFile | undefined;
}

interface ArchivedFile {
  readonly size: number;
  /** Gives no more than `size` bytes, or throws a `MailinlayError`. */
  read(): Buffer;
}

/** A path that a reference may mean, and that lies in a root as it is written. */
interface Candidate {
  readonly path: string;
  readonly folder: string;
  readonly name: string;
  /** The first of the roots that holds `path`. */
  readonly root: string;
}

export interface FoundFile extends Omit<Candidate, 'name'> {
  /** With its symlinks resolved, and inside one of the roots. */
  readonly realPath: string;
  readonly entry: Stats | ArchivedFile;
}

interface Search {
  /** In the order to try them. */
  readonly candidates: readonly Candidate[];
  /** The one path that a browser would use is outside the roots. */
  readonly leadsOutside: boolean;
  /** A folder that a browser would look in, but that is outside the roots. */
  readonly closedFolder: string | undefined;
}

const ABSENT = new Set(['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ERR_INVALID_ARG_VALUE']);
const MOST_KEPT_SEARCHES = 1000;
const LONGEST_KEPT_PATH = 300;
const searches = new Map<string, Omit<Wanted, 'path'> & { readonly search: Search }>();

/** Finds files for one message. Nothing outside the roots is looked at, so an error tells nothing of what is there. */
export class FileFinder {
  readonly #realFolders = new Map<string, string | undefined>();
  /** For each folder, its names by how they fold. */
  readonly #listings = new Map<string, Map<string, string[]>>();

  /** `onFile` hears of each path that is tried and each folder that is listed, so that a watcher can wait for a missing file. */
  constructor(
    private readonly archive: Archive | undefined,
    private readonly onFile?: (path: string) => void,
  ) {}

  find(wanted: Wanted): FoundFile {
    const search = searchFor(wanted);
    for (const candidate of search.candidates) {
      const file = this.#look(candidate, wanted);
      if (file) return file;
    }
    for (const candidate of search.candidates) {
      const alike = this.#spelledAlike(candidate, wanted.roots);
      const file = alike && this.#look(alike, wanted);
      if (file) return file;
    }
    throw this.#whyNot(wanted, search);
  }

  #whyNot(wanted: Wanted, { candidates, leadsOutside, closedFolder }: Search): MailinlayError {
    const { folders, roots } = wanted;
    if (candidates.length === 0 || leadsOutside) return outside(wanted);
    if (closedFolder) return besideClosedFolder(roots, closedFolder);
    const anyExists = roots.some((root) => this.#realFolder(root));
    return notFound(wanted, folders.length > 0 ? folders : roots, anyExists);
  }

  /** Images share a few folders, so each folder is resolved once, and a file only when it is a link. */
  #look({ path, folder, name, root }: Candidate, wanted: Wanted): FoundFile | undefined {
    this.onFile?.(path);
    const archive = this.#archiveAt(path);
    if (archive) {
      const entry = archive.file(path);
      return entry && { path, folder, root, realPath: path, entry };
    }
    const realFolder = this.#realFolder(folder);
    if (!realFolder) return undefined;
    const file = unlessAbsent(() => {
      const direct = realFolder === folder ? path : join(realFolder, name);
      const stats = lstatSync(direct, { throwIfNoEntry: false });
      if (!stats?.isSymbolicLink()) return stats && { path, folder, root, realPath: direct, entry: stats };
      const realPath = realpathSync.native(direct);
      return { path, folder, root, realPath, entry: lstatSync(realPath) };
    });
    // A path with no link in it is as it was written, and that is inside its root.
    if (file && file.realPath !== path && !this.#isAllowed(file.realPath, wanted.roots))
      throw outside(wanted);
    return file;
  }

  #isAllowed(realPath: string | undefined, roots: readonly string[]): boolean {
    const realRoots = roots.map((root) => this.#realFolder(root));
    return realRoots.some((root) => root && realPath && isInside(realPath, root));
  }

  #archiveAt(path: string): Archive | undefined {
    return this.archive && isInside(path, this.archive.root) ? this.archive : undefined;
  }

  #realFolder(folder: string): string | undefined {
    const archive = this.#archiveAt(folder);
    if (archive) return archive.list(folder) && folder;
    if (!this.#realFolders.has(folder))
      this.#realFolders.set(
        folder,
        unlessAbsent(() => realpathSync.native(folder)),
      );
    return this.#realFolders.get(folder);
  }

  /** HTML written on macOS or Windows may spell a name in another letter case or Unicode form than the disk does. */
  #spelledAlike({ path, root }: Candidate, roots: readonly string[]): Candidate | undefined {
    let found = { path: root, folder: root, name: '', root };
    for (const segment of relative(root, path).split(sep)) {
      const folder = found.path;
      const name = this.#isAllowed(this.#realFolder(folder), roots) && this.#nameLike(segment, folder);
      if (!name) return undefined;
      found = { path: join(folder, name), folder, name, root };
    }
    return found;
  }

  #nameLike(written: string, folder: string): string | undefined {
    const alike = this.#listing(folder).get(fold(written)) ?? [];
    const [name, other] = alike;
    if (!other) return name;
    if (alike.includes(written)) return written;
    throw new MailinlayError(
      'FILE_NOT_FOUND',
      `both "${name}" and "${other}" nearly fit it. Spell it like one of them.`,
    );
  }

  #listing(folder: string): Map<string, string[]> {
    const known = this.#listings.get(folder);
    if (known) return known;
    this.onFile?.(folder);
    const listing = new Map<string, string[]>();
    for (const name of this.#archiveAt(folder)?.list(folder) ?? namesIn(folder)) {
      const key = fold(name);
      addTo(listing, key, name);
    }
    this.#listings.set(folder, listing);
    return listing;
  }
}

function fold(name: string): string {
  return name.normalize().toLowerCase();
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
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

/** Where to look for a file. This asks nothing of the disk, so the answer serves the next message too. */
function searchFor({ path, folders, roots }: Wanted): Search {
  const known = searches.get(path);
  if (known && areEqual(known.folders, folders) && areEqual(known.roots, roots)) return known.search;
  const search = planSearch({ path, folders, roots });
  if (path.length > LONGEST_KEPT_PATH) return search;
  if (searches.size >= MOST_KEPT_SEARCHES) searches.clear();
  // A copy, since a slice of the HTML would keep all of it alive.
  searches.set(Buffer.from(path).toString(), { folders, roots, search });
  return search;
}

/** A reference is a URL, so it is decoded and loses its query. But people also write "100%.png" and "#1.png". */
function planSearch({ path, folders, roots }: Wanted): Search {
  const bare = path.replace(/[?#].*/s, '');
  const asUrl = percentDecode(bare);
  const spellings = [...new Set([asUrl, bare, percentDecode(path)])];
  const paths = [
    ...folders.flatMap((folder) => spellings.map((spelling) => join(folder, spelling))),
    ...spellings.filter((spelling) => isAbsolute(spelling)).map((spelling) => resolve(spelling)),
  ];
  const rootOf = (each: string) => roots.find((root) => isInside(each, root));
  const candidates = paths.flatMap((each) => {
    const root = rootOf(each);
    const [folder, name] = [dirname(each), basename(each)];
    return root === undefined ? [] : { path: join(folder, name), folder, name, root };
  });
  const leadingOut = folders.filter((folder) => !rootOf(join(folder, asUrl)));
  return {
    candidates,
    leadsOutside: folders.length === 1 && leadingOut.length === 1,
    closedFolder: leadingOut.find((folder) => !rootOf(folder)),
  };
}

function areEqual(some: readonly string[], others: readonly string[]): boolean {
  return some.length === others.length && some.every((each, index) => each === others[index]);
}

export function isInside(path: string, root: string): boolean {
  return path === root || path.startsWith(root.endsWith(sep) ? root : root + sep);
}
