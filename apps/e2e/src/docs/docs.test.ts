import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { compose } from '@mailinlay/core';
import { folder, png, smtpServer, treeOf } from '@mailinlay/testing';
import { expect, test, vi } from 'vitest';
import { root, run } from '../workspace.js';

vi.setConfig({ testTimeout: 300_000 });

const list = (path, suffix = '') =>
  readdirSync(join(root, path))
    .map((name) => join(path, name, suffix))
    .filter((each) => existsSync(join(root, each)));
const read = (path) => readFileSync(join(root, path), 'utf8');
const pages = [
  'README.md',
  ...list('docs'),
  ...list('packages', 'README.md'),
  ...list('apps', 'README.md'),
].filter((page) => page.endsWith('.md'));
const examples = pages.flatMap((page) =>
  [...read(page).matchAll(/^```(tsx?)( no-run)?\n(.*?)^```$/gms)].map(([, language, noRun, code], index) => ({
    name: `${page.replace(/\W/g, '-')}-${index}`,
    language,
    runs: !noRun,
    code,
  })),
);

test('every example compiles under strict TypeScript, and those that need no outside service run', async () => {
  const compilerOptions = {
    strict: true,
    module: 'nodenext',
    target: 'es2023',
    jsx: 'react-jsx',
    types: ['node'],
    skipLibCheck: true,
  };
  const project = folder({
    ...Object.fromEntries(examples.map(({ name, language, code }) => [`${name}.${language}`, code])),
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'emails/welcome.html': '<h1>Welcome, {{name}}</h1><img src="logo.png" alt="Logo" width="80">',
    'emails/welcome.mjml': '<mjml><mj-body><mj-image src="logo.png" alt="Logo"/></mj-body></mjml>',
    'emails/logo.png': png(),
    'emails/static/logo.png': png(),
    'emails/member.png': png(0x1d4e6b),
    'vouchers/1.png': png(0),
    'invoice.pdf': '%PDF',
    'message.eml': await compose({ from: 'me@example.com', html: '<p>Hi</p>', text: 'Hi' }).toBuffer(),
  });
  mkdirSync(join(project, 'node_modules'));
  for (const name of list('node_modules')) symlinkSync(join(root, name), join(project, name));
  symlinkSync(root, join(project, 'node_modules/mailinlay'));
  await run(project, join(root, 'node_modules/.bin/tsc'), []);

  const { url, inbox } = await smtpServer();
  for (const { name, runs } of examples)
    if (runs) await run(project, process.execPath, [`${name}.js`], { SMTP_URL: url });
  // The README's first example is the first to send.
  expect(await treeOf(inbox[0].raw)).toBe('related(alternative(text/plain, text/html), image/png)');
});

const prose = (page) => read(page).replace(/^```.*?^```$/gms, '');
/** The anchors that GitHub gives a page's headings. */
const anchorsOf = (page) =>
  [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

test.each(pages)('the links in %s lead to files and headings', (page) => {
  const links = [
    ...prose(page)
      .replace(/`.*?`/gs, '')
      .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
  ];
  const dead = links.filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(root, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  });
  expect(dead.map(([link]) => link)).toEqual([]);
});

test('the examples import what the install in the README gives', () => {
  const inManual = examples.filter(({ name }) => /^(?:README|docs)/.test(name));
  expect(inManual.filter(({ code }) => code.includes("from '@mailinlay/")).map(({ name }) => name)).toEqual(
    [],
  );
});

test('docs/errors.md lists every code, and no other', () => {
  const sources = list('packages', 'src').flatMap((src) =>
    readdirSync(join(root, src), { recursive: true })
      .filter((file) => /(?<!\.test(?:\.helper)?)\.tsx?$/.test(file))
      .map((file) => read(join(src, file))),
  );
  // Codes are the upper-case strings of the source, apart from Node's own.
  const used = sources
    .join()
    .match(
      /(?<=')(?!E[A-Z]+'|ERR_|SIG|MODULE_NOT_FOUND)(?:[A-Z]+(?:_[A-Z0-9]+)+|ABORTED|TIMEOUT|TRUNCATED)(?=')/g,
    );
  const listed = read('docs/errors.md').match(/(?<=^\| `)[A-Z_\d]+(?=`)/gm);
  expect([...new Set(listed)].sort()).toEqual([...new Set(used)].sort());
});
