import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { png, treeOf } from '@mailinlay/testing';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { root, run } from '../workspace.js';
import { writePrograms } from './consumer.js';

vi.setConfig({ testTimeout: 900_000, hookTimeout: 900_000 });

const RELATED = 'related(alternative(text/plain, text/html), image/png)';
const NODES = [20, 22, 24];
const TYPESCRIPT = ['typescript@6', '@types/node@20'];
const FRAMEWORKS = [
  'mjml@5',
  'react@19',
  'react-dom@19',
  '@types/react@19',
  '@react-email/render@2',
  'sharp',
];
const scratch = mkdtempSync(join(tmpdir(), 'mailinlay-installs-'));
const packages = readdirSync(join(root, 'packages')).filter(
  (name) => !['standalone', 'testing'].includes(name),
);
const tarball = (name) =>
  join(
    scratch,
    readdirSync(scratch).find((file) => file.startsWith(`mailinlay-${name}-`)),
  );
const bin = (name) => join(root, 'node_modules/.bin', name);
const install = (cwd, specs) =>
  run(cwd, 'npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...specs]);

function project(name) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{}');
  writeFileSync(join(folder, 'logo.png'), png());
  writeFileSync(join(folder, 'mail.html'), 'Hi <img src="logo.png">');
  writeFileSync(
    join(folder, 'mail.mjml'),
    '<mjml><mj-body><mj-image src="logo.png" alt="Hi"/></mj-body></mjml>',
  );
  return folder;
}

/** The working tree as a repository of its own, so that what is not yet committed is tested too. */
async function gitUrl() {
  const folder = join(scratch, 'repository');
  const files = (
    await run(root, 'git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'])
  ).split('\0');
  for (const file of files)
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(folder, file));
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'Snapshot']]) {
    await run(folder, 'git', ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', ...args]);
  }
  return `git+file://${folder}`;
}

beforeAll(async () => {
  await run(root, 'npm', [
    'pack',
    '--ignore-scripts',
    '--pack-destination',
    scratch,
    ...packages.map((name) => `--workspace=packages/${name}`),
  ]);
  const binary = `node-${process.platform}-${process.arch}`;
  await install(project('nodes'), [
    '--no-bin-links',
    ...NODES.map((major) => `node${major}@npm:${binary}@${major}`),
  ]);
});
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

async function expectToRun(folder, programs, specifier) {
  const files = writePrograms(folder, programs, specifier);
  await run(folder, 'npx', ['--no', '--', 'tsc']);
  for (const major of NODES) {
    const node = join(scratch, `nodes/node_modules/node${major}/bin/node`);
    expect(await run(folder, node, ['--version'])).toMatch(`v${major}.`);
    for (const args of [
      ...files.map((file) => [file]),
      ['node_modules/.bin/mailinlay', 'build', 'mail.html'],
    ]) {
      expect(await treeOf(await run(folder, node, args)), `${args} on Node ${major}`).toBe(RELATED);
    }
  }
}

test.each(packages)('publint and attw pass on %s', async (name) => {
  await run(root, bin('publint'), ['run', '--strict', tarball(name)]);
  // These are ES modules, which require() loads on every supported Node. The command has no types.
  const verdict = await run(root, bin('attw'), [tarball(name), '--profile', 'esm-only', '--format', 'json']);
  expect(Boolean(JSON.parse(verdict).analysis.types)).toBe(name !== 'cli');
});

describe.each([
  {
    source: 'tarballs',
    specifier: (name) => `@mailinlay/${name}`,
    first: async () => ['core', 'nodemailer', 'inspect', 'cli'].map(tarball),
    rest: () => packages.map(tarball),
  },
  {
    source: 'git',
    specifier: (name) => `mailinlay/${name}`,
    first: async () => [await gitUrl()],
    rest: () => [],
  },
])('from $source', ({ source, specifier, first, rest }) => {
  let folder = '';
  const mailinlay = (...args) => run(folder, 'npx', ['--no', '--', 'mailinlay', ...args]);

  beforeAll(async () => {
    folder = project(source);
    await install(folder, [...(await first()), 'nodemailer@6', '@types/nodemailer@6', ...TYPESCRIPT]);
  });

  test('a Nodemailer user gets no React, MJML or sharp, and is told what to install for them', async () => {
    const installed = await run(folder, 'npm', ['ls', '--all', '--parseable']).catch(
      ({ message }) => message,
    );
    expect(installed).toMatch(/node_modules\/nodemailer$/m);
    expect(installed).not.toMatch(/node_modules\/(?:react|mjml|sharp)$/m);
    await expect(mailinlay('build', 'mail.mjml')).rejects.toThrow(/npm install.* mjml/);
    await expect(mailinlay('build', 'mail.html', '--optimize')).rejects.toThrow(/npm install.* sharp/);
  });

  test('the plugin and the command work with Nodemailer 6', () => expectToRun(folder, ['plugin'], specifier));

  test('everything works with Nodemailer 10 and the frameworks', async () => {
    await run(folder, 'npm', ['uninstall', '--no-audit', '@types/nodemailer']);
    await install(folder, [...rest(), 'nodemailer@10', ...FRAMEWORKS]);
    await expectToRun(folder, ['plugin', 'adapters'], specifier);
    expect(await treeOf(await mailinlay('build', 'mail.mjml', '--no-remote', '--optimize'))).toBe(RELATED);
  });
});
