import { join } from 'node:path';
import { folder } from '@mailinlay/testing';
import { expect, test } from 'vitest';
import { run } from '../workspace.js';
import { project } from './project.js';
import { DRAWN, expectToSend } from './welcome.js';

const source = project('shared', 'drawing', 'lambda');

test.each([
  ['cjs', 'handler.cjs'],
  ['esm', 'handler.mjs'],
])('a bundle in %s sends from a folder with no node_modules', async (format, file) => {
  const deployed = folder();
  await run(source, 'npm', ['run', 'build', '--', `--format=${format}`, `--outfile=${join(deployed, file)}`]);
  const invoke = `import('./${file}').then(({ handler }) => handler()).then(JSON.stringify).then(console.log)`;
  await expectToSend(deployed, (env) => run(deployed, process.execPath, ['--eval', invoke], env));
});

test.each([
  ['cjs', 'dist/draw.cjs'],
  ['esm', 'dist/draw.mjs'],
])('a bundle in %s draws SVG in a process that it can stop, from any directory', async (format, file) => {
  await run(source, 'npm', ['run', 'build:draw', '--', `--format=${format}`, `--outfile=${file}`]);
  expect(JSON.parse(await run(folder(), process.execPath, [join(source, file)]))).toEqual(DRAWN);
});
