import { png } from '@mailinlay/testing';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import {
  colourAt,
  expectColour,
  flat,
  optimized,
  photo,
  shownAt,
  withChunk,
} from '../samples.test.helper.js';

describe('metadata and colour', () => {
  const PLACE = 'Secret-Harbour';
  const located = (image) =>
    image
      .withExif({ IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 30/1 0/1', GPSMapDatum: PLACE } })
      .withXmp(`<x:xmpmeta xmlns:x="adobe:ns:meta/">${PLACE}</x:xmpmeta>`);

  test.each(['jpeg', 'png', 'webp', 'avif'])('a %s loses its location', async (format) => {
    const original = await located(photo(300, 200)).toFormat(format).toBuffer();
    expect((await sharp(original).metadata()).exif.includes(PLACE)).toBe(true);
    const { exif, xmp, content } = await optimized(original, shownAt(50));
    expect([exif, xmp, content.includes(PLACE)]).toEqual([undefined, undefined, false]);
  });

  test.each([
    ['JPEG', () => located(photo(300, 200)).jpeg({ quality: 5, mozjpeg: true })],
    ['PNG', () => located(photo(300, 200).threshold(125)).png({ colours: 2, compressionLevel: 9 })],
  ])('a %s that cannot be bettered loses its location and trailer, and keeps its pixels', async (_, make) => {
    const original = Buffer.concat([await make().toBuffer(), Buffer.from(PLACE)]);
    const { exif, xmp, content } = await optimized(original);
    expect([exif, xmp, content.includes(PLACE)]).toEqual([undefined, undefined, false]);
    expect((await sharp(content).raw().toBuffer()).equals(await sharp(original).raw().toBuffer())).toBe(true);
  });

  test('a GIF loses its comments', async () => {
    const gif = await photo(60, 40).gif().toBuffer();
    const comment = Buffer.from(`!\xfe\x0e${PLACE}\0;`, 'latin1');
    expect((await optimized(Buffer.concat([gif.subarray(0, -1), comment]))).content).toEqual(gif);
  });

  test.each([
    ['jpeg', { quality: 90 }],
    ['jpeg', { quality: 20, mozjpeg: true }],
    ['png', {}],
    ['webp', {}],
  ])('a turned %s (%o) comes out upright', async (format, options) => {
    const marked = await photo(300, 200)
      .composite([{ input: png(0xff0000, 48), left: 0, top: 0 }])
      .png()
      .toBuffer();
    const original = await sharp(marked)
      .withMetadata({ orientation: 6 })
      .toFormat(format, options)
      .toBuffer();
    const result = await optimized(original);
    expect([result.width, result.height, result.orientation]).toEqual([200, 300, undefined]);
    expectColour(await colourAt(result.content, 180, 20), [255, 0, 0], 30);
    if (format !== 'webp') expect(result.size).toBeLessThanOrEqual(original.length);
  });

  test('a turned image is shrunk by the width that it is seen at', async () => {
    const original = await photo(900, 300).withMetadata({ orientation: 8 }).jpeg().toBuffer();
    expect(await optimized(original, shownAt(50))).toMatchObject({ width: 100, height: 300 });
  });

  test.each([
    [
      'JPEG',
      () => located(photo(900, 600).withMetadata({ orientation: 6 })).jpeg({ quality: 1, mozjpeg: true }),
    ],
    ['PNG', () => located(photo(30, 20).withMetadata({ orientation: 6 })).png(), 'acTL'],
  ])('a %s that cannot be turned keeps its orientation, and no other EXIF', async (_, make, chunk) => {
    const still = await make().toBuffer();
    const original = chunk ? withChunk(still, chunk, Buffer.from('0000000100000000', 'hex')) : still;
    const { orientation, content } = await optimized(original);
    expect([orientation, content.includes(PLACE)]).toEqual([6, false]);
    expect(content.length).toBeLessThan(original.length);
  });

  test.each([
    ['Display P3', (image) => image.withIccProfile('p3').jpeg({ quality: 100 })],
    ['16 bits', (image) => image.toColourspace('rgb16').png()],
    ['16 bits with a profile', (image) => image.toColourspace('rgb16').withIccProfile('p3').png()],
  ])('%s becomes the same colour in sRGB', async (_, encode) => {
    const original = await encode(flat('#c04030', 400)).toBuffer();
    const result = await optimized(original, shownAt(20));
    expect(result).toMatchObject({ space: 'srgb', hasProfile: false, width: 40 });
    expectColour(await colourAt(result.content, 5, 5), [0xc0, 0x40, 0x30]);
  });

  test('CMYK becomes the sRGB that its profile gives, even at its own size', async () => {
    const original = await flat('#c04030').removeAlpha().withIccProfile('cmyk').jpeg().toBuffer();
    const result = await optimized(original);
    expect(result).toMatchObject({ space: 'srgb', channels: 3, hasProfile: false, width: 64 });
    expectColour(
      await colourAt(result.content, 5, 5),
      await colourAt(original, 5, 5, { ignoreIcc: false }),
      3,
    );
  });

  test('a file that is kept keeps its colour profile', async () => {
    const original = await photo(300, 200)
      .withIccProfile('p3')
      .jpeg({ quality: 5, mozjpeg: true })
      .toBuffer();
    expect((await optimized(original)).icc).toEqual((await sharp(original).metadata()).icc);
  });
});
