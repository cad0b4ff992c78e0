import { PassThrough, Readable, Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { folder, httpServer, png, treeOf } from '@mailinlay/testing';
import { expect, test, vi } from 'vitest';
import { createMimeStream } from './index.js';

const run = (source, options) => pipeline(Readable.from(source), createMimeStream(options), buffer);

test('takes HTML in and gives the message out, with its warnings as events', async () => {
  const attachments = [{ filename: 'a.pdf', content: Buffer.alloc(1e6) }];
  const stage = createMimeStream({ baseDir: folder({ 'a.png': png() }), onError: 'keep', attachments });
  const onWarning = vi.fn();
  const raw = await pipeline(
    Readable.from(['Hi <img sr', 'c="a.png"><img src="gone.png">']),
    stage.on('warning', onWarning),
    buffer,
  );
  expect(await treeOf(raw)).toBe(
    'mixed(related(alternative(text/plain, text/html), image/png), application/pdf)',
  );
  expect(onWarning.mock.calls).toMatchObject([[{ code: 'FILE_NOT_FOUND' }]]);
});

test('gives the warnings of embedding and of composing to onWarning too', async () => {
  const onWarning = vi.fn();
  await run(['<img src="gone.png"><img src="cid:gone">'], { baseDir: folder(), onError: 'keep', onWarning });
  expect(onWarning.mock.calls).toMatchObject([[{ code: 'FILE_NOT_FOUND' }], [{ code: 'MISSING_PART' }]]);
});

test('lets the writer reuse its buffer', async () => {
  const stage = createMimeStream({ text: false });
  const reused = Buffer.alloc(4);
  for (const text of ['<p>a', 'bbbb', 'cccc'])
    await new Promise((done) => stage.write(reused.fill(text), done));
  expect(String(await buffer(stage.end()))).toContain('<p>abbbbcccc');
});

test('fails the pipeline with the cause', async () => {
  function* endless() {
    for (;;) yield '<p>text</p>';
  }
  await expect(run(endless(), { limits: { htmlBytes: 9999 } })).rejects.toMatchObject({
    code: 'HTML_TOO_LARGE',
  });
  await expect(run(['<img src="a.png">'])).rejects.toMatchObject({ code: 'NO_BASE_DIR' });
  await expect(run(['<p>'], { to: 'nobody' })).rejects.toMatchObject({ code: 'INVALID_ADDRESS' });
  await expect(run([])).rejects.toMatchObject({ code: 'EMPTY_HTML' });
  await expect(run(['<p>'], { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: 'ABORTED' });
});

test('stops its downloads and sources when the reader leaves', async () => {
  const reader = new Writable();
  const { url, host, sockets } = await httpServer(() => reader.destroy(new Error('left')));
  const content = new PassThrough();
  const stage = createMimeStream({
    privateHosts: [host],
    attachments: [{ content }],
    limits: { timeoutMs: 1e9 },
  });
  await expect(pipeline(Readable.from([`<img src="${url}/a.png">`]), stage, reader)).rejects.toThrow('left');
  await vi.waitFor(() => expect([content.destroyed, sockets[0].destroyed]).toEqual([true, true]));
});
