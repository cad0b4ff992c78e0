import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { MailinlayError } from '@mailinlay/core';
import { type AdapterOptions, cannotRead } from '@mailinlay/core/internal';

/** A folder or a zip that holds an email and its files, as email builders export them. */
export interface Export extends Pick<AdapterOptions, 'archive'> {
  readonly name: string;
  readonly root: string;
  /** The path of each file, from the root and with forward slashes. */
  readonly names: readonly string[];
}

export const MOST_FILES = 10_000;

/** What systems and tools leave behind, such as `__MACOSX/._index.html`. */
export function isLitter(path: string): boolean {
  return /(?:^|\/)(?:\.|(?:__MACOSX|node_modules)(?:\/|$))/.test(path);
}

export async function openFolder(name: string, root: string): Promise<Export> {
  const names: string[] = [];
  const folders = [''];
  for (const folder of folders) {
    const entries = await readdir(join(root, folder), { withFileTypes: true }).catch((cause) => {
      throw cannotRead(join(root, folder), cause);
    });
    // A link to a folder counts as a file here, so the walk neither loops nor leaves the root.
    for (const entry of entries.filter((each) => !isLitter(each.name))) {
      if (entry.isDirectory()) folders.push(`${folder}${entry.name}/`);
      else names.push(folder + entry.name);
    }
    if (names.length + folders.length > MOST_FILES) throw tooManyFiles(name);
  }
  return { name, root, names };
}

export function tooManyFiles(name: string): MailinlayError {
  return new MailinlayError(
    'INPUT_TOO_LARGE',
    `Cannot read "${name}": it holds more than ${MOST_FILES} files. Give the email's own file or folder.`,
  );
}
