import { lstatSync, readdirSync, realpathSync, type Stats } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { MailinlayError } from '../../common/errors.js';
import type { FileSource } from '../source.js';
import type { Archive, ArchivedFile } from './archive.js';
import { type Candidate, isInside, type Search, searchFor } from './candidates.js';
import { besideClosedFolder, notFound, outside, unreadable } from './file-errors.js';

const ABSENT = new Set(['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ERR_INVALID_ARG_VALUE']);
const QUIETLY = { throwIfNoEntry: false };

export interface FoundFile {
  readonly path: string;
  /** The folder part of `path`. */
  readonly folder: string;
  /** The first of the roots that holds `path`. */
  readonly root: string;
  /** With its symlinks resolved, and inside one of the roots. */
  readonly realPath: string;
  readonly entry: Stats | ArchivedFile;
}

type Wanted = Omit<FileSource, 'type'>;

/** Finds files for one message. Nothing outside the roots is looked at, so an error tells nothing of what is there. */
export class FileFinder {
  readonly #realFolders = new Map<string, string | undefined>();
  readonly #listings = new Map<string, readonly string[]>();

  constructor(private readonly archive: Archive | undefined) {}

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
    const archive = this.#archiveAt(path);
    if (archive) {
      const entry = archive.file(path);
      return entry && { path, folder, root, realPath: path, entry };
    }
    const realFolder = this.#realFolder(folder);
    if (!realFolder) return undefined;
    const file = unlessAbsent(() => {
      const direct = realFolder === folder ? path : join(realFolder, name);
      const stats = lstatSync(direct, QUIETLY);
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
    const listing = this.#listings.get(folder) ?? this.#archiveAt(folder)?.list(folder) ?? namesIn(folder);
    this.#listings.set(folder, listing);
    if (listing.includes(written)) return written;
    const fold = (name: string) => name.normalize().toLowerCase();
    const folded = fold(written);
    const [name, other] = listing.filter((each) => fold(each) === folded);
    if (!other) return name;
    throw new MailinlayError(
      'FILE_NOT_FOUND',
      `both "${name}" and "${other}" nearly fit it. Spell it like one of them.`,
    );
  }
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
