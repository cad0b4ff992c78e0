import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll } from 'vitest';
import { npmInstall, pack, root, scratchFolder } from '../workspace.js';

/** Copies these folders of `projects/` into one outside the checkout, and installs Mailinlay's tarball there. */
export function project(...names: readonly string[]): string {
  const folder = scratchFolder();
  beforeAll(async () => {
    for (const name of names) cpSync(join(root, 'apps/e2e/projects', name), folder, { recursive: true });
    await npmInstall(folder, [await pack(root, folder)]);
  });
  return folder;
}
