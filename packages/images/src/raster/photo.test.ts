import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { colourAt, expectColour, flat, IMG, optimized, photo, shownAt, svg } from '../samples.test.helper.js';

const art = (body) => Buffer.from(svg('width="800" height="400" font-family="sans-serif"', body));
const words = (fill) => `<text x="20" y="200" font-size="48" fill="${fill}">Half price until Sunday</text>`;
const GRADIENT =
  '<linearGradient id="g" y2="1"><stop stop-color="#f80"/><stop offset="1" stop-color="#40c"/></linearGradient><rect width="800" height="400" fill="url(#g)"/>';
const CRISP = [
  ['text', () => sharp(art(`<rect width="800" height="400" fill="#fff"/>${words('#888')}`))],
  ['shapes', () => sharp(art('<rect width="800" height="400" fill="#fe9"/><circle r="300" fill="#c22"/>'))],
  ['words on a photo', () => photo(800, 400).composite([{ input: art(words('#fff')) }])],
];

describe('with no quality given', () => {
  const expectQuality = async (image, html, quality) => {
    const jpeg = await image.jpeg({ quality: 98 }).toBuffer();
    const [chosen, given] = [await optimized(jpeg, html), await optimized(jpeg, html, { quality })];
    expect(chosen.content.equals(given.content)).toBe(true);
  };

  test.each([
    [shownAt(300), 55],
    [shownAt(400), 55],
    [shownAt(600), 70],
    [IMG, 70],
    [shownAt(800), 80],
    ['<table background="a"></table>', 80],
  ])('a photo of 800 pixels in %s takes %i', (html, quality) =>
    expectQuality(photo(800, 400), html, quality),
  );

  test.each(CRISP)('a JPEG of %s keeps 80', (_, make) => expectQuality(make(), shownAt(300), 80));

  test('the white around a photo stays white', async () => {
    const framed = photo(600, 300).extend({ top: 64, background: '#fff' }).jpeg({ quality: 98 });
    const { content } = await optimized(await framed.toBuffer(), shownAt(300));
    expect(await colourAt(content, 9, 9)).toEqual([255, 255, 255, 255]);
  });
});

describe('convertPhotos', () => {
  const converted = async (image) =>
    optimized(await image.png().toBuffer(), shownAt(300), { convertPhotos: true });

  test('sends a photo as a JPEG, also one with an alpha channel that it does not use', async () => {
    const asPng = await optimized(await photo(800, 400).png().toBuffer(), shownAt(300));
    const result = await converted(photo(800, 400).ensureAlpha());
    expect([asPng.format, result.format, result.filename]).toEqual(['png', 'jpeg', 'a.jpg']);
    expect(result.size).toBeLessThan(asPng.size / 5);
  });

  test.each([
    ...CRISP,
    ['a gradient', () => sharp(art(GRADIENT))],
    ['a transparent photo', () => photo(800, 400, 4)],
  ])('leaves %s a PNG', async (_, make) => {
    expect((await converted(make())).format).toBe('png');
  });
});

describe('background', () => {
  const LOGO = svg('width="40" height="40"', '<rect width="20" height="40"/>');
  const logo = () => sharp(Buffer.from(LOGO));
  const frames = async () =>
    sharp([await logo().png().toBuffer(), await logo().flop().png().toBuffer()], {
      join: { animated: true },
    });

  test.each([
    ['an SVG', () => LOGO],
    ['a PNG that is as light as it can be', async () => (await optimized(LOGO)).content],
    ['a grey PNG', () => logo().toColourspace('b-w').png().toBuffer()],
    ['a GIF', () => logo().gif().toBuffer()],
    ['a WebP', () => logo().webp({ lossless: true }).toBuffer()],
    ['an animated GIF', async () => (await frames()).gif().toBuffer()],
    ['an animated WebP', async () => (await frames()).webp({ lossless: true }).toBuffer()],
  ])('fills %s', async (name, make) => {
    const { content, pages = 1 } = await optimized(await make(), shownAt(40), { background: '#fc0' });
    const { width } = await sharp(content).metadata();
    expectColour(await colourAt(content, 2, 2), [0, 0, 0, 255]);
    expectColour(await colourAt(content, width - 2, 2), [255, 204, 0, 255]);
    expect(pages).toBe(name.includes('animated') ? 2 : 1);
  });

  test.each(['png', 'gif'])('leaves a spacer %s unseen', async (format) => {
    const spacer = await flat('#0000', 4).toFormat(format).toBuffer();
    const { content } = await optimized(spacer, shownAt(600), { background: 'white' });
    expect((await colourAt(content, 0, 0))[3]).toBe(0);
  });
});

test.each([
  ['PNG', () => photo(400, 200).png().toBuffer()],
  ['JPEG', () => photo(400, 200).withDensity(300).jpeg().toBuffer()],
  ['SVG', () => svg('width="9" height="9"')],
])('a new encoding of a %s states no density, by which Outlook would size it', async (_, make) => {
  const { content } = await optimized(await make(), shownAt(50));
  expect(content.toString('latin1')).not.toMatch(/pHYs|JFIF|Exif/);
});
