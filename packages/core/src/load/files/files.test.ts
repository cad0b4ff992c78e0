import { execFileSync } from 'node:child_process';
import { renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { folder, png } from '@mailinlay/testing';
import { describe, expect, test } from 'vitest';
import { createCache, embed } from '../../index.js';

const a = png();
const b = png(0x1010e0);
const img = (src, options) => embed(`<img src="${src}">`, { remote: false, ...options });
const bytesOf = async (src, options) => (await img(src, options)).attachments[0]?.content;

test.each([
  ['my logo.png', 'my logo.png'],
  ['my%20logo.png', 'my logo.png'],
  ['my%20logo.png', 'my%20logo.png'],
  ['100%.png', '100%.png'],
  ['a&amp;b.png', 'a&b.png'],
  ['a.png?v=3#x', 'a.png'],
  ['no#1.png', 'no#1.png'],
  ['.\\img\\a.png', 'img/a.png'],
  ['/img/a.png', 'img/a.png'],
  ['img/\n../img/a.png', 'img/a.png'],
  ['\u00e9.png', 'e\u0301.png'],
  ['IMG/Logo.PNG', 'img/logo.png'],
  ['%E7%94%BB%E5%83%8F/a.png', '画像/a.png'],
])('finds %j as %j', async (src, name) => {
  expect(await bytesOf(src, { baseDir: folder({ [name]: a }) })).toEqual(a);
});

test('does not choose between two near names', async () => {
  const baseDir = folder({ 'logo.png': a, 'LOGO.png': b });
  await expect(img('Logo.png', { baseDir })).rejects.toThrow(/both "LOGO.png" and "logo.png"/);
});

test('tries folders in order, and takes absolute paths and file: URLs inside them', async () => {
  const baseDir = [folder({ 'a.png': a }), folder({ 'a.png': b, '100% b.png': b })];
  expect(await bytesOf('a.png', { baseDir })).toEqual(a);
  expect(await bytesOf(join(baseDir[1], 'a.png'), { baseDir })).toEqual(b);
  expect(await bytesOf(pathToFileURL(join(baseDir[1], '100% b.png')), { baseDir })).toEqual(b);
});

test('reads an alias from disk, by its longest prefix', async () => {
  const aliases = {
    'https://cdn.example.com': folder({ 'a.png': a }),
    'https://cdn.example.com/v2': folder({ 'a.png': b }),
  };
  expect(await bytesOf('//cdn.example.com/a.png?v=1', { aliases })).toEqual(a);
  expect(await bytesOf('https://CDN.example.com/v2/a.png', { aliases })).toEqual(b);
  expect(await bytesOf('https://cdn.example.com.example.org/a.png', { aliases })).toBeUndefined();
});

test('tries the folders of an alias in order', async () => {
  const aliases = {
    '/img/': [join(folder(), 'gone'), folder({ 'a.png': a }), folder({ 'a.png': b, 'b.png': b })],
  };
  expect(await bytesOf('/img/a.png', { aliases })).toEqual(a);
  expect(await bytesOf('/img/b.png', { aliases })).toEqual(b);
  await expect(img('a.png', { aliases: { '/img/': [] } })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
});

test.each([
  ['/img/a.png', 'aliases', 'FILE_NOT_FOUND', 'aliases gives for "/img/"'],
  ['/img/../a.png', 'aliases', 'OUTSIDE_BASE_DIR', 'aliases gives for "/img/"'],
  ['/_next/static/media/a.png', 'aliases', 'FILE_NOT_FOUND', '"next dev" into .next/dev'],
  ['/_next/static/media/a.png', 'baseDir', 'FILE_NOT_FOUND', "{ '/_next/': ['.next', '.next/dev'] }"],
  ['/shop/_next/static/media/a.png', 'nothing', 'NO_BASE_DIR', "{ '/shop/_next/': ['.next', '.next/dev'] }"],
  ['/_next/image?url=%2Fa.png&w=640', 'aliases', 'FILE_NOT_FOUND', 'plain <img>'],
])('the error for %s with %s does not blame baseDir', async (src, option, code, cure) => {
  const all = { baseDir: folder(), aliases: { '/img/': folder(), '/_next/': folder() } };
  const error = await img(src, { [option]: all[option] }).catch((error) => error);
  expect(error).toMatchObject({ code, message: expect.stringContaining(cure) });
  expect(error.message).not.toContain('baseDir');
});

test("names baseDir when the HTML's own folder is outside it, whatever that folder holds", async () => {
  const root = folder({ 'mail.html': '<img src="logo.png">', 'assets/a.png': a });
  const failure = () =>
    embed(pathToFileURL(join(root, 'mail.html')), { baseDir: join(root, 'assets') }).catch((error) => error);
  const { message } = await failure();
  writeFileSync(join(root, 'logo.png'), a);
  expect(await failure()).toMatchObject({ code: 'OUTSIDE_BASE_DIR', message });
  expect(message).toContain(`${root} is outside baseDir`);
});

test.each([
  ['photo.png', Buffer.from('ffd8ffe000', 'hex'), 'photo.jpg', 'image/jpeg'],
  ['logo', a, 'logo.png', 'image/png'],
  ['a"b<c>.v2.gif', Buffer.from('GIF89a..'), 'a_b_c_.v2.gif', 'image/gif'],
  [
    'x.png',
    Buffer.from('\ufeff<?xml version="1.0"?>\n<!-- c -->\n<!DOCTYPE svg [ <!ENTITY a "b"> ]><svg/>'),
    'x.svg',
    'image/svg+xml',
  ],
  ['word.wmz', gzipSync(Buffer.from('d7cdc69a0000', 'hex')), 'word.wmz', 'image/x-wmz'],
])('the bytes of %s give its type and extension', async (name, bytes, filename, contentType) => {
  const { attachments } = await img(encodeURIComponent(name), { baseDir: folder({ [name]: bytes }) });
  expect(attachments).toMatchObject([{ filename, contentType }]);
});

describe('data: URIs', () => {
  const bytes = Buffer.concat([a, Buffer.from('fbefbeff', 'hex')]);
  const base64 = bytes.toString('base64');

  test.each([
    `data:image/png;base64, ${base64.replace(/.{20}/g, '$&\r\n ')}`,
    `data:image/png;base64,${encodeURIComponent(base64)}`,
    `DATA:image/jpeg;charset=x;BASE64,${base64.replaceAll('=', '')}`,
    `data:,${bytes.toString('hex').replace(/../g, '%$&')}`,
  ])('%s', async (uri) => {
    expect((await img(uri)).attachments).toMatchObject([
      { content: bytes, contentType: 'image/png', filename: 'image.png' },
    ]);
  });

  test('an SVG as text', async () => {
    const svg = "<svg width='100%'><style>a{fill:#é}</style></svg>";
    expect(String(await bytesOf(`data:image/svg+xml;utf8,${svg}`))).toBe(svg);
  });

  test('20 MB, in an attribute and in CSS', async () => {
    const big = Buffer.concat([a, Buffer.alloc(15e6, 7)]);
    const uri = `data:image/png;base64,${big.toString('base64')}`;
    const { attachments } = await embed(`<img src="${uri}"><td style="background:url('${uri}')">`, {
      cache: false,
    });
    expect(attachments.map(({ content }) => content.equals(big))).toEqual([true]);
  });

  test.each(['data:image/png', `data:image/png;base64,${base64.slice(0, 40)}…${base64.slice(40)}`])(
    '%s is an error',
    async (uri) => {
      await expect(img(uri)).rejects.toMatchObject({ code: 'INVALID_URL' });
    },
  );
});

test.each([
  ['gone.png', 'FILE_NOT_FOUND', /no such file/],
  ['empty.png', 'WRONG_TYPE', /empty/],
  ['dir', 'WRONG_TYPE', /folder/],
  ['fifo.png', 'WRONG_TYPE', /FIFO/],
  ['lfs.png', 'WRONG_TYPE', /git lfs pull/],
  ['loop.png', 'FILE_UNREADABLE', /symbolic links/],
  ['a%00.png', 'FILE_NOT_FOUND', /no such file/],
  ['C:\\Users\\x\\a.png', 'UNSUPPORTED_URL', /Windows drive/],
  ['file:///C:/Users/x/a.png', 'UNSUPPORTED_URL', /Windows drive/],
  ['blob:https://example.com/1', 'UNSUPPORTED_URL', /browser tab/],
  ['s3://bucket/a.png', 'UNSUPPORTED_URL', /"load"/],
])('%s names its cause', async (src, code, cause) => {
  const baseDir = folder({
    'empty.png': '',
    'dir/x': '',
    'lfs.png': 'version https://git-lfs.github.com/spec/v1\n',
  });
  execFileSync('mkfifo', [join(baseDir, 'fifo.png')]);
  symlinkSync('loop.png', join(baseDir, 'loop.png'));
  await expect(img(src, { baseDir })).rejects.toMatchObject({
    code,
    message: expect.stringMatching(cause),
    line: 1,
    column: 11,
  });
});

describe('guards', () => {
  function site() {
    const root = folder({
      'secret.png': b,
      'site-other/secret.png': b,
      'site/a.png': a,
      'site/.env': 'KEY={"a":1}',
      'site/env.css': 'KEY=1',
    });
    symlinkSync('../secret.png', join(root, 'site/link.png'));
    symlinkSync('..', join(root, 'site/up'));
    symlinkSync('.env', join(root, 'site/link.css'));
    return { root, baseDir: join(root, 'site') };
  }

  test.each([
    '../secret.png',
    '%2e%2e/secret.png',
    '..%2fsecret.png',
    '..\\secret.png',
    '/../secret.png',
    'ROOT/secret.png',
    'file://ROOT/secret.png',
    '../site-other/secret.png',
    'link.png',
    'LINK.png',
    'up/secret.png',
    'UP/SECRET.png',
    '\\\\server\\share\\a.png',
    'file://server/share/a.png',
    'https://cdn.example.com/..%2fsecret.png',
    'https://cdn.example.com/link.png',
  ])('refuses %s, even when another call has cached it', async (written) => {
    const { root, baseDir } = site();
    await sleep(60);
    expect(await bytesOf('secret.png', { baseDir: root })).toEqual(b);
    const refusal = img(written.replace('ROOT', root), {
      baseDir,
      aliases: { 'https://cdn.example.com/': baseDir },
    });
    await expect(refusal).rejects.toMatchObject({
      code: expect.stringMatching(/OUTSIDE_BASE_DIR|FILE_NOT_FOUND/),
    });
  });

  test.each([
    '<img src=".env">',
    '<link rel=stylesheet href=".env">',
    '<link rel=stylesheet href="link.css">',
    '<style>@import "env.css";</style>',
    '<style>@font-face{src:url(.env)}</style>',
  ])('refuses %s', async (html) => {
    await expect(embed(html, { baseDir: site().baseDir })).rejects.toMatchObject({ code: 'WRONG_TYPE' });
  });

  test('reads no file with no baseDir', async () => {
    const url = pathToFileURL(join(site().baseDir, 'a.png'));
    for (const src of ['package.json', url])
      await expect(img(src)).rejects.toMatchObject({ code: 'NO_BASE_DIR' });
  });

  test('follows a symlinked baseDir', async () => {
    const { root, baseDir } = site();
    symlinkSync(baseDir, join(root, 'current'));
    expect(await bytesOf('a.png', { baseDir: join(root, 'current') })).toEqual(a);
  });

  test('refuses a cached file whose folder has become a link out', async () => {
    const root = folder({ 'site/img/a.png': a });
    const baseDir = join(root, 'site');
    await sleep(60);
    await img('img/a.png', { baseDir });
    renameSync(join(baseDir, 'img'), join(root, 'moved'));
    symlinkSync('../moved', join(baseDir, 'img'));
    await expect(img('img/a.png', { baseDir })).rejects.toMatchObject({ code: 'OUTSIDE_BASE_DIR' });
  });
});

describe('the cache', () => {
  test('shares bytes, keeps limits, and never serves a changed file', async () => {
    const baseDir = folder({ 'a.png': a });
    await sleep(60);
    expect(await bytesOf('a.png', { baseDir })).toBe(await bytesOf('a.png', { baseDir }));
    await expect(img('a.png', { baseDir, limits: { resourceBytes: 10 } })).rejects.toMatchObject({
      code: 'RESOURCE_TOO_LARGE',
    });
    for (let n = 0; n < 50; n++) {
      const next = Buffer.concat([a, Buffer.from([n])]);
      writeFileSync(join(baseDir, 'a.png'), next);
      expect(await bytesOf('a.png', { baseDir })).toEqual(next);
    }
  });

  test('keeps to its bound, counting the encoded copies', async () => {
    const cache = createCache({ maxBytes: 100_000 });
    const load = (url) => Buffer.concat([a, Buffer.alloc(10_000, url.host)]);
    await img('db://0', { cache, load });
    expect(cache.bytes).toBeGreaterThan(23_000);
    for (let n = 1; n < 30; n++) await img(`db://${n}`, { cache, load });
    expect(cache.bytes).toBeLessThanOrEqual(100_000);
    cache.clear();
    expect(cache.bytes).toBe(0);
  });
});
