import { png } from '@mailinlay/testing';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import {
  colourAt,
  expectColour,
  flat,
  IMG,
  optimized,
  photo,
  shownAt,
  svg,
  withChunk,
} from '../samples.test.helper.js';

describe('size', () => {
  test.each([
    [shownAt(300), 600],
    ['<img src="a" style="width:100%;max-width:250px">', 500],
    [shownAt(100) + shownAt(400), 800],
    [shownAt(100) + IMG, 1200],
    [shownAt(1000), 1600],
    ['<img src="a" width="100" style="width:auto;max-width:400px">', 800],
    ['<img src="a" width="100" style="min-width:300px">', 600],
    ['<img src="a" width="100" height="300" style="object-fit:cover">', 1200],
    ['<img src="a" width="100" style="object-fit:none">', 1600],
    ['<table background="a"></table>', 1600],
    ['<table style="background:url(a) center / cover"></table>', 1200],
  ])('%s gets %i pixels', async (html, width) => {
    const result = await optimized(await photo(1600, 200).jpeg({ quality: 95 }).toBuffer(), html);
    expect(result).toMatchObject({ width, height: Math.round(width / 8), contentType: 'image/jpeg' });
  });

  test('follows scale, fallbackWidth and quality', async () => {
    const jpeg = await photo(800, 200).jpeg({ quality: 98 }).toBuffer();
    expect((await optimized(jpeg, shownAt(100), { scale: 3 })).width).toBe(300);
    expect((await optimized(jpeg, IMG, { fallbackWidth: 500 })).width).toBe(500);
    expect((await optimized(jpeg, IMG, { quality: 30 })).size).toBeLessThan((await optimized(jpeg)).size);
  });

  test('a photo gets much lighter, and looks the same', async () => {
    const jpeg = await photo(1500, 1000).jpeg({ quality: 92 }).toBuffer();
    const { content } = await optimized(jpeg, shownAt(300));
    const [before, after] = await Promise.all(
      [jpeg, content].map((each) => sharp(each).resize(300).raw().toBuffer()),
    );
    expect(content.length).toBeLessThan(jpeg.length / 3);
    expect(
      before.reduce((sum, value, at) => sum + Math.abs(value - after[at]), 0) / before.length,
    ).toBeLessThan(3);
  });

  test.each([
    ['a coarse JPEG', () => photo(640, 400).jpeg({ quality: 5, mozjpeg: true })],
    ['a PNG of two colours', () => photo(640, 400).threshold(125).png({ colours: 2 })],
    ['a GIF of two colours', () => photo(640, 400).threshold(125).gif({ colours: 2 })],
    ['a spacer', () => flat('#0000', 1).gif()],
  ])('%s is never made heavier', async (_, make) => {
    const original = await make().toBuffer();
    expect((await optimized(original, shownAt(300))).size).toBeLessThanOrEqual(original.length);
  });

  test('a second pass changes nothing', async () => {
    const { content } = await optimized(await photo(900, 600).jpeg().toBuffer(), shownAt(200));
    expect((await optimized(content, shownAt(200))).content.equals(content)).toBe(true);
  });
});

describe('formats', () => {
  test.each(['webp', 'avif', 'tiff'])('a %s photo becomes a JPEG, with no warning left', async (format) => {
    const result = await optimized(await photo(400, 300).toFormat(format).toBuffer(), shownAt(100));
    expect(result).toMatchObject({ contentType: 'image/jpeg', filename: 'a.jpg', width: 200, warnings: [] });
  });

  test.each(['webp', 'avif', 'tiff', 'png'])('a transparent %s keeps its alpha in a PNG', async (format) => {
    const options = format === 'tiff' ? { compression: 'lzw' } : {};
    const result = await optimized(
      await flat('#ff000080', 400).toFormat(format, options).toBuffer(),
      shownAt(20),
    );
    expect(result).toMatchObject({ contentType: 'image/png', width: 40 });
    expectColour(await colourAt(result.content, 5, 5), [255, 0, 0, 128]);
  });

  test('a drawing becomes a PNG', async () => {
    const drawing = sharp(Buffer.from(svg('width="200" height="200"', '<path d="M9 9h99v99z" fill="red"/>')));
    const webp = await drawing.flatten({ background: '#fff' }).webp({ lossless: true }).toBuffer();
    expect((await optimized(webp)).contentType).toBe('image/png');
  });

  test('a PNG that a palette would spoil keeps every pixel', async () => {
    const margin = { top: 300, bottom: 300, background: '#fff' };
    const original = await photo(200, 100).extend(margin).png({ compressionLevel: 0 }).toBuffer();
    const { content } = await optimized(original);
    expect(content.length).toBeLessThan(original.length);
    expect((await sharp(content).raw().toBuffer()).equals(await sharp(original).raw().toBuffer())).toBe(true);
  });

  test('a grey image stays grey, with its alpha', async () => {
    const grey = await flat('#60606080', 400).toColourspace('b-w').png().toBuffer();
    expectColour(await colourAt((await optimized(grey, shownAt(9))).content, 5, 5), [96, 96, 96, 128], 2);
  });

  test.each([
    ['an icon', Buffer.from('00000100010010100000', 'hex')],
    ['HEIC', Buffer.from('\0\0\0\x18ftypheic\0\0\0\0mif1heic')],
    ['an AVIF sequence', Buffer.from('\0\0\0\x18ftypavis\0\0\0\0avifmsf1')],
  ])('%s passes through', async (_, content) => {
    expect((await optimized(content)).content).toEqual(content);
  });
});

test('the warning for a HEIC names a cure other than optimizeImages()', async () => {
  const { warnings } = await optimized(Buffer.from('\0\0\0\x18ftypheic\0\0\0\0mif1heic'));
  expect(warnings).toMatchObject([{ code: 'IMAGE_FORMAT', message: expect.stringContaining('as a JPEG') }]);
  expect(warnings[0].message).not.toContain('optimizeImages');
});

describe('animation', () => {
  const frames = async () => {
    const stills = await Promise.all(
      [0, 90, 180].map((hue) => photo(300, 100).modulate({ hue }).png().toBuffer()),
    );
    return sharp(stills, { join: { animated: true } });
  };

  test.each(['gif', 'webp'])('a %s keeps its frames, delays and loop count', async (format) => {
    const original = await (await frames()).toFormat(format, { delay: [100, 200, 300], loop: 3 }).toBuffer();
    const result = await optimized(original, shownAt(45));
    expect(result).toMatchObject({
      format: 'gif',
      width: 90,
      height: 30,
      pages: 3,
      delay: [100, 200, 300],
      loop: 3,
    });
  });

  test('too many frames leave a GIF as it is, and are refused in a WebP', async () => {
    const [gif, webp] = [await (await frames()).gif().toBuffer(), await (await frames()).webp().toBuffer()];
    expect((await optimized(gif, shownAt(45), { maxPixels: 50_000 })).content.equals(gif)).toBe(true);
    await expect(optimized(webp, IMG, { maxPixels: 50_000 })).rejects.toThrow('each of 3 frames');
  });

  test('an animated PNG is left as it is', async () => {
    const apng = withChunk(png(0xff0000, 400), 'acTL', Buffer.from('0000000100000000', 'hex'));
    expect((await optimized(apng, shownAt(20))).content).toEqual(apng);
  });

  test('an animated SVG is left as it is, with its warning', async () => {
    const result = await optimized(
      svg('width="9" height="9"', '<rect><animate attributeName="x" to="9"/></rect>'),
    );
    expect(result).toMatchObject({ contentType: 'image/svg+xml', warnings: [{ code: 'SVG_IMAGE' }] });
  });
});
