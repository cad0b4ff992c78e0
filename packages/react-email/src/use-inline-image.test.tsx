import { EventEmitter, once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { cidOf, folder, httpServer, png } from '@mailinlay/testing';
import { render } from '@react-email/render';
import { lazy, Suspense } from 'react';
import { renderToStaticMarkup } from 'react-dom/server';
import { describe, expect, test } from 'vitest';
import { InlineImg, renderEmail, useInlineImage } from './index.js';

const image = png();
const uri = `data:image/png;base64,${image.toString('base64')}`;
const fileOf = (name, content) => pathToFileURL(join(folder({ [name]: content }), name));
const sourcesIn = (html) => [...html.matchAll(/<img[^>]* src="([^"]*)"/g)].map(([, src]) => src);

/** Renders what a function gives, so that the function runs inside the render. */
const Run = ({ body }) => body();

const Card = () => <table style={{ backgroundImage: `url(${useInlineImage(sleep(1, image))})` }} />;

const Unused = ({ source }) => useInlineImage(source) && <p>Hi</p>;

describe.each([
  ['as it is', (source) => source],
  ['as a promise', (source) => sleep(1, source)],
])('a source %s', (_, give) => {
  test.each([
    ['a Buffer', () => image, uri],
    ['part of a larger buffer', () => new Uint8Array([0, ...image, 0]).subarray(1, -1), uri],
    ['an ArrayBuffer', () => new Uint8Array(image).buffer, uri],
    ['a file: URL', () => fileOf('a.png', image), uri],
    ['an import as a data: URI', () => uri, uri],
    ["Vite's import", () => '/media/a.png', '/media/a.png'],
    ["Next's import", () => ({ src: '/_next/media/a.png', width: 8, height: 8 }), '/_next/media/a.png'],
    ['a dynamic import', () => ({ default: { src: '/media/a.png' } }), '/media/a.png'],
  ])('%s is embedded, and shows under a plain render', async (_, source, shown) => {
    const baseDir = folder({ 'media/a.png': image });
    const element = <InlineImg src={give(source())} />;
    const email = await renderEmail(element, { baseDir, aliases: { '/_next/': baseDir } });
    expect(sourcesIn(email.html)).toEqual([`cid:${cidOf(image)}`]);
    expect(email.attachments).toMatchObject([{ content: image }]);
    expect(sourcesIn(await render(element))).toEqual([shown]);
  });

  test('a file: URL needs no baseDir, and names the part', async () => {
    const email = await renderEmail(<InlineImg src={give(fileOf("café's (1).png", image))} />);
    expect(email.attachments).toMatchObject([{ filename: "café's (1).png" }]);
  });

  test("an http URL obeys core's guard", async () => {
    const { url, host, requests } = await httpServer((_, response) => response.end(image));
    const element = <InlineImg src={give(new URL(`${url}/a.png?x=1&y=2`))} />;
    const refused = await renderEmail(element, { cache: false });
    expect([refused.attachments.length, refused.warnings.length, requests.length]).toEqual([0, 1, 0]);
    expect((await renderEmail(element, { privateHosts: [host] })).attachments).toMatchObject([
      { content: image },
    ]);
    expect(requests[0].url).toBe('/a.png?x=1&y=2');
  });

  test('nothing but a URL object opens a file, and only an image', async () => {
    const { href, pathname } = fileOf('a.png', image);
    const codeFor = (src) => renderEmail(<InlineImg src={give(src)} />).catch((error) => error.code);
    for (const src of [href, pathname, { src: href }, { default: href }])
      expect(await codeFor(src)).toBe('NO_BASE_DIR');
    expect(await codeFor({ href, protocol: 'file:' })).toBe('INVALID_IMAGE_SOURCE');
    expect(await codeFor(undefined)).toBe('INVALID_IMAGE_SOURCE');
    expect(await codeFor(new URL('gone.png', href))).toBe('FILE_NOT_FOUND');
    expect(await codeFor(Buffer.from('text'))).toBe('WRONG_TYPE');

    const secret = <InlineImg src={give(fileOf('.env', 'KEY=secret'))} />;
    await expect(renderEmail(secret)).rejects.toMatchObject({ code: 'WRONG_TYPE' });
    expect(sourcesIn((await renderEmail(secret, { onError: 'keep' })).html)).toEqual(['']);
    await expect(render(secret)).rejects.toThrow('not an image');
  });

  test('a string stays inside its attribute', async () => {
    const { html } = await renderEmail(<InlineImg src={give('https://example.com/" onerror="x')} />, {
      remote: false,
    });
    expect(html).not.toContain('" onerror');
  });
});

test('serves a background, from a promise made while rendering', async () => {
  expect((await renderEmail(<Card />)).html).toContain(`background="cid:${cidOf(image)}"`);
});

test('an image that opts out still shows', async () => {
  const email = await renderEmail(<InlineImg src={image} data-embed="false" />);
  expect([sourcesIn(email.html), email.attachments]).toEqual([[uri], []]);
});

test("keeps the caller's load", async () => {
  const element = (
    <p>
      <InlineImg src={image} />
      <InlineImg src="s3://bucket/a.png" />
    </p>
  );
  const { attachments } = await renderEmail(element, { load: () => png(7) });
  expect(attachments.map(({ content }) => content)).toEqual([image, png(7)]);
});

test('a buffer that is drawn into again gives two images', async () => {
  const canvas = new Uint8Array(200);
  const draw = (colour) => {
    canvas.set(png(colour));
    return <InlineImg src={canvas} />;
  };
  const charts = [1, 2].map((colour) => <Run key={colour} body={() => draw(colour)} />);
  expect((await renderEmail(<p>{charts}</p>)).attachments).toHaveLength(2);
});

test('a failed promise is an error only if its image is shown', async () => {
  const failing = () => Promise.reject(new Error('chart service is down'));
  await expect(renderEmail(<InlineImg src={failing()} />)).rejects.toMatchObject({
    code: 'LOAD_FAILED',
    message: expect.stringContaining('chart service is down'),
  });
  const failed = failing();
  await failed.catch(() => {});
  await expect(render(<InlineImg src={failed} />)).rejects.toThrow('chart service is down');
  expect((await renderEmail(<Unused source={failing()} />)).attachments).toEqual([]);
});

test('an abort ends the wait for a promise', async () => {
  const failure = renderEmail(<InlineImg src={new Promise(() => {})} />, { signal: AbortSignal.timeout(20) });
  await expect(failure).rejects.toMatchObject({ code: 'ABORTED' });
});

test('renders at the same time never mix their images, though they suspend on one promise', async () => {
  const common = sleep(5, image);
  const Late = lazy(() => sleep(20, { default: InlineImg }));
  const emails = await Promise.all(
    Array.from({ length: 40 }, (_, n) =>
      renderEmail(
        <p>
          <InlineImg src={sleep(40 - n, png(n))} />
          <Suspense>
            <Late src={png(100 + n)} />
          </Suspense>
          <InlineImg src={common} />
        </p>,
      ),
    ),
  );
  for (const [n, { attachments }] of emails.entries()) {
    expect(attachments.map(({ content }) => content)).toEqual([png(n), png(100 + n), image]);
  }
});

test('work that outlives a render is outside it', async () => {
  let later: Promise<string> | undefined;
  const events = new EventEmitter();
  const start = () => {
    later = once(events, 'over').then(() => renderToStaticMarkup(<InlineImg src={image} />));
    return <p>Hi</p>;
  };
  await renderEmail(<Run body={start} />);
  events.emit('over');
  expect(sourcesIn(await later)).toEqual([uri]);
});
