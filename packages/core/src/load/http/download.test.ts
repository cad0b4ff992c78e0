import { inspect } from 'node:util';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { folder, httpServer, png } from '@mailinlay/testing';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createCache, embed } from '../../index.js';

const a = png();

async function site(handler, defaults = {}) {
  const server = await httpServer(handler);
  const base = { privateHosts: [server.host], cache: createCache(), onError: 'throw', ...defaults };
  const get = (path = '/a.png', options = {}) =>
    embed(`<img src="${server.url}${path}">`, { ...base, ...options });
  const allClosed = () =>
    vi.waitFor(() => expect(server.sockets.filter((socket) => !socket.destroyed)).toEqual([]), 3000);
  return { ...server, get, base, allClosed };
}
const embedded = { attachments: [{ content: a, contentType: 'image/png' }], warnings: [] };
const endlessly = (response, chunk) => {
  const write = () => response.destroyed || response.write(chunk, () => setImmediate(write));
  write();
};

test.each([301, 302, 303, 307, 308])('follows %i with a relative Location', async (status) => {
  const { get } = await site((request, response) =>
    request.url === '/x/b.png' ? response.end(a) : response.writeHead(status, { location: '../b.png' }).end(),
  );
  expect(await get('/x/y/a.png')).toMatchObject(embedded);
});

test.each([
  [{ 'content-type': 'application/octet-stream' }, a],
  [{ 'content-encoding': 'gzip' }, gzipSync(a)],
  [{ 'content-encoding': 'br' }, brotliCompressSync(a)],
])('embeds a reply with %j', async (headers, body) => {
  const { get, requests } = await site((_, response) => response.writeHead(200, headers).end(body));
  expect(await get()).toMatchObject(embedded);
  expect(requests[0].headers.accept).toBe('image/png,image/jpeg,image/gif,image/svg+xml;q=0.5,*/*;q=0.1');
});

test.each([
  ['a loop', 'TOO_MANY_REDIRECTS', (response) => response.writeHead(302, { location: '/a.png' }).end()],
  [
    'a redirect to a file',
    'REDIRECT_REFUSED',
    (response) => response.writeHead(302, { location: 'file:///a.png' }).end(),
  ],
  ['404', 'HTTP_STATUS', (response) => response.writeHead(404).end(a)],
  ['500', 'HTTP_STATUS', (response) => response.writeHead(500).end(a)],
  ['204', 'HTTP_STATUS', (response) => response.writeHead(204).end()],
  ['206', 'HTTP_STATUS', (response) => response.writeHead(206).end(a)],
  ['503 for an hour', 'HTTP_STATUS', (response) => response.writeHead(503, { 'retry-after': '3600' }).end()],
  [
    'a login page',
    'WRONG_TYPE',
    (response) => response.writeHead(200, { 'content-type': 'image/png' }).end('<html>'),
  ],
  [
    'bad gzip',
    'DOWNLOAD_FAILED',
    (response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(a).subarray(0, 40)),
  ],
])('%s fails, and by default keeps its URL', async (_, code, reply) => {
  const { get, url } = await site((_, response) => reply(response));
  const email = await get('/a.png', { onError: undefined });
  expect(email).toMatchObject({
    html: `<img src="${url}/a.png">`,
    attachments: [],
    warnings: [{ code, line: 1, column: 11 }],
  });
});

