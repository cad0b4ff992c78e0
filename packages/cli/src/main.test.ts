import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { folder, httpServer, png, readMail, smtpServer, treeOf } from '@mailinlay/testing';
import { describe, expect, test } from 'vitest';

const bin = fileURLToPath(new URL('../bin.js', import.meta.url));
const a = png();
const html = '<title>Tea &amp;\n cake</title><p>Hi</p><img src="a.png">';
const mjml =
  '<mjml><mj-body><mj-section><mj-column><mj-image src="a.png" alt="A"/></mj-column></mj-section></mj-body></mjml>';
const RELATED = 'related(alternative(text/plain, text/html), image/png)';
const project = (more) =>
  folder({
    'my mail/index.html': html,
    'my mail/index.mjml': mjml,
    'my mail/a.png': a,
    'a.pdf': '%PDF',
    ...more,
  });
const input = 'my mail/index.html';

function mailinlay(cwd, args, { stdin = '', env = {} } = {}) {
  return new Promise((resolve) => {
    const options = { cwd, env: { ...process.env, SMTP_URL: undefined, ...env } };
    const child = execFile(process.execPath, [bin, ...args], options, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
    child.stdin.on('error', () => {}).end(stdin);
  });
}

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
    ['an SVG with --optimize', ['-', '--base-dir', '.', '--optimize'], 'Hi<img src="a.svg">'],
  ])('takes %s', async (_, args, stdin) => {
    const cwd = project({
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
