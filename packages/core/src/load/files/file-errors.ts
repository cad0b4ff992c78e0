import { MailinlayError, messageOf } from '../../common/errors.js';
import { nextJsCure } from './next-js.js';

/** Where a file was wanted. */
export interface Wanted {
  readonly path: string;
  /** The prefix in `aliases` that led there. */
  readonly alias?: string | undefined;
}

function cureFor({ path, alias }: Wanted, usual: string): string {
  return nextJsCure(alias ? alias + path.slice('./'.length) : path, alias !== undefined) ?? usual;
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

export function isNoFile(error: unknown): boolean {
  return (
    error instanceof MailinlayError && (error.code === 'FILE_NOT_FOUND' || error.code === 'OUTSIDE_BASE_DIR')
  );
}