test.each([
  [
    'a body cut short',
    'DOWNLOAD_FAILED',
    (response) => response.writeHead(200, { 'content-length': 999 }).write(a, () => response.destroy()),
  ],
  [
    'an unframed body cut short',
    'DOWNLOAD_FAILED',
    ({ socket }) => socket.end(Buffer.concat([Buffer.from('HTTP/1.0 200 OK\r\n\r\n'), a.subarray(0, 40)])),
  ],
  ['a reset', 'DOWNLOAD_FAILED', ({ socket }) => socket.resetAndDestroy()],
  [
    'an upgrade',
    'DOWNLOAD_FAILED',
    ({ socket }) => socket.write('HTTP/1.1 101 X\r\nUpgrade: x\r\nConnection: upgrade\r\n\r\n'),
  ],
  ['a trickle', 'TIMEOUT', (response) => response.write(a)],
  ['no answer', 'TIMEOUT', () => {}],
  ['an endless error', 'HTTP_STATUS', (response) => endlessly(response.writeHead(404), a)],
  ['an endless body', 'RESOURCE_TOO_LARGE', (response) => endlessly(response, Buffer.alloc(9999))],
  [
    'a declared excess',
    'RESOURCE_TOO_LARGE',
    (response) => response.writeHead(200, { 'content-length': 1e9 }).write(a),
  ],
  [
    'a gzip bomb',
    'RESOURCE_TOO_LARGE',
    (response) => response.writeHead(200, { 'content-encoding': 'gzip' }).write(gzipSync(Buffer.alloc(1e7))),
  ],
])('%s fails and leaves no socket', async (_, code, reply) => {
  const limits = { resourceBytes: 50_000, timeoutMs: code === 'TIMEOUT' ? 300 : 20_000 };
  const { get, allClosed } = await site((_, response) => reply(response), { limits });
  await expect(get()).rejects.toMatchObject({ code });
  await allClosed();
});

test.each([
  ['429', (response) => response.writeHead(429, { 'retry-after': '0' }).end()],
  ['503', (response) => response.writeHead(503).end()],
  ['a dropped connection', (response) => response.destroy()],
])('retries %s once', async (_, fail) => {
  const { get, requests } = await site((request, response) =>
    requests.length === 2 && request.url === '/a.png' ? response.end(a) : fail(response),
  );
  expect(await get()).toMatchObject(embedded);
  await expect(get('/always.png')).rejects.toThrow();
  expect(requests).toHaveLength(4);
});

