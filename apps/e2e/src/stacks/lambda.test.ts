import { join } from 'node:path';
import { folder } from '@mailinlay/testing';
import { test } from 'vitest';
import { run } from '../workspace.js';
import { project } from './project.js';
import { expectToSend } from './welcome.js';

const source = project('shared', 'lambda');

test.each([
  ['cjs', 'handler.cjs'],
  ['esm', 'handler.mjs'],
])('a bundle in %s sends from a folder with no node_modules', async (format, file) => {
  const deployed = folder();
  await run(source, 'npm', ['run', 'build', '--', `--format=${format}`, `--outfile=${join(deployed, file)}`]);
  const invoke = `import('./${file}').then(({ handler }) => handler()).then(JSON.stringify).then(console.log)`;
  await expectToSend(deployed, (env) => run(deployed, process.execPath, ['--eval', invoke], env));
});
