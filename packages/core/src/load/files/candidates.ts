import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { unescape as percentDecode } from 'node:querystring';
import type { FileSource } from '../source.js';

/** A path that a reference may mean, and that lies in a root as it is written. */
export interface Candidate {
  readonly path: string;
  readonly folder: string;
  readonly name: string;
  readonly root: string;
}

export interface Search {
  /** In the order to try them. */
  readonly candidates: readonly Candidate[];
  /** The one path that a browser would use is outside the roots. */
  readonly leadsOutside: boolean;
  /** A folder that a browser would look in, but that is outside the roots. */
  readonly closedFolder: string | undefined;
}

type Wanted = Pick<FileSource, 'path' | 'folders' | 'roots'>;

const REMEMBERED = 1000;
const LONGEST_REMEMBERED = 300;
const searches = new Map<string, Omit<Wanted, 'path'> & { readonly search: Search }>();

/** Where to look for a file. This asks nothing of the disk, so the answer serves the next message too. */
export function searchFor({ path, folders, roots }: Wanted): Search {
  const known = searches.get(path);
  if (known && areEqual(known.folders, folders) && areEqual(known.roots, roots)) return known.search;
  const search = plan({ path, folders, roots });
  if (path.length > LONGEST_REMEMBERED) return search;
  if (searches.size >= REMEMBERED) searches.clear();
  // A copy, since a slice of the HTML would keep all of it alive.
  searches.set(Buffer.from(path).toString(), { folders, roots, search });
  return search;
}

/** A reference is a URL, so it is decoded and loses its query. But people also write "100%.png" and "#1.png". */
function plan({ path, folders, roots }: Wanted): Search {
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
