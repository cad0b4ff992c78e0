// Writes the files of `mailinlay`, the package at the repository's root: each package's build in a folder of
// its own, importing its neighbours by path, so that nothing is looked for on a registry.

import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';

const IMPORT_OF_OURS = /(?<=\b(?:from |import |import\(|require\())"@mailinlay\/([\w-]+)(?:\/([\w-]+))?"/g;

/** @param {string} text @param {string} file */
function linkByPath(text, file) {
  const extension = /\.c[jt]s$/.test(file) ? 'cjs' : 'js';
  const top = relative(dirname(file), 'dist').replaceAll(sep, '/');
  return text.replace(IMPORT_OF_OURS, (_, name, entry = 'index') => `"${top}/${name}/${entry}.${extension}"`);
}

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
rmSync('dist', { recursive: true, force: true });

for (const name of Object.keys(dependencies).map((name) => name.replace('@mailinlay/', ''))) {
  const build = join('..', name, 'dist');
  for (const path of readdirSync(build, { recursive: true, encoding: 'utf8' })) {
    const [from, to] = [join(build, path), join('dist', name, path)];
    if (statSync(from).isDirectory()) continue;
    mkdirSync(dirname(to), { recursive: true });
    writeFileSync(to, linkByPath(readFileSync(from, 'utf8'), to));
  }
}
