import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { compose } from '@mailinlay/core';
import { folder, httpServer, png, smtpServer, treeOf } from '@mailinlay/testing';
import sharp from 'sharp';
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
  ...list('docs/guides'),
  ...list('packages', 'README.md'),
  ...list('apps', 'README.md'),
].filter((page) => page.endsWith('.md'));
const examples = pages.flatMap((page) =>
  [...read(page).matchAll(/^```(tsx?)( no-run)?\n(.*?)^```$/gms)].map(([, language, noRun, code], index) => ({
    page,
    name: `${page.replace(/\W/g, '-')}-${index}`,
    language,
    runs: !noRun,
    code,
  })),
);

/** The commands of the manual, but for those that run until they are stopped. */
const commands = pages
  .filter((page) => /^(?:README|docs)/.test(page))
  .flatMap((page) => [...read(page).matchAll(/^npx mailinlay ([^#\n]*)/gm)])
  .map(([, line]) => line.trim().split(' '))
  .filter((args) => !args.includes('--watch'));

/** A user's project, with the files that the manual speaks of. */
async function projectWith(files) {
  const create = { channels: 3, background: 'grey', noise: { type: 'gaussian', mean: 128, sigma: 60 } };
  const project = folder({
    ...files,
    'package.json': '{ "type": "module" }',
    'emails/welcome.html': '<h1>Welcome, {{name}}</h1><img src="logo.png" alt="Logo" width="80">',
    'emails/welcome.mjml':
      '<mjml><mj-body><mj-hero><mj-image src="logo.png" alt="Logo"/></mj-hero></mj-body></mjml>',
    'emails/css/mail.css': 'h1 { color: teal; background: url(../logo.png) }',
    'emails/logo.png': png(),
    'emails/static/logo.png': png(),
    'emails/member.png': png(0x1d4e6b),
    // Noise stays over the budget however it is encoded.
    'emails/photo.png': await sharp({ create: { ...create, width: 800, height: 600 } })
      .png()
      .toBuffer(),
    'public/uploads/screen.png': await sharp(png()).resize(1600, 900).toBuffer(),
    'vouchers/1.png': png(0),
    'invoice.pdf': '%PDF',
    'message.eml': await compose({ from: 'me@example.com', html: '<p>Hi</p>', text: 'Hi' }).toBuffer(),
  });
  mkdirSync(join(project, 'node_modules'));
  for (const name of list('node_modules')) symlinkSync(join(root, name), join(project, name));
  symlinkSync(root, join(project, 'node_modules/mailinlay'));
  return project;
}

/** What the first example of a page must print, to do what the page says. */
const PRINTS = {
  'docs/guides/charts.md': /^This week\s+Orders are up\.\s+Our logo\s+Orders by day \[\]$/,
  'docs/guides/editor.md':
    /href="https:\/\/app\.example\.com\/tickets\/7".*(?:<img width="600"[^>]* src="cid:[^>]*>){2} \[\]$/s,
  'docs/guides/s3.md': /^\[ '42\.png' \]$/,
  'docs/guides/stylesheets.md': /<h1 [^>]*style="color: teal; background: url\(cid:/,
  'docs/guides/testing.md': /pass 1$/m,
  'docs/guides/weight.md': /^logo\.png embedded local \d+\nphoto\.png linked over-budget \d+$/,
};

test('every example compiles under strict TypeScript, and those that need no outside service run', async () => {
  const compilerOptions = {
    strict: true,
    module: 'nodenext',
    target: 'es2023',
    jsx: 'react-jsx',
    types: ['node'],
    skipLibCheck: true,
  };
  const project = await projectWith({
    ...Object.fromEntries(examples.map(({ name, language, code }) => [`${name}.${language}`, code])),
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  });
  await run(project, join(root, 'node_modules/.bin/tsc'), []);

  const { url, inbox } = await smtpServer();
  const s3 = await httpServer((_, response) => response.end(png()));
  const env = {
    SMTP_URL: url,
    AWS_ENDPOINT_URL_S3: s3.url,
    AWS_REGION: 'us-east-1',
    AWS_ACCESS_KEY_ID: 'test',
    AWS_SECRET_ACCESS_KEY: 'test',
  };
  const printed = {};
  for (const { page, name, runs } of examples) {
    if (!runs) continue;
    const output = await run(project, process.execPath, [`${name}.js`], env);
    printed[page] ??= stripVTControlCharacters(output).trim();
  }
  // The README's first example is the first to send.
  expect(await treeOf(inbox[0].raw)).toBe('related(alternative(text/plain, text/html), image/png)');
  for (const [page, pattern] of Object.entries(PRINTS)) expect(printed[page], page).toMatch(pattern);
  expect(s3.requests[0].url).toMatch(/^\/shop-photos\/orders\/42\.png/);
  expect(read('docs/text.md')).toContain(`\`\`\`text\n${printed['docs/text.md']}\n\`\`\``);
});

test('every command runs', async () => {
  const project = await projectWith({});
  const { url, inbox } = await smtpServer();
  const command = join(root, JSON.parse(read('package.json')).bin.mailinlay);
  for (const args of commands) await run(project, process.execPath, [command, ...args], { SMTP_URL: url });
  expect(inbox).not.toHaveLength(0);
});

test('the queue guide shows the worker that the queue suite runs', () => {
  expect(read('docs/guides/queue.md')).toContain(read('apps/e2e/src/queue/worker.ts'));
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
