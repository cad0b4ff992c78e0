import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { folder, png, readMail } from '@mailinlay/testing';
import { expect, onTestFinished, test } from 'vitest';
import { bin, mailinlay } from '../command.test.helper.js';

const [red, blue] = [png(0xff0000), png(0x0000ff)];

async function get(url, options = {}) {
  const [response] = await once(request(url, options).end(), 'response');
  onTestFinished(() => void response.on('error', () => {}).destroy());
  return response;
}

/** Starts a watch, and listens to it as its page does. */
async function watch(files, ...args) {
  const cwd = folder(files);
  const child = spawn(process.execPath, [bin, 'preview', '--watch', '--port', '0', '--no-remote', ...args], {
    cwd,
  });
  onTestFinished(() => void child.kill());
  const [url] = /http:\S+/.exec(await once(child.stdout, 'data'));
  const states = [];
  createInterface(await get(`${url}events`))
    .on('line', (line) => line.startsWith('data: ') && states.push(JSON.parse(line.slice(6))))
    .on('error', () => {});
  const soon = (read) => expect.poll(() => read(states.at(-1)), { timeout: 30_000 });
  const path = (name) => join(cwd, name);
  return {
    url,
    path,
    states,
    shows: (part) =>
      soon((state) => state?.letter?.previewHtml).toContain(
        Buffer.isBuffer(part) ? part.toString('base64') : part,
      ),
    finds: (...codes) => soon((state) => state?.findings.map(({ code }) => code)).toEqual(codes),
    write(name, content) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), content);
    },
  };
}

test('follows the template however the editor saves', async () => {
  const { shows, finds, write, path, states } = await watch({ 'a.html': '<p>first' }, 'a.html');
  await shows('first');
  write('a.html', '<p>again');
  await shows('again');
  for (const word of ['renamed over it', 'and once more']) {
    write('.a.tmp', `<p>${word}`);
    renameSync(path('.a.tmp'), path('a.html'));
    await shows(word);
  }
  renameSync(path('a.html'), path('a.html~'));
  await finds('FILE_NOT_FOUND');
  expect(states.at(-1)).toMatchObject({
    isStale: true,
    letter: { text: expect.stringContaining('once more') },
  });
  write('a.html', '<p>written anew');
  await shows('written anew');
  await finds();
});

test('follows stylesheets, images, links to them, and the files of the flags', async () => {
  const files = {
    'a.html': '<link rel="stylesheet" href="a.css"><p><img src="img/a.png"><img src="link.png">',
    'a.css': '@import "b.css";',
    'b.css': 'p{color:teal}',
    'img/a.png': red,
    'one.png': png(1),
    'two.png': png(2),
    'a.txt': 'Plain',
  };
  const { url, shows, finds, write, path } = await watch(
    files,
    'a.html',
    '--text',
    'a.txt',
    '--attach',
    'a.pdf',
  );
  await finds('FILE_NOT_FOUND', 'ATTACHMENT_UNREADABLE');
  write('a.pdf', '%PDF');
  await finds('FILE_NOT_FOUND');
  symlinkSync('one.png', path('link.png'));
  await shows(png(1));
  rmSync(path('link.png'));
  symlinkSync('two.png', path('link.png'));
  await shows(png(2));
  write('b.css', 'p{color:navy}');
  await shows('navy');
  write('new/a.png', blue);
  renameSync(path('img'), path('old'));
  renameSync(path('new'), path('img'));
  await shows(blue);
  write('a.txt', 'Other words');
  const sent = async () => readMail(Buffer.from(await (await fetch(`${url}message.eml`)).arrayBuffer()));
  await expect.poll(async () => (await sent()).text, { timeout: 30_000 }).toContain('Other words');
});

test('waits for a template, an include and an image whose folders are not there yet', async () => {
  const { shows, finds, write } = await watch({}, 'mail/a.mjml');
  const part = (content) => `<mj-section><mj-column>${content}</mj-column></mj-section>`;
  await finds('FILE_NOT_FOUND');
  write('mail/a.mjml', '<mj-body></mj-body>');
  await finds('INVALID_MJML');
  write('mail/a.mjml', '<mjml><mj-body><mj-include path="parts/deep/a.mjml"/></mj-body></mjml>');
  await finds('FILE_NOT_FOUND');
  write('mail/parts/deep/a.mjml', part('<mj-image src="img/Hero.png" alt="Included"/>'));
  await shows('Included');
  write('mail/parts/deep/img/hero.png', red);
  await shows(red);
  await finds();
});

test('follows the email of a folder, and a saved message', async () => {
  const message = (body) => `From: me@example.com\r\n\r\n${body}`;
  for (const [input, file, content] of [
    ['site', 'site/de/index.html', (word) => `<p>${word}`],
    ['a.eml', 'a.eml', message],
  ]) {
    const { shows, write, states } = await watch({ [file]: content('first') }, input);
    await shows('first');
    write(file, content('second'));
    await shows('second');
    expect(states.at(-1)).toMatchObject({ file, letter: { text: expect.stringContaining('second') } });
  }
});

test('answers only its own page, and serves no other file', async () => {
  const { url, shows, path } = await watch(
    { 'a.html': '<img src="a.png">', 'a.png': red, 'secret.css': 'x' },
    'a.html',
  );
  await shows(red);
  const { hostname, port } = new URL(url);
  const status = async (options) => (await get(url, options)).statusCode;
  expect(hostname).toBe('127.0.0.1');
  for (const path of ['/', '/events', '/message.eml', '/watch.js']) {
    expect(await status({ path, headers: { host: `localhost:${port}` } })).toBe(200);
    for (const headers of [
      { host: `shop.example:${port}` },
      { host: `localhost.shop.example:${port}` },
      { host: '127.0.0.1:1' },
      { origin: 'https://shop.example' },
      { origin: 'http://127.0.0.1:1' },
      { origin: 'null' },
    ])
      expect(await status({ path, headers })).toBe(403);
  }
  expect(await status({ path: '/message.eml', headers: { 'sec-fetch-site': 'cross-site' } })).toBe(403);
  expect(await status({ method: 'POST' })).toBe(405);
  for (const other of [
    '/a.html',
    '/a.png',
    '/secret.css',
    '/../main.js',
    '/%2e%2e/main.js',
    '/..\\main.js',
    '//',
    path('a.html'),
  ])
    expect(await status({ path: other })).toBe(404);
});

test.each([
  [['-'], /standard input/],
  [['http://127.0.0.1:1/a.html'], /web address/],
  [['a.html', '-o', 'out.html'], /--output/],
  [['a.html', '--port', 'many'], /65535/],
])('refuses %j', async (args, expected) => {
  const { status, stderr } = await mailinlay(folder(), ['preview', '--watch', ...args]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(expected)]);
});
