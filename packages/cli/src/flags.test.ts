import { execFile } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { folder, httpServer, png, readMail } from '@mailinlay/testing';
import { describe, expect, test } from 'vitest';
import { bin, mailinlay } from './command.test.helper.js';

const heavy = Buffer.concat([png(1), Buffer.alloc(2020 - png(1).length)]);

describe('--inline-css', () => {
  test('inlines a linked stylesheet, and lets juice read no file and fetch nothing', async () => {
    const { url, requests } = await httpServer((_, response) => response.end('p{color:red}'));
    const cwd = folder({
      'mail/a.html': `<link rel="stylesheet" href="css/a.css"><link rel="stylesheet" href="../closed.css"><link rel="stylesheet" href="${url}/a.css"><p>Hi</p>`,
      'mail/css/a.css': 'p{color:teal;background:url(a.png)}',
      'mail/css/a.png': png(),
      'closed.css': 'p{content:"closed"}',
    });
    const { stdout } = await mailinlay(cwd, ['build', 'mail/a.html', '--inline-css', '--on-error', 'keep']);
    const { html, attachments } = await readMail(stdout);
    expect(html).toMatch(/<p [^>]*style="color: teal;/);
    expect(html).not.toContain('content:');
    expect([attachments.length, requests]).toEqual([1, []]);
  });

  test('says what to install', async () => {
    const cwd = folder({ 'a.html': 'Hi', 'node_modules/.keep': '' });
    for (const name of ['bin.js', 'dist', 'package.json'])
      cpSync(join(dirname(bin), name), join(cwd, name), { recursive: true });
    symlinkSync(join(bin, '../../../node_modules/@mailinlay'), join(cwd, 'node_modules/@mailinlay'));
    await expect(
      promisify(execFile)(process.execPath, ['bin.js', 'build', 'a.html', '--inline-css'], { cwd }),
    ).rejects.toMatchObject({ stderr: expect.stringMatching(/npm install juice \[MISSING_DEPENDENCY]\n$/) });
  });
});

test('--max-image-width fits a wide image', async () => {
  const cwd = folder({ 'a.html': '<img src="a.png">', 'a.png': png(0, 900, 30) });
  const { stdout } = await mailinlay(cwd, ['build', 'a.html', '--max-image-width', '600']);
  expect((await readMail(stdout)).html).toContain('width="600"');
});

describe('--budget', () => {
  const run = (command, ...flags) => {
    const html = '<img src="a.png">\n<img src="heavy.png"><img src="heavy.png">';
    const cwd = folder({ 'a.html': html, 'a.png': png(), 'heavy.png': heavy });
    return mailinlay(cwd, [command, 'a.html', '--no-remote', ...flags]);
  };
  const hosted = ['--base-url', 'https://shop.example/'];

  test.each([
    ['2kb', '1 embedded part, 1 linked (over-budget), 0 warnings'],
    ['2000', '1 embedded part, 1 linked (over-budget), 0 warnings'],
    ['0.5 MB', '2 embedded parts, 0 warnings'],
    ['lots', 'such as 500KB or 2MB'],
  ])('%s says "%s"', async (size, expected) => {
    expect((await run('build', '--budget', size, ...hosted)).stderr).toContain(expected);
  });

  test('does not advise embedding what it links', async () => {
    const { stderr } = await run('build', '--budget', '1KB', ...hosted);
    expect(stderr).toMatch(/allows them. Give alt text to the images that --budget links. \[REMOTE_IMAGE]/);
  });

  test('--json tells what became of each reference', async () => {
    const flags = ['--budget', '1KB', '--json', ...hosted];
    const linked = {
      url: 'heavy.png',
      line: 2,
      outcome: 'linked',
      reason: 'over-budget',
      bytes: heavy.length,
    };
    const resources = [{ url: 'a.png', line: 1, outcome: 'embedded' }, linked, linked];
    expect(JSON.parse((await run('build', ...flags)).stderr)).toMatchObject({ resources });
    expect(JSON.parse((await run('check', ...flags)).stdout)).toMatchObject([{ resources }]);
  });

  test('fails a strict check when an image cannot be linked', async () => {
    const { status, stdout } = await run('check', '--budget', '1KB', '--strict');
    expect([status, stdout]).toEqual([1, expect.stringMatching(/a.html:2:.*--base-url.*OVER_BUDGET/)]);
  });
});

test('the summary says how much --optimize saved', async () => {
  const cwd = folder({ 'a.html': '<img src="a.png" width="50">', 'a.png': png(0, 900) });
  const { stderr } = await mailinlay(cwd, ['build', 'a.html', '--optimize']);
  expect(stderr).toMatch(/1 embedded part \(shrunk from [\d.]+ KB to \d+ B\)/);
});
