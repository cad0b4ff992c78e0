import { existsSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

/** The full path of a program on PATH, or of a file that a Debian package installs. */
export function installed(name: string, debianPackage = name): string {
  const folders = [...(process.env.PATH ?? '').split(delimiter).filter(Boolean), '/usr/sbin', '/sbin'];
  const path = folders.map((folder) => resolve(folder, name)).find((each) => existsSync(each));
  if (path) return path;
  throw new Error(
    `This suite needs ${name}, which is missing. On Debian: apt-get install ${debianPackage} (see apps/e2e/README.md).`,
  );
}
