import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folder, httpServer, png } from '@mailinlay/testing';
import { describe, expect, test } from 'vitest';
import { bin, mailinlay, statusIntoClosedPipe, zip } from './command.test.helper.js';

const a = png();
const good = '<p>Hi</p><img src="a.png">';
const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>';
const section = (content) => `<mj-section><mj-column>${content}</mj-column></mj-section>`;

/** The status, and for each email its faults as "file:line severity CODE". */
async function check(cwd, args, options) {
  const { status, stdout } = await mailinlay(cwd, ['check', '--json', ...args], options);
  const brief = ({ file, line, severity, code }) =>
    `${[file, line].filter(Boolean).join(':')} ${severity} ${code}`.trim();
  const faults = Object.fromEntries(
    JSON.parse(stdout).map(({ file, problems }) => [file, problems.map(brief)]),
  );
  return { status, faults };
}

describe('check', () => {
  const files = {
    'mail/good.html': good,
    'mail/bad.html':
      '<p>Hi</p>\n<img src="one.png">\n<img src="a.svg">\n<img src="one.png"><img src="two.png">',
    'mail/a.png': a,
    'mail/a.svg': svg,
  };

  test('lists every fault once, with its place, and the weight that build gives', async () => {
    const cwd = folder(files);
    const { status, stdout, stderr } = await mailinlay(cwd, ['check', 'mail/bad.html', 'mail/good.html']);
    const [weight] = /[\d.]+ K?B/.exec((await mailinlay(cwd, ['build', 'mail/good.html'])).stderr);
    expect([status, stderr]).toEqual([1, '']);
    expect(stdout.split('\n')).toEqual([
      expect.stringMatching(/^mail\/bad.html: 2 errors, 1 warning \(/),
      expect.stringMatching(
        /^mail\/bad.html:2:11: error: Cannot embed "one.png": .*--base-dir. \[FILE_NOT_FOUND]$/,
      ),
      expect.stringMatching(/^mail\/bad.html:3:11: warning: "a.svg": .*\[SVG_IMAGE]$/),
      expect.stringMatching(/^mail\/bad.html:4:30: error: Cannot embed "two.png": /),
      '',
      `mail/good.html: no problems (${weight}, with 64 B of HTML and 1 embedded part)`,
      '',
      'Checked 2 emails, 1 failed: 2 errors, 1 warning',
      '',
    ]);

    const [bad, fine] = JSON.parse(
      (await mailinlay(cwd, ['check', 'mail/bad.html', 'mail/good.html', '--json'])).stdout,
    );
    expect(
      bad.problems.map(
        (each) =>
          `${each.file}:${each.line}:${each.column}: ${each.severity}: ${each.message} [${each.code}]`,
      ),
    ).toEqual(stdout.split('\n').slice(1, 4));
    expect(fine).toMatchObject({
      size: expect.any(Number),
      htmlSize: 64,
      parts: [{ size: a.length }],
      problems: [],
    });
  });

  test("a fault that stops composing does not hide the template's own", async () => {
    const { faults } = await check(folder(files), ['mail/bad.html', '--to', 'nobody']);
    expect(faults['mail/bad.html']).toEqual([
      'mail/bad.html:2 error FILE_NOT_FOUND',
      'mail/bad.html:3 warning SVG_IMAGE',
      'mail/bad.html:4 error FILE_NOT_FOUND',
      'mail/bad.html error INVALID_ADDRESS',
    ]);
  });

  test('names the stylesheet that holds a fault', async () => {
    const cwd = folder({
      'mail/a.html': '<link rel="stylesheet" href="css/a.css">\n<p><img src="gone.png">',
      'mail/css/a.css': '@import "b.css";\n\np{background:url(gone.png)}',
      'mail/css/b.css': '\n\n\nimg{background:url(lost.png)}',
    });
    const { faults } = await check(cwd, ['mail/a.html']);
    expect(faults['mail/a.html'].sort()).toEqual([
      'mail/a.html:2 error FILE_NOT_FOUND',
      'mail/css/a.css:3 error FILE_NOT_FOUND',
      'mail/css/b.css:4 error FILE_NOT_FOUND',
    ]);
  });

  test('names the include that holds a fault, once, and goes on after one that is missing', async () => {
    const cwd = folder({
      'mail/a.mjml': `<mjml><mj-body>\n<mj-include path="none.mjml"/>\n${'<mj-include path="parts/foot.mjml"/>'.repeat(2)}\n${section('<mj-image src="gone.png"/>')}</mj-body></mjml>`,
      'mail/parts/foot.mjml': `${section('\n<mj-image src="logo.png"/>\n<mj-text colour="red">Hi</mj-text>')}\n<mj-include path="none.mjml"/>`,
    });
    const { faults } = await check(cwd, ['mail/a.mjml', '--no-remote']);
    expect(faults['mail/a.mjml']).toEqual([
      'mail/a.mjml:2 error FILE_NOT_FOUND',
      'mail/a.mjml:4 error FILE_NOT_FOUND',
      'mail/parts/foot.mjml:2 error FILE_NOT_FOUND',
      'mail/parts/foot.mjml:3 warning MJML_VALIDATION',
      'mail/parts/foot.mjml:4 error FILE_NOT_FOUND',
    ]);
  });

  test('names a stylesheet in a zip that is on no disk', async () => {
    const stdin = zip({
      'a.html': '<link rel="stylesheet" href="css/a.css"><p>',
      'css/a.css': 'p{background:url(a.png)}',
    });
    expect((await check(folder(), ['-'], { stdin })).faults).toEqual({
      '-/a.html': ['-/css/a.css:1 error FILE_NOT_FOUND'],
    });
  });

  test('calls an error what stops build, and a warning what does not', async () => {
    const { url } = await httpServer((_, response) => response.writeHead(404).end());
    const cwd = folder({
      'a.html': `<style>.unused{background:url(old.png)}</style>\n<img src="${url}/a.png">\n<img src="cid:logo">`,
    });
    const args = ['a.html', '--private-host', new URL(url).host];
    expect(await check(cwd, args)).toEqual({
      status: 0,
      faults: {
        'a.html': ['a.html:2 warning HTTP_STATUS', 'a.html:3 warning MISSING_PART'],
      },
    });
    expect((await check(cwd, [...args, '--on-error', 'throw'])).faults['a.html'][0]).toBe(
      'a.html:2 error HTTP_STATUS',
    );
  });

  test.each([
    ['clipped.html', 0],
    ['clipped.html --strict', 1],
    ['no-text.eml', 0],
    ['no-text.eml --strict', 1],
    ['notes.html --strict', 0],
    ['sub/a.html', 1],
    ['sub/a.html --base-dir . --strict', 0],
    ['sub/a.html --on-error keep', 0],
    ['notes.html --attach gone.pdf', 1],
  ])('"%s" exits %i, though nobody reads it', async (args, status) => {
    const cwd = folder({
      'clipped.html': '<p>Hello</p>'.repeat(9000),
      'no-text.eml': 'From: me@example.com\r\nContent-Type: text/html\r\n\r\n<p>Hi</p>',
      'notes.html': 'Hi<img src="{{logo}}"><img src="https://shop.example/open" width="1" height="1">',
      'sub/a.html': good,
      'a.png': a,
    });
    expect(await statusIntoClosedPipe(cwd, ['check', '--no-remote', ...args.split(' ')])).toBe(status);
  });

  test('takes whatever build takes, and goes on after what it cannot use', async () => {
    const { url } = await httpServer((_, response) => response.end('<p>Hi</p>'));
    const cwd = folder({
      'a.zip': zip({ 'de/index.html': '\n<img src="gone.png">', 'en/index.html': good, 'en/a.png': a }),
      'site/index.html': good,
      'site/a.png': a,
      'empty.html': '',
      'notes.md': '# Hi\n\n- one\n- two\n\n[Shop](https://shop.example)',
    });
    const inputs = ['gone.html', 'empty.html', 'notes.md', 'a.zip', 'site', '-', `${url}/a?token=secret`];
    expect((await check(cwd, inputs, { stdin: 'Date: {{date}}<br>Hi' })).faults).toEqual({
      'gone.html': ['error FILE_NOT_FOUND'],
      'empty.html': ['empty.html error EMPTY_HTML'],
      'notes.md': ['error NOT_MAIL'],
      'a.zip/de/index.html': ['a.zip/de/index.html:2 error FILE_NOT_FOUND'],
      'a.zip/en/index.html': [],
      'site/index.html': [],
      '-': [],
      [`${url}/a`]: [],
    });
    expect(await check(cwd, ['a.zip', '--entry', 'en/index.html'])).toEqual({
      status: 0,
      faults: { 'a.zip/en/index.html': [] },
    });
  });

  test('takes text with no markup for a template only under the name of one', async () => {
    const stdin = 'Service unavailable';
    const cwd = folder({ 'a.txt': stdin, 'a.html': stdin });
    expect(await check(cwd, ['-', 'a.txt', 'a.html'], { stdin })).toEqual({
      status: 1,
      faults: { '-': ['error NOT_MAIL'], 'a.txt': ['error NOT_MAIL'], 'a.html': [] },
    });
  });

  test('judges a saved message as it is, wherever it comes from', async () => {
    const eml = 'Subject: Hi\r\n\r\nHello';
    const cwd = folder({ 'ruined.eml': 'Service unavailable', 'saved.txt': eml });
    const { stdout } = await mailinlay(cwd, ['check', 'ruined.eml', 'saved.txt', '-', '--json'], {
      stdin: eml,
    });
    const text = { tree: { contentType: 'text/plain' } };
    expect(JSON.parse(stdout)).toMatchObject([{ tree: null, problems: [{ code: 'NOT_MAIL' }] }, text, text]);
    const piped = execFileSync(
      'sh',
      ['-c', 'cat saved.txt | "$0" "$1" check /dev/stdin', process.execPath, bin],
      { cwd },
    );
    expect(String(piped)).toBe('/dev/stdin: no problems\ntext/plain  5 B\n\n');
  });
});

describe('preview of a template', () => {
  test('writes the message as it will be sent, but never over one of its files', async () => {
    const cwd = folder({
      'a.html': `<link rel="stylesheet" href="a.css">${good}`,
      'a.css': 'p{color:teal}',
      'a.png': a,
    });
    expect((await mailinlay(cwd, ['preview', 'a.html', '--subject', 'Tea', '-o', 'out.html'])).status).toBe(
      0,
    );
    const page = readFileSync(join(cwd, 'out.html'), 'utf8');
    for (const part of ['<h1>Tea</h1>', 'color:teal', a.toString('base64')]) expect(page).toContain(part);
    expect((await mailinlay(cwd, ['preview', 'a.html', '-o', 'a.css'])).stderr).toMatch(/also an input/);
  });

  test('lists every error, and writes nothing', async () => {
    const cwd = folder({ 'a.html': '<img src="one.png">\n<img src="two.png">' });
    const { status, stderr } = await mailinlay(cwd, ['preview', 'a.html', '-o', 'out.html']);
    expect([status, readdirSync(cwd)]).toEqual([1, ['a.html']]);
    expect(stderr).toMatch(/^a.html:1:.*one.png.*\na.html:2:.*two.png.*\n$/);
  });
});
