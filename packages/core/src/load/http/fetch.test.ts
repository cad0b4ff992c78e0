import dns from 'node:dns';
import { Readable } from 'node:stream';
import { inspect } from 'node:util';
import { gzipSync } from 'node:zlib';
import { httpServer, png } from '@mailinlay/testing';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { createCache, embed } from '../../index.js';

const a = png();
const embedded = { attachments: [{ content: a }], warnings: [] };
const NAMES = { 'inside.test': [{ address: '127.0.0.1', family: 4 }] };
const get = (url, options) => embed(`<img src="${url}">`, { cache: false, onError: 'throw', ...options });
const redirect = (location) => new Response(null, { status: 302, headers: { location } });

// No test here asks a real resolver.
beforeEach(() => {
  const lookup = vi.spyOn(dns, 'lookup').mockImplementation((name, options, answer = options) => {
    if (name === '127.0.0.1') answer(null, name, 4);
    else if (name !== 'silent.test') answer(NAMES[name] ? null : new Error('ENOTFOUND'), NAMES[name]);
  });
  return () => lookup.mockRestore();
});

test('sends a login, follows a redirect and revalidates, through the real fetch', async () => {
  const { url, host, requests } = await httpServer((request, response) => {
    if (request.url === '/a.png') response.writeHead(302, { location: '/b.png' }).end();
    else if (request.headers['if-none-match']) response.writeHead(304).end();
    else response.writeHead(200, { etag: '"1"', 'content-encoding': 'gzip' }).end(gzipSync(a));
  });
  const options = {
    privateHosts: [host],
    cache: createCache(),
    fetch: (url, init) => fetch(url, { ...init, headers: { ...init.headers, authorization: 'me' } }),
  };
  for (let n = 0; n < 2; n++) expect(await get(`${url}/a.png`, options)).toMatchObject(embedded);
  expect(requests.map(({ headers }) => headers.authorization)).toEqual(Array(4).fill('me'));
  expect(requests[3].headers['if-none-match']).toBe('"1"');
});

test('retries a dropped connection, and turns the login of a URL into a header', async () => {
  const { host, requests } = await httpServer((_, response) =>
    requests.length === 1 ? response.destroy() : response.end(a),
  );
  expect(await get(`http://jo:p%40ss@${host}/a.png`, { fetch, privateHosts: [host] })).toMatchObject(
    embedded,
  );
  expect(requests[1].headers.authorization).toBe(`Basic ${btoa('jo:p@ss')}`);
});

test('what one function got serves neither another nor a call with none, at once or later', async () => {
  const { url, host, requests } = await httpServer(({ headers }, response) =>
    response.writeHead(200, { 'cache-control': 'max-age=600' }).end(png(Number(headers.authorization ?? 0))),
  );
  const as = (authorization) => (url, init) => fetch(url, { ...init, headers: { authorization } });
  const [cache, callers] = [createCache(), [undefined, as('1'), as('2')]];
  for (let n = 0; n < 2; n++) {
    const emails = await Promise.all(
      callers.map((fetch) => get(url, { fetch, cache, privateHosts: [host] })),
    );
    expect(emails.map(({ attachments }) => attachments[0].content)).toEqual([png(0), png(1), png(2)]);
  }
  expect(requests).toHaveLength(3);
});

test.each([
  [{ vary: 'Accept-Encoding, Origin' }, 1],
  [{ vary: 'Accept, Authorization' }, 2],
  [{ 'cache-control': 'Private, max-age=600' }, 2],
])('a reply with %j is asked for %i times', async (headers, count) => {
  const options = { cache: createCache(), fetch: vi.fn(() => new Response(a, { headers })) };
  for (let n = 0; n < 2; n++) await get('https://cdn.test/a.png', options);
  expect(options.fetch).toHaveBeenCalledTimes(count);
});

test('reads the Node stream that node-fetch gives, and a page', async () => {
  const fetch = (url) =>
    url.endsWith('.png')
      ? { status: 200, headers: new Headers(), body: Readable.from([a]) }
      : new Response('<img src="a.png">');
  expect(await embed(new URL('https://cdn.test/'), { fetch })).toMatchObject(embedded);
});

