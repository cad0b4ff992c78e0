import { MailinlayError, messageOf } from '../../common/errors.js';

/** A file that a reference asks for. */
export interface Wanted {
  /** As written, but with forward slashes. */
  readonly path: string;
  readonly folders: readonly string[];
  /** The folders that files may come from. */
  readonly roots: readonly string[];
  /** The prefix of the alias that the folders belong to. */
  readonly alias?: string | undefined;
}

/** Next.js serves what it has built under this path, after any `basePath`. */
const NEXT_PATH = /^(.*?\/_next\/)(image\/?\?)?/s;

export const NEXT_JS_URL_CURE =
  'Next.js rewrote new URL(…, import.meta.url) to a /_next/ address: build the path from process.cwd() instead';

/** Next.js turns `new URL('./file', import.meta.url)` into an address on the site. */
export function isNextJsUrl(url: unknown): boolean {
  return url instanceof URL && NEXT_PATH.test(String(url.href));
}

/** The usual cure, unless Next.js wrote the reference. */
function cureFor({ path, alias }: Pick<Wanted, 'path' | 'alias'>, usual: string): string {
  const reference = alias ? alias + path.slice('./'.length) : path;
  const [, prefix, isOptimizer] = NEXT_PATH.exec(reference.slice(0, 200)) ?? [];
  if (!prefix) return usual;
  if (isOptimizer)
    return 'It is an address of the Next.js image optimizer: use a plain <img> in place of next/image.';
  const option = `aliases: { '${prefix.startsWith('/') ? prefix : '/_next/'}': ['.next', '.next/dev'] }`;
  return alias
    ? `Next.js builds into .next, and "next dev" into .next/dev, so set ${option}. A standalone server needs its copy of .next/static.`
    : `It is a file that Next.js built, so set ${option}.`;
}

export function noBaseDir(path: string): MailinlayError {
  const cure = cureFor(
    { path },
    'Set baseDir to the folder that holds the images, or baseUrl to their site.',
  );
  return new MailinlayError('NO_BASE_DIR', `it is a local path, and no folder is open to it. ${cure}`);
}

export function notFound(wanted: Wanted, folders: readonly string[], anyExists: boolean): MailinlayError {
  const where = folders.join(' or ') + (anyExists ? '' : ', which does not exist');
  const option = wanted.alias ? `the folder that aliases gives for "${wanted.alias}"` : 'baseDir';
  const cure = cureFor(wanted, `Correct the path or ${option}.`);
  return new MailinlayError('FILE_NOT_FOUND', `there is no such file in ${where}. ${cure}`);
}

export function outside(wanted: Wanted): MailinlayError {
  const message = wanted.alias
    ? `it leads outside the folder that aliases gives for "${wanted.alias}". Move the file inside, or add its folder to that alias.`
    : `it leads outside baseDir. ${cureFor(wanted, 'Move the file inside, or add its folder to baseDir.')}`;
  return new MailinlayError('OUTSIDE_BASE_DIR', message);
}

/** The same whether or not the closed folder has the file. */
export function besideClosedFolder(open: readonly string[], closed: string): MailinlayError {
  return new MailinlayError(
    'OUTSIDE_BASE_DIR',
    `it is not in ${open.join(' or ')}, and ${closed} is outside baseDir, so it was not searched. Add that folder to baseDir, move the file, or correct the path.`,
  );
}

export function unreadable(cause: unknown): MailinlayError {
  return new MailinlayError(
    'FILE_UNREADABLE',
    `it cannot be read (${messageOf(cause)}). Check the file and its permissions.`,
    { cause },
  );
}
