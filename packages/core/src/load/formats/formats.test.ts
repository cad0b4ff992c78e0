import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { folder, httpServer, png } from '@mailinlay/testing';
import sharp from 'sharp';
import { describe, expect, test, vi } from 'vitest';
import { embed } from '../../index.js';
import { isWhole } from './is-whole.js';
import { pixelSize } from './pixel-size.js';

/** Noise, so that the base64 of even a small picture has a "+" here and there. */
function picture(seed = 1) {
  const pixels = createHash('shake128', { outputLength: 31 * 17 * 3 })
    .update(String(seed))
    .digest();
  return sharp(pixels, { raw: { width: 31, height: 17, channels: 3 } });
}
const FORMATS = {
  png: (image) => image.png(),
  gif: (image) => image.gif(),
  jpeg: (image) => image.jpeg(),
  'progressive jpeg': (image) => image.jpeg({ progressive: true }).withMetadata(),
  webp: (image) => image.webp(),
  'lossless webp': (image) => image.webp({ lossless: true }),
  'extended webp': (image) => image.webp().withMetadata(),
};
const svg = '<svg xmlns="http://www.w3.org/2000/svg"><g><path d="M0 0h9v9z"/></g><g></g></svg>';
const fromData = (base64) => embed(`<img src="data:image/png;base64,${base64}">`, { mode: 'all' });
const fromFile = (content, options) =>
  embed('<img src="a.svgz">', { baseDir: folder({ 'a.svgz': content }), mode: 'all', ...options });

describe.each(Object.entries(FORMATS))('%s', (name, encode) => {
  const usual = name.endsWith('webp') ? [{ code: 'IMAGE_FORMAT' }] : [];

  test('has its size, and is whole only to its end', async () => {
    const bytes = await encode(picture()).toBuffer();
    expect(pixelSize(bytes)).toEqual({ width: 31, height: 17 });
    expect(pixelSize(bytes.subarray(0, 9))).toBeUndefined();
    expect([bytes, Buffer.concat([bytes, Buffer.alloc(9)])].map(isWhole)).toEqual([true, true]);
    for (let end = 16; end < bytes.length - 4; end += 7) expect(isWhole(bytes.subarray(0, end))).toBe(false);
  });

  test.each([
    ['spaces for "+"', (text) => text.replaceAll('+', ' ')],
    ['%20 for "+"', (text) => text.replaceAll('+', '%20')],
    ['spaces for "+", in lines', (text) => text.replaceAll('+', ' ').replace(/.{76}/g, '$&\r\n')],
    ['spaces that wrap it', (text) => text.replace(/.{76}/g, '$& ')],
  ])('is read from a data: URI with %s', async (_, spoil) => {
    for (let seed = 1; seed <= 8; seed++) {
      const content = await encode(picture(seed)).toBuffer();
      const { attachments, warnings } = await fromData(spoil(content.toString('base64')));
      expect([attachments[0].content.equals(content), warnings]).toMatchObject([true, usual]);
    }
  });

  test('is sent with a warning from a data: URI that is cut short', async () => {
    const base64 = (await encode(picture()).toBuffer()).toString('base64');
    expect(await fromData(base64.slice(0, -41))).toMatchObject({
      attachments: [{}],
      warnings: [{ code: 'DAMAGED_IMAGE', line: 1 }, ...usual],
    });
  });
});

test('reads the size of a BMP whose rows run from the top', () => {
  const header = Buffer.from(`424d${'00'.repeat(12)}2800000003000000feffffff`, 'hex');
  expect(pixelSize(header)).toEqual({ width: 3, height: 2 });
});