describe('guards', () => {
  test.each([
    '127.0.0.1',
    '0x7f.1',
    '[::1]',
    'a.localhost',
    'wiki',
    'db.internal.',
    'nas.local',
    'inside.test',
  ])('never asks for %s, even after a redirect, unless it is trusted', async (host) => {
    const target = new URL(`http://${host}/a.png`);
    const fetch = vi.fn((url) => (url === target.href ? new Response(a) : redirect(target.href)));
    for (const url of [`http://${host}/a.png`, 'https://cdn.test/a.png'])
      await expect(get(url, { fetch })).rejects.toMatchObject({ code: 'PRIVATE_ADDRESS' });
    expect(fetch.mock.calls.map(([url]) => url)).toEqual(['https://cdn.test/a.png']);
    expect(await get(target, { fetch, privateHosts: [host] })).toMatchObject(embedded);
  });

  test('a resolver that never answers does not stop a download', async () => {
    expect(await get('https://silent.test/a.png', { fetch: () => new Response(a) })).toMatchObject(embedded);
  });

  test('refuses what a function got by following a redirect itself', async () => {
    const inner = await httpServer((_, response) => response.end(a));
    const { url, host } = await httpServer((_, response) =>
      response.writeHead(302, { location: inner.url }).end(),
    );
    await expect(get(url, { fetch: (url) => fetch(url), privateHosts: [host] })).rejects.toMatchObject({
      code: 'REDIRECT_REFUSED',
      message: expect.stringContaining('second argument'),
    });
  });

  test.each([
    ['RESOURCE_TOO_LARGE', (stream) => stream.enqueue(a), 20_000],
    ['TIMEOUT', () => {}, 500],
  ])('%s cancels the body of a function that ignores the signal', async (code, pull, timeoutMs) => {
    const cancel = vi.fn();
    const fetch = () => new Response(new ReadableStream({ pull, cancel }));
    const limits = { resourceBytes: 5000, timeoutMs };
    await expect(get('https://cdn.test/a.png', { fetch, limits })).rejects.toMatchObject({ code });
    expect(cancel).toHaveBeenCalledOnce();
  });

  test('calls that never settle do not block their host', async () => {
    const hanging = { fetch: () => new Promise(() => {}), limits: { timeoutMs: 200 } };
    const calls = Array.from({ length: 12 }, () =>
      get('https://cdn.test/a.png', hanging).catch(({ code }) => code),
    );
    expect(await Promise.all(calls)).toEqual(Array(12).fill('TIMEOUT'));
    expect(await get('https://cdn.test/a.png', { fetch: () => new Response(a) })).toMatchObject(embedded);
  });

  test('keeps to "remote" and to the limit on redirects', async () => {
    const fetch = vi.fn(() => redirect('https://other.test/'));
    const url = 'https://cdn.test/a.png';
    expect((await get(url, { fetch, remote: false })).attachments).toEqual([]);
    expect(fetch).not.toHaveBeenCalled();
    await expect(get(url, { fetch })).rejects.toMatchObject({ code: 'TOO_MANY_REDIRECTS' });
    const remote = ({ host }) => host === 'cdn.test';
    await expect(get(url, { fetch, remote })).rejects.toMatchObject({ code: 'REDIRECT_REFUSED' });
  });
});

test.each([
  [() => undefined, /gave no Response/],
  [
    (url) => Promise.reject(new TypeError('fetch failed', { cause: new Error(`no route to ${url}`) })),
    /no route/,
  ],
])('names a fault of the function, without the query', async (fetch, cause) => {
  const error = await get('https://cdn.test/a.png?token=secret', { fetch }).catch((error) => error);
  expect(error).toMatchObject({ code: 'DOWNLOAD_FAILED', message: expect.stringMatching(cause) });
  expect(inspect(error)).not.toContain('secret');
});

test("on Workers, each call uses the platform's fetch for itself", async () => {
  onTestFinished(() => vi.unstubAllGlobals());
  const fetch = vi.fn(() => new Response(a, { headers: { 'cache-control': 'no-store' } }));
  vi.stubGlobal('navigator', { userAgent: 'Cloudflare-Workers' }).stubGlobal('fetch', fetch).resetModules();
  const { embed } = await import('../../index.js');
  const html = '<img src="https://cdn.test/a.png"><img src="http://127.0.0.1/a.png">';
  for (const email of await Promise.all([embed(html), embed(html)]))
    expect(email).toMatchObject({ ...embedded, warnings: [{ code: 'PRIVATE_ADDRESS' }] });
  expect(fetch).toHaveBeenCalledTimes(2);
  expect(dns.lookup).not.toHaveBeenCalled();
});
