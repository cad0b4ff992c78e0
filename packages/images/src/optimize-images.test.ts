import { crc32 } from 'node:zlib';
import { embed } from '@mailinlay/core';
import { folder, png } from '@mailinlay/testing';
import { describe, expect, test } from 'vitest';
import { optimizeImages } from './index.js';
import { IMG, optimized, photo, shownAt, svg } from './samples.test.helper.js';

describe('refusals', () => {
  const failure = (code) => ({ code: 'TRANSFORM_FAILED', url: 'a', cause: { code } });

  test('a decompression bomb is refused by its header', async () => {
    const bomb = png();
    bomb.writeUInt32BE(30_000, 16);
    bomb.writeUInt32BE(30_000, 20);
    bomb.writeUInt32BE(crc32(bomb.subarray(12, 29)), 29);
    await expect(optimized(bomb)).rejects.toMatchObject(failure('TOO_MANY_PIXELS'));
  });

  test('an SVG that would be drawn endlessly tall is refused', async () => {
    const tall = svg('width="1" height="30000"');
    await expect(optimized(tall, shownAt(600))).rejects.toMatchObject(failure('TOO_MANY_PIXELS'));
  });

  test('a broken image is refused, not sent half grey', async () => {
    const jpeg = await photo(300, 200).jpeg().toBuffer();
    await expect(optimized(jpeg.subarray(0, 3000))).rejects.toMatchObject(failure('BROKEN_IMAGE'));
    await expect(optimized('<svg><g></svg>')).rejects.toMatchObject(failure('BROKEN_IMAGE'));
  });

  test.each([
    null,
    { scale: 0 },
    { quality: 101 },
    { maxPixels: Number.NaN },
    { fallbackWidth: '9' },
    { width: 9 },
    { convertPhotos: 'yes' },
    { svg: true },
    { background: 'transparent' },
    { background: '#fff8' },
    { background: 'whte' },
  ])('the options %o are refused', (options) => {
    expect(() => optimizeImages(options)).toThrow(expect.objectContaining({ code: 'INVALID_OPTION' }));
  });

  test('forgotten parentheses are named', async () => {
    const embedding = embed(IMG, { baseDir: folder({ a: png() }), transform: optimizeImages });
    await expect(embedding).rejects.toThrow('with its parentheses');
  });
});

test('equal options give the same function, so that core works once for each image', () => {
  expect(optimizeImages({ quality: 70, scale: 2 })).toBe(
    optimizeImages({ quality: 70, maxPixels: undefined }),
  );
  expect(optimizeImages({ quality: 70 })).not.toBe(optimizeImages());
});