describe('caching', () => {
  function later(seconds) {
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + seconds * 1000 });
    onTestFinished(() => vi.useRealTimers());
  }

  test.each([
    [{ 'cache-control': 'no-store' }, 0, 2],
    [{ 'cache-control': 'max-age=600' }, 500, 1],
    [{ 'cache-control': 'max-age=600' }, 700, 2],
    [{ 'cache-control': 'No-Store' }, 0, 2],
    [{ 'cache-control': 'MAX-AGE=600' }, 500, 1],
    [{ 'cache-control': 'private, max-age=600' }, 500, 1],
    [{ 'cache-control': 'max-age=600, must-revalidate' }, 500, 1],
    [{ 'cache-control': 'must-revalidate' }, 0, 2],
    [{ 'cache-control': 'max-age=0, max-age=600' }, 0, 2],
    [{ 'cache-control': 'max-age=600', age: '550' }, 60, 2],
    [{ 'cache-control': 'max-age=600', vary: 'Accept, *' }, 0, 2],
    [{ 'cache-control': 'immutable', expires: '0' }, 0, 2],
    [{ pragma: 'no-cache' }, 0, 2],
    [{ vary: '*' }, 0, 2],
    [{ age: '100' }, 0, 2],
    [{}, 50, 1],
    [{}, 70, 2],
    [{ 'last-modified': 'Mon, 01 Jan 2001 00:00:00 GMT' }, 70, 2],
  ])('%j, %i s later, makes %i requests', async (headers, seconds, count) => {
    const { get, requests } = await site((_, response) => response.writeHead(200, headers).end(a));
    await get();
    later(seconds);
    expect(await get()).toMatchObject(embedded);
    expect(requests).toHaveLength(count);
  });

  test('revalidates with the ETag', async () => {
    const { get, requests } = await site((request, response) =>
      request.headers['if-none-match'] === '"1"'
        ? response.writeHead(304).end()
        : response.writeHead(200, { etag: '"1"' }).end(a),
    );
    for (let n = 0; n < 3; n++) expect(await get()).toMatchObject(embedded);
    expect(requests.map(({ headers }) => headers['if-none-match'])).toEqual([undefined, '"1"', '"1"']);
  });

  test('a 304 renews the lifetime, and its no-store ends it', async () => {
    const replies = [
      [200, { etag: '"1"', 'cache-control': 'max-age=600', age: '600' }],
      [304, {}],
      [304, { 'cache-control': 'no-store' }],
      [200, {}],
    ];
    const { get, requests } = await site((_, response) => response.writeHead(...replies.shift()).end(a));
    for (const seconds of [0, 0, 500, 200, 0]) {
      later(seconds);
      expect(await get()).toMatchObject(embedded);
    }
    expect(requests.map(({ headers }) => headers['if-none-match'])).toEqual([
      undefined,
      '"1"',
      '"1"',
      undefined,
    ]);
  });

  test.each([
    [302, {}, 0],
    [303, { 'cache-control': 'public' }, 0],
    [307, { 'last-modified': 'Mon, 01 Jan 2001 00:00:00 GMT' }, 0],
    [301, {}, 2],
    [302, { 'cache-control': 'max-age=600' }, 2],
  ])('a %i with %j to a URL that works once serves every message', async (status, headers, refusals) => {
    const unused = new Set();
    const { get, requests } = await site((request, response) => {
      const location = `/signed?${requests.length}`;
      if (request.url !== '/a.png')
        response.writeHead(unused.delete(request.url) ? 200 : 403, { 'cache-control': 'no-store' }).end(a);
      else if (unused.add(location)) response.writeHead(status, { ...headers, location }).end();
    });
    for (let n = 0; n < 3; n++) expect(await get()).toMatchObject(embedded);
    expect(requests).toHaveLength(6 + refusals);
  });

  test.each([
    [429, () => '600'],
    [503, () => new Date(Date.now() + 600_000).toUTCString()],
  ])('a %i with Retry-After is named, and remembered until then', async (status, retryAfter) => {
    const { get, requests } = await site((request, response) =>
      response.writeHead(request.url === '/ok.png' ? 200 : status, { 'retry-after': retryAfter() }).end(a),
    );
    const message = expect.stringMatching(`status ${status} .* for \\d+ s \\(Retry-After\\). Try later`);
    const refused = (path) => expect(get(path)).rejects.toMatchObject({ code: 'HTTP_STATUS', message });
    for (let n = 0; n < 5; n++) await refused('/a.png');
    expect(await get('/ok.png')).toMatchObject(embedded);
    for (let n = 0; n < 5; n++) await refused(`/chart?reader=${n}`);
    expect(await get('/ok.png')).toMatchObject(embedded);
    expect(requests.map(({ url }) => url)).toEqual(['/a.png', '/ok.png', '/chart?reader=0']);
    later(700);
    await expect(get()).rejects.toThrow();
    expect(requests).toHaveLength(4);
  });

  test('200 sends share one download, and the first may abort', async () => {
    const first = new AbortController();
    const { get, requests } = await site((_, response) => {
      first.abort();
      setTimeout(() => response.end(a), 50);
    });
    const results = await Promise.allSettled(
      Array.from({ length: 200 }, (_, n) => get('/a.png', n ? {} : { signal: first.signal })),
    );
    expect(results[0].reason.code).toBe('ABORTED');
    expect(results.filter(({ value }) => value?.attachments.length === 1)).toHaveLength(199);
    expect(requests).toHaveLength(1);
  });

  test('a URL that timed out is not asked again for a while, and its host may recover', async () => {
    const { get, requests } = await site(
      (request, response) => request.url === '/ok.png' && response.end(a),
      { limits: { timeoutMs: 2000 } },
    );
    for (let n = 0; n < 5; n++) await expect(get()).rejects.toMatchObject({ code: 'TIMEOUT' });
    expect(requests).toHaveLength(1);
    await vi.waitFor(() => get('/ok.png'), 10_000);
  });

  test('a dead host behind a redirect is remembered too', async () => {
    const dead = await site(() => {});
    const { get, host } = await site((_, response) =>
      setTimeout(() => response.writeHead(302, { location: dead.url }).end(), 20),
    );
    const options = { privateHosts: [host, dead.host], limits: { timeoutMs: 1500 } };
    for (let n = 0; n < 3; n++)
      await expect(get('/a.png', options)).rejects.toMatchObject({ code: 'TIMEOUT' });
    expect(dead.requests).toHaveLength(1);
  });

  test('a slow redirect is not held against its target', async () => {
    const { get } = await site(
      (request, response) => {
        if (request.url === '/slow')
          setTimeout(() => response.writeHead(302, { location: '/a.png' }).end(), 1300);
        else setTimeout(() => response.end(a), 900);
      },
      { limits: { timeoutMs: 2000 } },
    );
    await expect(get('/slow')).rejects.toMatchObject({ code: 'TIMEOUT' });
    expect(await get()).toMatchObject(embedded);
  });

  test('one message waits for a silent host once', async () => {
    const { url, base, requests } = await site(() => {});
    const html = Array.from({ length: 50 }, (_, n) => `<img src="${url}/${n}.png">`).join('');
    const { warnings } = await embed(html, {
      ...base,
      cache: false,
      onError: 'keep',
      limits: { timeoutMs: 300 },
    });
    expect(warnings).toHaveLength(50);
    expect(requests.length).toBeLessThanOrEqual(10);
  });
});

