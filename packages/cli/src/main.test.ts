import { spawnSync } from 'node:child_process';
import { closeSync, linkSync, openSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { folder, httpServer, png, readMail, smtpServer, treeOf } from '@mailinlay/testing';
import { describe, expect, test } from 'vitest';
import { bin, mailinlay, RELATED, statusIntoClosedPipe, zip } from './command.test.helper.js';

const a = png();
const html = '<title>Tea &amp;\n cake</title><p>Hi</p><img src="a.png">';
const mjml =
  '<mjml><mj-body><mj-section><mj-column><mj-image src="a.png" alt="A"/></mj-column></mj-section></mj-body></mjml>';
const project = (more) =>
  folder({
    'my mail/index.html': html,
    'my mail/index.mjml': mjml,
    'my mail/a.png': a,
    'a.pdf': '%PDF',
    ...more,
  });
const input = 'my mail/index.html';

describe('build', () => {
  test('writes the message to standard output, and a summary to standard error', async () => {
    const { status, stdout, stderr } = await mailinlay(project(), ['build', input]);
    expect([status, await treeOf(stdout)]).toEqual([0, RELATED]);
    expect(await readMail(stdout)).toMatchObject({ subject: 'Tea & cake', attachments: [{ content: a }] });
    expect(stderr).toMatch(/^Wrote the message: .* 1 embedded part, 0 warnings\n$/);
  });

  test('takes the flags', async () => {
    const cwd = project({ 'text.txt': 'From a file' });
    const flags =
      '-o out.eml --json --from me@example.com --to a@example.com --to b@example.com --subject Hi --header X-Tag:1 --attach a.pdf --text text.txt --layout alternative';
    const { stdout } = await mailinlay(cwd, ['build', input, ...flags.split(' ')]);
    const raw = readFileSync(join(cwd, 'out.eml'));
    expect(await treeOf(raw)).toBe(
      'mixed(alternative(text/plain, related(text/html, image/png)), application/pdf)',
    );
    expect(await readMail(raw)).toMatchObject({
      subject: 'Hi',
      to: [{}, {}],
      text: expect.stringContaining('From a file'),
    });
    expect(String(raw)).toContain('X-Tag: 1');
    expect(JSON.parse(stdout)).toMatchObject({
      size: raw.length,
      parts: [{ filename: 'a.png' }],
      warnings: [],
    });
  });

  test.each([
    ['an MJML file', ['my mail/index.mjml'], ''],
    ['HTML on standard input', ['-', '--base-dir', 'my mail'], html],
    ['MJML on standard input', ['-', '--base-dir', 'my mail'], mjml],
    ['MJML under another name', ['my mail/mjml.txt'], ''],
    ['HTML under the name of MJML', ['my mail/html.mjml'], ''],
    ['a zip on standard input', ['-'], zip({ 'index.html': html, 'a.png': a })],
    ['a folder', ['my mail', '--entry', 'index.html'], ''],
    ['an SVG with --optimize', ['-', '--base-dir', '.', '--optimize'], 'Hi<img src="a.svg">'],
  ])('takes %s', async (_, args, stdin) => {
    const cwd = project({
      'my mail/mjml.txt': `<!-- <html> -->\n${mjml}`,
      'my mail/html.mjml': `<!-- from <mjml> -->${html}`,
      'a.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="5"/></svg>',
    });
    expect(await treeOf((await mailinlay(cwd, ['build', '--no-remote', ...args], { stdin })).stdout)).toBe(
      RELATED,
    );
  });

  test('trusts the host of a typed URL, and no other', async () => {
    const other = await httpServer((_, response) => response.end(png(1)));
    const { url } = await httpServer((request, response) =>
      response.end(request.url === '/' ? `${html}<img src="${other.url}/b.png">` : a),
    );
    const { stdout, stderr } = await mailinlay(folder(), ['build', url]);
    expect([await treeOf(stdout), other.requests]).toEqual([RELATED, []]);
    expect(stderr).toMatch(/^warning: .*--private-host.*PRIVATE_ADDRESS/);
  });

  test.each([
    ['a zip', zip({ 'index.html': html, 'a.png': a })],
    ['MJML', mjml],
  ])('takes %s from a URL, whatever the server calls it', async (_, body) => {
    const { url } = await httpServer((request, response) =>
      response.setHeader('content-type', 'text/html').end(request.url === '/download' ? body : a),
    );
    expect(await treeOf((await mailinlay(folder(), ['build', `${url}/download`])).stdout)).toBe(RELATED);
  });

  test('says that a web font brings up the banner, until the cure is taken', async () => {
    const font = '<style>@font-face{font-family:A;src:url(https://fonts.example/a.woff2)}</style>Hi';
    const build = (...flags) => mailinlay(folder(), ['build', '-', '--no-remote', ...flags], { stdin: font });
    expect((await build()).stderr).toMatch(/0 warnings\nnote: .*a\.woff2.*banner.*--mode self-contained/);
    expect(JSON.parse((await build('--json')).stderr)).toMatchObject({
      warnings: [],
      notes: [{ code: 'REMOTE_CONTENT' }],
    });
    expect((await build('--mode', 'self-contained')).stderr).not.toContain('note:');
  });

  test('says so of a tracking pixel too, which is no problem for check', async () => {
    const cwd = folder({ 'a.html': 'Hi<img src="https://shop.example/open" width="1" height="1">' });
    const note = /\nnote: The tracking pixel .*banner.*--mode self-contained/;
    const build = (...flags) => mailinlay(cwd, ['build', 'a.html', '--no-remote', '-o', 'a.eml', ...flags]);
    expect((await build()).stderr).toMatch(note);
    const { status, stdout } = await mailinlay(cwd, ['check', 'a.eml']);
    expect([status, stdout]).toEqual([0, expect.stringMatching(note)]);
    expect(stdout).toContain('no problems');
    expect((await build('--mode', 'self-contained')).stderr).not.toContain('note:');
  });

  test('notes an image whose template tag was never filled in', async () => {
    const { status, stderr } = await mailinlay(folder(), ['build', '-'], { stdin: 'Hi<img src="{{logo}}">' });
    expect([status, stderr]).toEqual([0, expect.stringMatching(/note: "{{logo}}".*UNFILLED_PLACEHOLDER/)]);
  });
});

describe('-o', () => {
  const files = {
    'a.html': '<link rel="stylesheet" href="a.css"><p><img src="a.png">',
    'a.css': 'p{background:url(b.png)}',
    'a.png': a,
    'b.png': png(1),
    'a.mjml': '<mjml><mj-body><mj-include path="part.mjml"/></mj-body></mjml>',
    'part.mjml': '<mj-section><mj-column><mj-image src="a.png"/></mj-column></mj-section>',
    'a.txt': 'Hi',
    'a.zip': zip({ 'a.html': 'Hi' }),
    'site/a.html': 'Hi',
    'a.eml': 'From: me@example.com\r\nContent-Type: text/html\r\n\r\nHi',
  };

  test.each([
    ['a.png', 'a.html'],
    ['a.css', 'a.html'],
    ['b.png', 'a.html'],
    ['link.png', 'a.html'],
    ['hard.png', 'a.html'],
    ['part.mjml', 'a.mjml'],
    ['a.png', 'a.mjml'],
    ['a.txt', 'a.html --text a.txt'],
    ['a.txt', 'a.html --attach a.txt'],
    ['a.zip', 'a.zip'],
    ['site/a.html', 'site'],
    ['a.eml', 'a.eml'],
  ])('does not replace %s, which "build %s" reads', async (output, args) => {
    const cwd = folder(files);
    symlinkSync('a.png', join(cwd, 'link.png'));
    linkSync(join(cwd, 'a.png'), join(cwd, 'hard.png'));
    const before = readFileSync(join(cwd, output));
    const { status, stderr } = await mailinlay(cwd, ['build', ...args.split(' '), '-o', output]);
    expect([status, stderr]).toEqual([1, expect.stringContaining('also an input')]);
    expect(readFileSync(join(cwd, output))).toEqual(before);
  });

  test.each([
    ['a.png', a, '<style>.unused{background:url(a.png)}</style>Hi'],
    ['a.svg', '<svg xmlns="http://www.w3.org/2000/svg"/>', '<img src="a.svg" data-embed="false">'],
  ])('does not replace the image %s, which is named but not read', async (name, image, html) => {
    const cwd = folder({ 'a.html': html, [name]: image });
    const { status, stderr } = await mailinlay(cwd, ['build', 'a.html', '-o', name]);
    expect([status, stderr]).toEqual([1, expect.stringContaining('it is an image')]);
    expect(readFileSync(join(cwd, name))).toEqual(Buffer.from(image));
  });

  test('does not replace the file on standard input, but does replace another', () => {
    const cwd = folder(files);
    const build = (output) => {
      const stdin = openSync(join(cwd, 'a.txt'), 'r');
      const { status } = spawnSync(process.execPath, [bin, 'build', '-', '-o', output], {
        cwd,
        stdio: [stdin],
      });
      closeSync(stdin);
      return status;
    };
    expect([build('a.txt'), build('a.eml')]).toEqual([1, 0]);
  });
});

test.each([
  [['build', 'gone.html'], /no such file/],
  [['build', 'broken.html', '-o', 'old.eml'], /"gone.png" \(line 1.*--base-dir/],
  [['build', input, '-o', 'old.eml', '--attach', 'gone.pdf'], /Cannot attach "gone.pdf"/],
  [['build', input, '-o', 'gone/out.eml'], /folder does not exist/],
  [['build', input, '-o', input], /also an input/],
  [['build', input, '--mode', 'fast'], /self-contained/],
  [['build', input, '--header', 'X'], /Name: value/],
  [['build', input, '--to', 'Jo'], /not an email address/],
  [['build', input, '--text', 'gone.txt'], /no such file/],
  [['build', input, '--text', 'body.html'], /"body.html" for --text: there is no such file/],
  [['build', input, '--entry', 'index.html'], /neither/],
  [['build', 'a.pdf'], /it is a PDF.*--attach/],
  [['build', ''], /no such file/],
  [['build', input, '--subjet', 'x'], /--subject/],
  [['build', '-'], /empty/],
  [['send', input], /--smtp/],
  [['send', input, '--smtp', 'smtp://127.0.0.1:1'], /--from/],
  [['preview', 'a.pdf'], /NOT_MAIL/],
  [['check', 'gone.eml'], /no such file/],
])('%j gets one clear line, and writes nothing', async (args, expected) => {
  const cwd = project({ 'broken.html': '<img src="gone.png">', 'old.eml': 'old' });
  const before = readdirSync(cwd);
  const { status, stdout, stderr } = await mailinlay(cwd, args);
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/^mailinlay: .*\n$/);
  expect(stderr).toMatch(expected);
  expect([readdirSync(cwd), readFileSync(join(cwd, 'old.eml'), 'utf8')]).toEqual([before, 'old']);
});

describe('send', () => {
  const args = [
    'send',
    input,
    '--from',
    'me@example.com',
    '--to',
    'you@example.com',
    '--bcc',
    'hidden@example.com',
  ];

  test('delivers to the server in SMTP_URL', async () => {
    const { url, inbox } = await smtpServer();
    expect((await mailinlay(project(), args, { env: { SMTP_URL: url } })).status).toBe(0);
    expect(inbox).toMatchObject([{ from: 'me@example.com', to: ['you@example.com', 'hidden@example.com'] }]);
    expect(await treeOf(inbox[0].raw)).toBe(RELATED);
    expect(String(inbox[0].raw)).not.toContain('hidden');
  });

  test('delivers though nobody reads its copy', async () => {
    const { url, inbox } = await smtpServer();
    expect(await statusIntoClosedPipe(project(), [...args, '--smtp', url, '-o', '-'])).toBe(0);
    expect(inbox).toHaveLength(1);
  });

  test.each([
    [['--smpt=smtp://me:secret@127.0.0.1:1'], /unknown option '--smpt/],
    [['--smtp', 'smtp://me:secret#1@127.0.0.1:1'], /%23/],
  ])('does not print the password in %j', async (flags, expected) => {
    const { status, stderr } = await mailinlay(project(), [...args, ...flags]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(expected)]);
    expect(stderr).not.toContain('secret');
  });

  test('fails when a recipient is refused', async () => {
    const { url } = await smtpServer({
      onRcptTo: ({ address }, _, done) => done(address.startsWith('hidden') ? new Error('No') : null),
    });
    expect(await mailinlay(project(), [...args, '--smtp', url])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('refused hidden@'),
    });
  });

  test('does not print the password when the login fails', async () => {
    const { port } = await smtpServer({
      allowInsecureAuth: true,
      onAuth: (_, __, done) => done(new Error('Wrong')),
    });
    const { status, stderr } = await mailinlay(project(), [
      ...args,
      '--smtp',
      `smtp://me:secret@127.0.0.1:${port}`,
    ]);
    expect([status, stderr]).toEqual([1, expect.stringContaining('Wrong')]);
    expect(stderr).not.toContain('secret');
  });
});

