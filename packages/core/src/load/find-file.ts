import { realpath } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { unescape as percentDecode } from 'node:querystring';
import { promisify } from 'node:util';
import { MailinlayError, messageOf } from '../errors.js';
import type { FileSource } from './source.js';

const realPath = promisify(realpath.native);
const ABSENT = new Set(['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ERR_INVALID_ARG_VALUE']);

export interface FoundFile {
  readonly path: string;
  /** With its symlinks resolved, and inside one of the roots. */
  readonly realPath: string;
}

/** Finds files for one message. Nothing outside the roots is looked at, so an error tells nothing of what is there. */
export class FileFinder {
  readonly #realRoots = new Map<string, Promise<string | undefined>>();
  readonly #listings = new Map<string, Promise<string[]>>();

  async find(source: FileSource): Promise<FoundFile> {
    const { roots } = source;
    const candidates = pathsFor(source).filter((path) => roots.some((root) => isInside(path, root)));
    if (candidates.length === 0) throw outside();
    const realRoots = Promise.all(roots.map((root) => this.#realRoot(root)));
    for (const isExact of [true, false]) {
      for (const candidate of candidates) {
        const path = isExact ? candidate : await this.#spelledAlike(candidate, roots);
        const real = path && (await realPath(path).catch(absentOrThrow));
        if (!path || !real) continue;
        if ((await realRoots).some((root) => root && isInside(real, root))) return { path, realPath: real };
        throw outside();
      }
    }
    const where = (source.folders.length > 0 ? source.folders : roots).join(' or ');
    const note = (await realRoots).some(Boolean) ? '' : ', which does not exist';
    throw new MailinlayError(
      'FILE_NOT_FOUND',
      `there is no such file in ${where}${note}. Correct the path or baseDir.`,
    );
  }

  #realRoot(root: string): Promise<string | undefined> {
    const real = this.#realRoots.get(root) ?? realPath(root).catch(() => undefined);
    this.#realRoots.set(root, real);
    return real;
  }

  /** HTML written on macOS or Windows may spell a name in another letter case or Unicode form than the disk does. */
  async #spelledAlike(path: string, roots: readonly string[]): Promise<string | undefined> {
    const fold = (name: string) => name.normalize().toLowerCase();
    let found = roots.find((root) => isInside(path, root)) as string;
    for (const segment of relative(found, path).split(sep)) {
      const listing = this.#listings.get(found) ?? this.#list(found, roots);
      this.#listings.set(found, listing);
      const alike = (await listing).filter((name) => fold(name) === fold(segment));
      const [name, other] = alike.includes(segment) ? [segment] : alike;
      if (name === undefined) return undefined;
      if (other)
        throw new MailinlayError(
          'FILE_NOT_FOUND',
          `both "${name}" and "${other}" nearly fit it. Spell it like one of them.`,
        );
      found = join(found, name);
    }
    return found;
  }

  async #list(folder: string, roots: readonly string[]): Promise<string[]> {
    const [real, ...realRoots] = await Promise.all([folder, ...roots].map((path) => this.#realRoot(path)));
    return real && realRoots.some((root) => root && isInside(real, root))
      ? readdir(real).catch(() => [])
      : [];
  }
}

/** A reference is a URL, so it is decoded and loses its query. But people also write "100%.png" and "#1.png". */
function pathsFor({ path, folders }: FileSource): string[] {
  const bare = path.replace(/[?#].*/s, '');
  const spellings = [...new Set([percentDecode(bare), bare, percentDecode(path)])];
  const inFolders = folders.flatMap((folder) => spellings.map((spelling) => join(folder, spelling)));
  return [
    ...inFolders,
    ...spellings.filter((spelling) => isAbsolute(spelling)).map((spelling) => resolve(spelling)),
  ];
}

function isInside(path: string, root: string): boolean {
  return path === root || path.startsWith(root.endsWith(sep) ? root : root + sep);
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

function absentOrThrow(error: NodeJS.ErrnoException): undefined {
  if (ABSENT.has(error.code ?? '')) return undefined;
  throw unreadable(error);
}
