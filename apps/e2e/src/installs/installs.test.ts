import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { httpServer, treeOf } from '@mailinlay/testing';
import { beforeAll, describe, expect, test } from 'vitest';
import { freePort, npmInstall, pack, root, run, scratchFolder, serve } from '../workspace.js';
import { writePrograms } from './consumer.js';
import { emptyProject, published, RELATED } from './project.js';

const NODES = [process.execPath, ...(process.env.OTHER_NODES ?? '').split(delimiter).filter(Boolean)];
const NODEMAILER_6 = ['nodemailer@6', '@types/nodemailer@6', 'typescript@6', '@types/node@20'];
const REACT = ['react-email@6', 'react@19', 'react-dom@19'];
const FRAMEWORKS = ['nodemailer@10', 'mjml@5', 'sharp', '@types/react@19', ...REACT];

const scratch = scratchFolder();
const tools = join(scratch, 'tools');
const tool = (path) => join(tools, 'node_modules', path);
let tarball = '';

beforeAll(async () => {
  tarball = await pack(root, scratch);
  cpSync(join(root, 'apps/e2e/projects/tools'), tools, { recursive: true });
  await npmInstall(tools, ['--no-bin-links']);
});

/** The working tree as a repository of its own, so that what is not yet committed is tested too. */
async function gitUrl() {
  const folder = join(scratch, 'repository');
  const files = await run(root, 'git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of files.split('\0'))
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(folder, file));
  for (const args of [['init'], ['add', '.'], ['commit', '-m', 'Snapshot']]) {
    await run(folder, 'git', ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', ...args]);
  }
  return `git+file://${folder}`;
}

/** Publishes the packages to a Verdaccio that has no uplink and lasts for this test. Gives its URL. */
async function publish() {
  const host = `127.0.0.1:${await freePort()}`;
  const config = {
    storage: join(scratch, 'storage'),
    web: { enable: false },
    packages: { '@mailinlay/*': { access: '$all', publish: '$all' } },
    log: { type: 'stdout', level: 'info' },
  };
  writeFileSync(join(tools, 'verdaccio.yaml'), JSON.stringify(config));
  const args = [tool('verdaccio/bin/verdaccio'), '--config', 'verdaccio.yaml', '--listen', host];
  await serve(tools, args, /http address/);
  const registry = `http://${host}/`;
  const workspaces = published.map((name) => `--workspace=packages/${name}`);
  await run(root, 'npm', ['publish', ...workspaces, `--registry=${registry}`, `--//${host}/:_authToken=any`]);
  return registry;
}

async function expectToRun(folder, programs, specifier) {
  const files = writePrograms(folder, programs, specifier);
  await run(folder, 'npx', ['--no', '--', 'tsc']);
  const commands = [...files.map((file) => [file]), ['node_modules/.bin/mailinlay', 'build', 'mail.html']];
  for (const node of NODES) {
    for (const args of commands) {
      expect(await treeOf(await run(folder, node, args)), `${args} on ${node}`).toBe(RELATED);
    }
  }
}

/** A user starts with the plugin on Nodemailer 6, and later takes up everything on Nodemailer 10. */
async function expectToGrow(folder, { first, rest, specifier }) {
  const mailinlay = (...args) => run(folder, 'npx', ['--no', '--', 'mailinlay', ...args]);

  await npmInstall(folder, [...first, ...NODEMAILER_6]);
  const installed = await run(folder, 'npm', ['ls', '--all', '--parseable']);
  expect(installed).toMatch(/node_modules\/nodemailer$/m);
  expect(installed).not.toMatch(/node_modules\/(?:react|mjml|sharp)$/m);
  await expect(mailinlay('build', 'mail.mjml')).rejects.toThrow(/npm install.* mjml/);
  await expect(mailinlay('build', 'mail.html', '--optimize')).rejects.toThrow(/npm install.* sharp/);
  await expectToRun(folder, ['plugin'], specifier);

  await run(folder, 'npm', ['uninstall', '--no-audit', '@types/nodemailer']);
  await npmInstall(folder, [...rest, ...FRAMEWORKS]);
  await expectToRun(folder, ['plugin', 'adapters'], specifier);
  expect(await treeOf(await mailinlay('build', 'mail.mjml', '--no-remote', '--optimize'))).toBe(RELATED);
}

test('mailinlay works from a git URL', async () => {
  await expectToGrow(emptyProject(scratch, 'git'), {
    first: [await gitUrl()],
    rest: [],
    specifier: (name) => `mailinlay/${name}`,
  });
});

test('@mailinlay/* work once they are published', async () => {
  const folder = emptyProject(scratch, 'registry');
  writeFileSync(join(folder, '.npmrc'), `@mailinlay:registry=${await publish()}`);
  const specifier = (name) => `@mailinlay/${name}`;
  await expectToGrow(folder, {
    first: ['nodemailer', 'cli'].map(specifier),
    rest: published.map(specifier),
    specifier,
  });
});

describe('the tarball of mailinlay', () => {
  const pnpm = () => [tool('pnpm/pnpm')];
  const managers = {
    npm: () => ['npm'],
    pnpm,
    'yarn-1': () => [process.execPath, tool('yarn/bin/yarn.js')],
    'yarn-4': () => [process.execPath, tool('@yarnpkg/cli-dist/bin/yarn.js')],
  };

  test.each(Object.keys(managers))('installs with %s, beside a registry that has nothing', async (name) => {
    const folder = emptyProject(scratch, name);
    const { url, requests } = await httpServer((_, response) => response.writeHead(404).end());
    const settings = {
      npm_config_registry: url,
      npm_config_audit: 'false',
      npm_config_update_notifier: 'false',
      pnpm_config_registry: url,
      pnpm_config_update_notifier: 'false',
      ...(name === 'yarn-1' && { YARN_REGISTRY: url, YARN_CACHE_FOLDER: join(folder, '.cache') }),
      ...(name === 'yarn-4' && { YARN_NPM_REGISTRY_SERVER: url, YARN_GLOBAL_FOLDER: join(folder, '.cache') }),
    };
    const [program, ...first] = managers[name]();
    const manager = (...args) => run(folder, program, [...first, ...args], settings);
    const scripts = {
      command: 'mailinlay build mail.html -o command.eml',
      library: 'node library.cjs',
    };
    writeFileSync(join(folder, 'package.json'), JSON.stringify({ scripts }));
    writeFileSync(
      join(folder, 'library.cjs'),
      `const { compose, embed } = require('mailinlay');
      embed('Hi <img src="logo.png">', { baseDir: '.' })
        .then((email) => compose(email).toBuffer())
        .then((raw) => require('node:fs').writeFileSync('library.eml', raw));`,
    );

    await manager('add', `mailinlay@file:${tarball}`);
    for (const script of Object.keys(scripts)) {
      await manager('run', script);
      expect(await treeOf(readFileSync(join(folder, `${script}.eml`)))).toBe(RELATED);
    }
    expect(requests.map(({ url }) => url).join()).not.toContain('mailinlay');
  });

  test('renders with react-email alone, under a pnpm that hoists nothing', async () => {
    const folder = emptyProject(scratch, 'pnpm-react');
    writeFileSync(join(folder, 'pnpm-workspace.yaml'), 'hoist: false\nupdateNotifier: false');
    await run(folder, pnpm()[0], ['add', '--ignore-scripts', tarball, ...REACT]);
    const script = `import { compose } from 'mailinlay';
      import { renderEmail } from 'mailinlay/react-email';
      import { createElement } from 'react';
      import { Img } from 'react-email';
      const email = await renderEmail(createElement(Img, { src: 'logo.png', alt: 'Hi' }), { baseDir: '.' });
      console.log(String(await compose(email).toBuffer()));`;
    const raw = await run(folder, process.execPath, ['--input-type=module', '--eval', script]);
    expect(await treeOf(raw)).toBe(RELATED);
  });
});