test('downloads several at a time, on at most ten reused connections a host', async () => {
  const waiting = [];
  const { get, sockets } = await site((_, response) => {
    if (waiting.push(response) === 10) for (const each of waiting.splice(0)) each.end(a);
  });
  await Promise.all(Array.from({ length: 40 }, (_, n) => get(`/${n}.png`)));
  expect(sockets).toHaveLength(10);
});

test('a local failure stops the downloads', async () => {
  const { url, base, allClosed } = await site(() => {});
  const html = `<img src="${url}/a.png"><img src="gone.png">`;
  await expect(embed(html, { ...base, baseDir: folder(), limits: { timeoutMs: 1e9 } })).rejects.toMatchObject(
    { code: 'FILE_NOT_FOUND' },
  );
  await allClosed();
});

describe('guards', () => {
  test.each(['127.0.0.1', 'localhost', 'LOCALHOST.', '2130706433', '0x7f.1', '[::ffff:127.0.0.1]', '[::1]'])(
    'refuses %s before any request',
    async (host) => {
      const { port, sockets } = await site((_, response) => response.end(a));
      const { warnings } = await embed(`<img src="http://${host}:${port}/a.png">`, {
        privateHosts: ['127.0.0.1:1'],
      });
      expect(warnings).toMatchObject([{ code: 'PRIVATE_ADDRESS' }]);
      expect(sockets).toEqual([]);
    },
  );

  test('judges every redirect and every cache hit anew', async () => {
    const inner = await site((_, response) => response.end(a));
    const { get, host, url } = await site((_, response) =>
      response.writeHead(301, { location: `${inner.url}/a.png` }).end(),
    );
    const privateHosts = [host, inner.host];
    await expect(get()).rejects.toMatchObject({ code: 'PRIVATE_ADDRESS' });
    expect(inner.sockets).toEqual([]);
    expect(await get('/a.png', { privateHosts })).toMatchObject(embedded);
    for (const [options, code] of [
      [{}, 'PRIVATE_ADDRESS'],
      [{ privateHosts: [] }, 'PRIVATE_ADDRESS'],
      [{ privateHosts, remote: ({ origin }) => origin === url }, 'REDIRECT_REFUSED'],
      [{ privateHosts, limits: { redirects: 0 } }, 'TOO_MANY_REDIRECTS'],
      [{ privateHosts, limits: { resourceBytes: 9 } }, 'RESOURCE_TOO_LARGE'],
    ]) {
      await expect(get('/a.png', options)).rejects.toMatchObject({ code });
    }
    expect((await get('/a.png', { privateHosts, remote: false })).attachments).toEqual([]);
  });

  test('keeps credentials and queries out of parts, warnings and errors', async () => {
    const { host, base, requests } = await site((request, response) =>
      response.writeHead(request.url.startsWith('/ok') ? 200 : 404).end(a),
    );
    const html = ['ok', 'gone']
      .map((name) => `<img src="http://user:se@cret1@${host}/${name}.png?token=secret2">`)
      .join('');
    const { attachments, warnings } = await embed(html, { ...base, onError: 'keep' });
    const load = (url) => Promise.reject(new Error(`no ${url}`));
    const errors = await Promise.all(
      [base, { ...base, load }].map((options) => embed(html, options).catch((error) => error)),
    );
    expect(errors.map(({ code }) => code)).toEqual(['HTTP_STATUS', 'LOAD_FAILED']);
    expect(inspect([attachments, warnings, errors], { depth: 9 })).not.toMatch(/cret/);
    expect(attachments[0].contentLocation).toBe(`http://${host}/ok.png`);
    expect(requests[0].headers.authorization).toBe(`Basic ${btoa('user:se@cret1')}`);
  });
});

