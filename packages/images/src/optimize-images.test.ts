import { relative } from 'node:path';
import { crc32 } from 'node:zlib';
import { embed } from '@mailinlay/core';
import { folder, httpServer, png } from '@mailinlay/testing';
import sharp from 'sharp';
import { describe, expect, test, vi } from 'vitest';
import { optimizeImages } from './index.js';

vi.setConfig({ testTimeout: 60_000 });

const IMG = '<img src="a">';
const shownAt = (width) => `<img src="a" width="${width}">`;

/** Sends one image through embed(), and describes the part that comes out. */
async function optimized(content, html = IMG, options = {}) {
  const baseDir = folder({ a: content, 'a.svg': content });
  const { attachments, warnings } = await embed(html, { baseDir, transform: optimizeImages(options) });
  const [part] = attachments;
  const header = await sharp(part.content)
    .metadata()
    .catch(() => ({}));
  return { ...header, ...part, warnings };
}

async function colourAt(content, left, top, options = {}) {
  const pixel = sharp(content, { ignoreIcc: true, ...options }).extract({ left, top, width: 1, height: 1 });
  return [...(await pixel.toColourspace('srgb').ensureAlpha().raw().toBuffer())];
}

function expectColour(actual, expected, tolerance = 8) {
  const error = Math.max(...expected.map((value, index) => Math.abs(value - actual[index])));
  expect(error, `${actual} is not ${expected}`).toBeLessThanOrEqual(tolerance);
}

/** Soft shapes with grain, which compress as a photograph does. */
function photo(width, height, channels = 3) {
  let seed = 1;
  const data = Buffer.alloc(width * height * channels).map((_, index) => {
    const [x, y, channel] = [(index / channels) % width, index / channels / width, index % channels];
    seed = (seed * 48_271) % 2_147_483_647;
    return 120 + 90 * Math.sin(x / (23 + channel * 9)) * Math.cos(y / (41 - channel * 7)) + (seed % 24);
  });
  return sharp(data, { raw: { width, height, channels } });
}

const flat = (background, width = 64, height = width) =>
  sharp({ create: { width, height, channels: 4, background } });
const svg = (attributes, body = '<rect width="100%" height="100%" fill="#00f"/>') =>
  `<svg xmlns="http://www.w3.org/2000/svg" ${attributes}>${body}</svg>`;

function withChunk(image, type, data) {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(type), Buffer.from(data), Buffer.alloc(4)]);
  chunk.writeUInt32BE(data.length);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return Buffer.concat([image.subarray(0, 33), chunk, image.subarray(33)]);
}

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

describe('SVG', () => {
  test.each([
    ['width="24" height="12"', shownAt(100), 200],
    ['viewBox="0 0 2 1"', shownAt(100), 200],
    ['viewBox="0 0 100000 50000"', shownAt(100), 200],
    ['width="24" height="12"', IMG, 24],
    ['width="24" height="12"', '<img src="a.svg" style="max-width:600px">', 24],
    ['width="24" height="12"', '<table background="a"></table>', 24],
    ['width="2in" height="1in"', IMG, 192],
    ['width="4000" height="2000"', IMG, 1200],
    ['viewBox="0 0 24 12"', IMG, 600],
  ])('<svg %s> in %s is drawn %i wide', async (attributes, html, width) => {
    const result = await optimized(svg(attributes), html);
    expect(result).toMatchObject({ contentType: 'image/png', width, height: width / 2, warnings: [] });
  });

  test('is drawn at the final size, so its edges are sharp', async () => {
    const { content } = await optimized(
      svg('width="4" height="4"', '<rect width="2" height="4"/>'),
      shownAt(200),
    );
    expect([(await colourAt(content, 199, 9))[3], (await colourAt(content, 200, 9))[3]]).toEqual([255, 0]);
  });

  test.each([
    ['UTF-16', (text) => Buffer.from(`\ufeff<?xml version="1.0" encoding="UTF-16"?>${text}`, 'utf16le')],
    ['a byte-order mark', (text) => `\ufeff${text}`],
    ['a long comment', (text) => `<!-- ${'licence '.repeat(900)} -->${text}`],
    ['a blank line before its declaration', (text) => `\n<?xml version="1.0"?>${text}`],
  ])('is read with %s', async (_, save) => {
    const { content } = await optimized(save(svg('width="9" height="9"')));
    expect(await colourAt(content, 4, 4)).toEqual([0, 0, 255, 255]);
  });

  test('reads no file and no URL, but draws a data: URL', async () => {
    const red = svg('width="9" height="9"', '<rect id="r" width="9" height="9" fill="red"/>');
    const files = { 'r.png': png(0xff0000), 'r.svg': red, 'r.css': 'rect{fill:red}' };
    const directory = folder(files);
    const server = await httpServer(({ url }, response) => response.end(files[url.slice(1)]));
    const draw = async (body, prolog = '') => {
      const root = 'xmlns:xi="http://www.w3.org/2001/XInclude" width="9" height="9"';
      const source = prolog + svg(root, `<rect width="9" height="9" fill="#00f"/>${body}`);
      const drawn = await optimized(source).catch(({ code }) => code);
      return drawn === 'TRANSFORM_FAILED'
        ? 'refused'
        : (await colourAt(drawn.content, 4, 4))[0]
          ? 'red'
          : 'blank';
    };
    const image = (href) => `<image href="${href}" width="9" height="9"/>`;
    expect(await draw(image(`data:image/png;base64,${files['r.png'].toString('base64')}`))).toBe('red');
    for (const base of [directory, `file://${directory}`, relative('.', directory), server.url]) {
      const nested = Buffer.from(svg('width="9" height="9"', image(`${base}/r.png`))).toString('base64');
      const outcomes = [
        await draw(image(`${base}/r.png`)),
        await draw(`<g xml:base="${base}/">${image('r.png')}</g>`),
        await draw(image(`data:image/svg+xml;base64,${nested}`)),
        await draw(`<use href="${base}/r.svg#r"/>`),
        await draw(
          `<filter id="f"><feImage href="${base}/r.png"/></filter><rect width="9" height="9" filter="url(#f)"/>`,
        ),
        await draw(`<style>@import url("${base}/r.css");</style>`),
        await draw(`<xi:include href="${base}/r.svg"/>`),
        await draw(`<style><xi:include href="${base}/r.css" parse="text"/></style>`),
        await draw('', `<?xml-stylesheet type="text/css" href="${base}/r.css"?>`),
        await draw('&r;', `<!DOCTYPE svg [<!ENTITY r SYSTEM "${base}/r.svg">]>`),
        await draw('', `<!DOCTYPE svg SYSTEM "${base}/r.css">`),
      ];
      expect(outcomes).not.toContain('red');
      expect(outcomes.filter((outcome) => outcome === 'blank').length).toBeGreaterThan(7);
    }
    expect(server.sockets).toEqual([]);
  });
});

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
