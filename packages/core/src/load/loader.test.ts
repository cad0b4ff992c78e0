import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { folder, httpServer, png } from '@mailinlay/testing';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { checkOptions } from '../embed/settings.js';
import { createCache } from './cache.js';
import { Loader } from './loader.js';
import { applyTransform, recallTransform } from './transform.js';

const a = png();
const CDN = 'https://cdn.test/';
const { signal } = new AbortController();

/** The loader of one message. */
function message(options) {
  const settings = checkOptions({
    cache: false,
    remote: ({ hostname }) => hostname === '127.0.0.1',
    ...options,
  });
  const base = { folders: settings.baseDirs, roots: settings.baseDirs, url: settings.baseUrl };
  const loader = new Loader(settings, signal);
  return {
    settings,
    load: (url, reach = 'unless-hosted') => loader.load(url, 'image', reach, base),
    address: (url) => loader.hostedAddress(url, base)?.href,
    recall: (url) => loader.recall(url, base),
  };
}

describe('unless hosted', () => {
  test.each([undefined, () => undefined])('leaves hosted URLs uncounted, with load: %s', async (hook) => {
    const remote = vi.fn(() => false);
    const baseDir = folder({ 'a.png': a });
    const { load } = message({ baseDir, remote, load: hook, limits: { resources: 1 } });
    for (const url of [`${CDN}1.png`, `${CDN}2.png`])
      expect(await load(url)).toEqual({ status: 'left', remote: new URL(url) });
    expect(load('a.png').status).toBe('loaded');
    expect(remote).not.toHaveBeenCalled();
  });

  test('loads what readers could not fetch', async () => {
    const { url, host } = await httpServer((_, response) => response.end(a));
    const files = folder({ 'a.png': a });
    const { load } = message({
      baseDir: files,
      baseUrl: CDN,
      aliases: { [`${CDN}x/`]: files },
      privateHosts: [host],
    });
    for (const each of ['a.png', `${CDN}x/a.png`, `data:image/png;base64,${a.toString('base64')}`, url])
      expect(await load(each)).toMatchObject({ asset: { content: a } });
    expect(await load('gone.png')).toEqual({ status: 'left', remote: new URL('gone.png', CDN) });
    expect(await load(`${CDN}a.png?token=1`)).toMatchObject({ status: 'left' });
  });

  test("downloads any URL with the caller's fetch", async () => {
    const { load } = message({ fetch: () => new Response(a), remote: true, privateHosts: ['cdn.test'] });
    expect(await load(`${CDN}a.png`)).toMatchObject({ asset: { content: a } });
  });

  test('asks load once for a URL, and counts what it supplies', async () => {
    const hook = vi.fn(() => a);
    const { load, address } = message({ load: hook, limits: { resources: 1 } });
    for (const reach of ['unless-hosted', 'anywhere'])
      expect(await load(`${CDN}a.png`, reach)).toMatchObject({ status: 'loaded' });
    expect(hook).toHaveBeenCalledOnce();
    expect(address(`${CDN}a.png`)).toBeUndefined();
    expect(await load(`${CDN}b.png`)).toMatchObject({ error: { code: 'TOO_MANY_RESOURCES' } });
  });
});

test.each([
  ['//cdn.test/a.png?v=2', {}, `${CDN}a.png?v=2`],
  [`${CDN}a.png?token=1`, {}, undefined],
  [`${CDN}a.png`, { fetch }, undefined],
  [`${CDN}a.png`, { aliases: { [CDN]: '/site' } }, `${CDN}a.png`],
  ['a.png', { baseDir: '/site' }, undefined],
  ['i/a.png', { baseDir: '/site', baseUrl: `${CDN}x/` }, `${CDN}x/i/a.png`],
  ['a.png', { baseDir: '/site', baseUrl: 'http://localhost/' }, undefined],
  ['/site/a.png', { baseDir: '/site', baseUrl: CDN }, undefined],
  ['/uploads/a.png', { aliases: { '/uploads/': '/site' }, baseUrl: CDN }, `${CDN}uploads/a.png`],
  ['@assets/a.png', { aliases: { '@assets/': '/site' }, baseUrl: CDN }, undefined],
  ['data:image/png;base64,AAAA', { baseUrl: CDN }, undefined],
])('the hosted address of %s with %o is %s', (url, options, expected) =>
  expect(message(options).address(url)).toBe(expected),
);

describe('the cache knows the weight of an image whose bytes it does not hold', () => {
  const heavy = (seed) => Buffer.concat([png(seed), Buffer.alloc(30_000)]);
  const { length: size } = heavy(0);

  test('for downloads that push each other out, under the same guards', async () => {
    const { url, host } = await httpServer(({ url: path }, response) => {
      if (path === '/moved') response.writeHead(301, { location: '/0' }).end();
      else
        response
          .setHeader('cache-control', path === '/3' ? 'no-store' : 'max-age=600')
          .end(heavy(Number(path[1])));
    });
    const options = { cache: createCache({ maxBytes: 100_000 }), privateHosts: [host] };
    const urls = ['moved', 1, 2, 3].map((path) => `${url}/${path}`);
    const sizes = [];
    for (const each of urls) sizes.push((await message(options).load(each)).asset.size);
    expect(urls.map((each) => message(options).recall(each)?.size)).toEqual([
      ...sizes.slice(0, 3),
      undefined,
    ]);
    expect(options.cache.bytes).toBeLessThanOrEqual(100_000);
    for (const stricter of [
      { privateHosts: [] },
      { remote: false },
      { limits: { redirects: 0 } },
      { limits: { resourceBytes: 9 } },
    ])
      expect(message({ ...options, ...stricter }).recall(urls[0])).toBeUndefined();
  });

  test('for a file until it changes, and for its conversion', async () => {
    const baseDir = folder({ 'a.png': heavy(0) });
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 5000 });
    onTestFinished(() => vi.useRealTimers());
    const transform = vi.fn(() => Buffer.concat([heavy(0), Buffer.alloc(5)]));
    const options = {
      baseDir,
      transform,
      cache: createCache({ maxBytes: 20_000 }),
      limits: { timeoutMs: 123 },
    };
    const shown = { displayWidth: 600, keepSize: false };
    const first = message(options);
    await applyTransform(first.load('a.png').asset, shown, first.settings, signal);
    expect(transform.mock.calls[0][1].timeoutMs).toBe(123);

    const { recall, settings } = message(options);
    expect(recall('a.png').size).toBe(size);
    expect(recallTransform(recall('a.png'), shown, settings).asset.size).toBe(size + 5);
    writeFileSync(join(baseDir, 'a.png'), a);
    expect(recall('a.png')).toBeUndefined();
  });
});