test('spaces in base64 that never had a "+" stay spaces, and a "+" at the very end comes back', async () => {
  const plain = [0, 1, 2, 3, 4, 5, 6, 7]
    .map((n) => png(n))
    .find((each) => !each.toString('base64').includes('+'));
  for (let at = 1; at < 60; at++) {
    const spaced = plain.toString('base64').replace(new RegExp(`.{${at}}`), '$& ');
    expect((await fromData(spaced)).attachments[0].content).toEqual(plain);
  }
  for (const text of [svg, `\n${svg}`, `\n\n${svg}`]) {
    const { attachments } = await fromData(btoa(text).replaceAll('+', ' '));
    expect(String(attachments[0].content)).toBe(text);
  }
});

test('a spacer that is only a header gets no warning', async () => {
  expect((await fromData('R0lGODlhAQABAAAAACw=')).warnings).toEqual([]);
});

describe('.svgz', () => {
  const plain = { attachments: [{ content: Buffer.from(svg), contentType: 'image/svg+xml' }], warnings: [] };

  test('goes out as an SVG from every source, and reaches the transform as one', async () => {
    const zipped = gzipSync(svg);
    const { url, host } = await httpServer((_, response) => response.end(zipped));
    const transform = vi.fn();
    const emails = await Promise.all([
      fromFile(zipped, { transform }),
      fromData(zipped.toString('base64')),
      embed(`<img src="${url}">`, { mode: 'all', privateHosts: [host] }),
      embed('<img src="db:1">', { mode: 'all', load: () => zipped }),
    ]);
    expect(emails).toMatchObject(Array(4).fill(plain));
    expect(emails[0].attachments[0].filename).toBe('a.svg');
    expect(transform.mock.calls[0][0]).toMatchObject(plain.attachments[0]);
  });

  test.each([
    ['RESOURCE_TOO_LARGE', gzipSync(svg + ' '.repeat(1e6))],
    ['WRONG_TYPE', gzipSync(svg).subarray(0, 60)],
    ['WRONG_TYPE', gzipSync('KEY=1')],
  ])('gets %s', async (code, content) => {
    await expect(fromFile(content, { limits: { resourceBytes: 1e5 } })).rejects.toMatchObject({ code });
  });
});

test.each([
  ['a long comment', Buffer.from(`<!--${'licence '.repeat(9000)}-->${svg}`)],
  ['many blank lines', Buffer.from('\n'.repeat(20_000) + svg)],
  ['brackets in its entities', Buffer.from(`<!DOCTYPE svg [<!ENTITY a "]>"><!-- it's ]> -->%b;]>${svg}`)],
  [
    'a prefix',
    Buffer.from('<!DOCTYPE s-1:svg SYSTEM "a>b"><s-1:svg xmlns:s-1="http://www.w3.org/2000/svg"/>'),
  ],
  ['UTF-16', Buffer.from(`\ufeff${svg}`, 'utf16le')],
  ['UTF-16 with no mark', Buffer.from(`<?xml version="1.0"?>${svg}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${svg}`, 'utf16le').swap16()],
])('embeds an SVG with %s', async (_, content) => {
  expect((await fromFile(content)).attachments).toMatchObject([{ contentType: 'image/svg+xml' }]);
  expect(isWhole(content)).toBe(true);
});

test.each([
  ['\xff\x0a\xfa\x7f', 'JPEG XL format'],
  ['\0\0\0\x0cJXL \r\n\x87\n', 'JPEG XL format'],
  ['\0\0\0\x0cjP  \r\n\x87\n', 'JPEG 2000 format'],
  ['8BPS\0\x01', 'Photoshop'],
  ['%PDF-1.7', 'PDF format'],
  ['\0\0\0\x18ftypmp42', 'video'],
  [`Warning: on line 3\n${svg}`, 'an SVG that'],
  [`<!DOCTYPE html>${svg}`, 'an SVG that'],
  [`<!DOCTYPE html><body>${svg}<form>`, 'login page'],
  [`<!DOCTYPE html>${svg}<form></form>`, 'login page'],
])('refuses %j as %s', async (head, name) => {
  await expect(fromFile(Buffer.from(head, 'latin1'))).rejects.toMatchObject({
    code: 'WRONG_TYPE',
    message: expect.stringContaining(name),
  });
});