describe('a base URL', () => {
  test('serves what is not a file, and makes what stays absolute', async () => {
    const { url, base, requests } = await site((request, response) =>
      response.writeHead(request.url === '/x/b.png' ? 200 : 404).end(a),
    );
    const html =
      '<img src="a.png"><img src="b.png"><img src="c.png?a=1&amp;b"><p style="background:url(/d(1).png)">';
    const email = await embed(html, {
      ...base,
      onError: undefined,
      baseUrl: `${url}/x/`,
      baseDir: folder({ 'a.png': a }),
    });
    expect(email.html.replace(/cid:\w+@inline/g, 'cid')).toBe(
      `<img src="cid"><img src="cid"><img src="${url}/x/c.png?a=1&amp;b"><p style="background:url(${url}/d%281%29.png)">`,
    );
    expect(requests.map((request) => request.url).sort()).toEqual([
      '/d(1).png',
      '/x/b.png',
      '/x/c.png?a=1&b',
    ]);
  });

  test('comes from <base href>, or from a page after its redirects', async () => {
    const { url, base } = await site((request, response) => {
      if (request.url === '/') response.writeHead(302, { location: '/x/' }).end();
      else if (request.url === '/x/')
        response
          .setHeader('content-type', 'text/html; charset=koi8-r')
          .end(Buffer.from('\xc4\xc1<img src=a.png>', 'latin1'));
      else response.writeHead(request.url === '/x/a.png' ? 200 : 404).end(a);
    });
    expect(await embed(`<base href="${url}/x/"><img src="a.png">`, base)).toMatchObject(embedded);
    expect(await embed(new URL(url), base)).toMatchObject({ ...embedded, text: 'да' });
    await expect(embed(new URL(url))).rejects.toMatchObject({ code: 'PRIVATE_ADDRESS' });
  });
});

describe.each([
  ['sockets', undefined],
  ['fetch', fetch],
])('through %s', (_, fetch) => {
  const raw = (head, body) =>
    site(({ socket }) => socket.end(Buffer.concat([Buffer.from(`${head}\r\n\r\n`), body])), { fetch });

  test.each([
    ['HTTP/1.0 200 OK', a],
    ['HTTP/1.0 200 OK\r\nConnection: keep-alive', a],
    ['HTTP/1.1 200 OK\r\nConnection: Close', a],
    ['HTTP/1.0 200 OK\r\nContent-Encoding: gzip', gzipSync(a, { level: 0 })],
  ])('%j is embedded when whole, and reported each time when cut short', async (head, body) => {
    expect(await (await raw(head, body)).get()).toMatchObject(embedded);
    const { get, requests } = await raw(head, body.subarray(0, -30));
    for (let n = 0; n < 2; n++) await expect(get()).rejects.toMatchObject({ code: 'DOWNLOAD_FAILED' });
    expect(requests).toHaveLength(2);
  });

  test('a server that negotiates may send any type, and is offered neither WebP nor AVIF', async () => {
    const { get, requests } = await site(
      ({ headers }, response) => response.writeHead(headers.accept.includes('*/*') ? 200 : 406).end(a),
      { fetch },
    );
    expect(await get()).toMatchObject(embedded);
    expect(requests[0].headers.accept).not.toMatch(/webp|avif/);
  });
});
