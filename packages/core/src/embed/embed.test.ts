import { cidOf, folder, png } from '@mailinlay/testing';
import { describe, expect, test, vi } from 'vitest';
import { createCache, embed, MailinlayError } from '../index.js';

const a = png();
const b = png(0x1010e0);
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe('failures', () => {
  const html =
    '<p>\n  <img src="gone.png" alt="x"><td background="gone.png" style="color:red;background:url(gone.png) red"><link rel=stylesheet href=gone.css>';

  test('a local one throws, and says where', async () => {
    const error = await embed('<p>\n  <img src="one.png"><img src="two.png">', { baseDir: folder() }).catch(
      (error) => error,
    );
    expect(error).toBeInstanceOf(MailinlayError);
    expect(error).toMatchObject({ code: 'FILE_NOT_FOUND', url: 'one.png', line: 2, column: 13 });
  });

  test('keep leaves the reference, and warns once for each', async () => {
    const email = await embed(html, { baseDir: folder(), onError: 'keep' });
    expect(email.html).toBe(html);
    expect(email.warnings.map(({ url }) => url)).toEqual(['gone.png', 'gone.css']);
  });

  test('remove takes it out', async () => {
    const email = await embed(html, { baseDir: folder(), onError: 'remove' });
    expect(email.html).toBe('<p>\n  <td style="color:red;background:none red">');
  });

  test('a malformed web address is a remote fault', async () => {
    expect(codes(await embed('<img src="https://exa mple.com/a.png">', { remote: false }))).toEqual([
      'INVALID_URL',
    ]);
  });

  test('an abort throws under any policy, even when load ignores it', async () => {
    const load = () => new Promise(() => {});
    for (const signal of [AbortSignal.abort(), AbortSignal.timeout(10)]) {
      await expect(embed('<img src="db:1">', { load, signal, onError: 'keep' })).rejects.toMatchObject({
        code: 'ABORTED',
      });
    }
  });
});

test.each([
  { limits: { resources: Number.NaN } },
  { limits: { timeoutMs: -1 } },
  { limits: { timeout: 1 } },
  { mode: 'fast' },
  { onError: 'ignore' },
  { baseDir: 1 },
  { baseDir: '' },
  { baseUrl: 'images/' },
  { aliases: [] },
  { privateHosts: 'localhost' },
  { privateHosts: ['http://localhost'] },
  { exclude: 'img[' },
  { remote: 'no' },
  { remote: async () => false },
  { cache: {} },
  { text: 1 },
  { load: 'x' },
])('refuses the options %o', async (options) => {
  const html = '<img src="http://127.0.0.1:1/a.png">';
  await expect(embed(html, { onError: 'keep', ...options })).rejects.toMatchObject({
    code: 'INVALID_OPTION',
  });
});

describe('limits', () => {
  const baseDir = () => folder({ 'a.png': a, 'b.png': b });
  const html = '<img src="a.png"><img src="a.png?v=2"><img src="b.png">';

  test.each([
    [{ resources: 1 }, 'TOO_MANY_RESOURCES'],
    [{ totalBytes: a.length }, 'TOTAL_TOO_LARGE'],
  ])('%j stops at the one too many', async (limits, code) => {
    await expect(embed(html, { baseDir: baseDir(), limits })).rejects.toMatchObject({ code, url: 'b.png' });
    const email = await embed(html, { baseDir: baseDir(), limits, onError: 'keep' });
    expect([email.attachments.length, ...codes(email)]).toEqual([1, code]);
  });

  test('elements', async () => {
    await expect(embed(html, { limits: { elements: 2 }, onError: 'keep' })).rejects.toMatchObject({
      code: 'TOO_MANY_ELEMENTS',
    });
  });

  test('load has the time limit too', async () => {
    const email = await embed('<img src="https://example.com/a.png">', {
      remote: false,
      load: () => new Promise(() => {}),
      limits: { timeoutMs: 10 },
    });
    expect(codes(email)).toEqual(['TIMEOUT']);
  });
});

test('load is asked once for each absolute URL, and its bytes are copied and checked', async () => {
  const reused = Buffer.from(a);
  const load = vi.fn(({ protocol }) => ({ 's3:': reused, 'bad:': Buffer.from('secret') })[protocol]);
  const html =
    '<img src="s3://b/logo"><img src="s3://b/logo"><img src="//example.com/x.png"><img src="bad:1">';
  const email = await embed(html, { load, remote: false, onError: 'keep' });
  reused.fill(0);
  expect(load.mock.calls.map(([url]) => url.href)).toEqual([
    's3://b/logo',
    'https://example.com/x.png',
    'bad:1',
  ]);
  expect(email.attachments).toMatchObject([{ filename: 'logo.png', content: a }]);
  expect(codes(email)).toEqual(['WRONG_TYPE']);
});

describe('transform', () => {
  test('runs once for equal bytes across messages, and names the part', async () => {
    const transform = vi.fn(() => b);
    const options = { baseDir: folder({ 'a.png': a, 'copy.png': a }), transform, cache: createCache() };
    const html = '<img src="a.png" width="100"><img src="copy.png" style="width:100%;max-width:300px">';
    const emails = [
      ...(await Promise.all([embed(html, options), embed(html, options)])),
      await embed(html, options),
    ];
    expect(transform.mock.calls.map(([image]) => image)).toEqual([
      { content: a, contentType: 'image/png', displayWidth: 300, keepSize: false },
    ]);
    for (const { attachments } of emails) expect(attachments).toMatchObject([{ cid: cidOf(b), content: b }]);
  });

  test.each([() => Promise.reject(new Error('no')), () => Buffer.from('text'), () => 'text'])(
    'a failure follows the policy %#',
    async (transform) => {
      const options = { baseDir: folder({ 'a.png': a }), transform };
      await expect(embed('<img src="a.png">', options)).rejects.toMatchObject({
        code: 'TRANSFORM_FAILED',
        url: 'a.png',
      });
    },
  );
});

test('reports progress', async () => {
  const progress = [];
  await embed('<img src="a.png"><img src="b.png"><img src="a.png">', {
    baseDir: folder({ 'a.png': a, 'b.png': b }),
    onProgress: (step) => progress.push(step),
  });
  expect(progress).toEqual([
    { done: 1, total: 2 },
    { done: 2, total: 2 },
  ]);
});