test('check and preview read what build wrote, and check exits 1 on an error', async () => {
  const cwd = project({
    'bad.eml': 'From: me@example.com\r\nContent-Type: text/html\r\n\r\n<img src="cid:gone">',
  });
  await mailinlay(cwd, ['build', input, '-o', 'good.eml']);
  expect(await mailinlay(cwd, ['check', 'good.eml'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/no problems\nmultipart\/related/),
  });
  const { status, stdout } = await mailinlay(cwd, ['check', 'bad.eml', 'good.eml', '--json']);
  expect(status).toBe(1);
  expect(
    JSON.parse(stdout).map(({ problems }) => problems.some(({ severity }) => severity === 'error')),
  ).toEqual([true, false]);
  expect((await mailinlay(cwd, ['preview', 'good.eml'])).stdout).toContain(a.toString('base64'));
});

test.each([
  ['check good.eml bad.eml', 1],
  ['check good.eml good.eml gone.eml --json', 1],
  ['check good.eml good.eml', 0],
  ['build good.eml', 0],
])('"%s" into a closed pipe exits %i', async (args, status) => {
  const message = (body) => `From: me@example.com\r\nContent-Type: text/html\r\n\r\n${body}`;
  const cwd = folder({ 'good.eml': message('Hi'), 'bad.eml': message('<img src="cid:gone">') });
  expect(await statusIntoClosedPipe(cwd, args.split(' '))).toBe(status);
});
