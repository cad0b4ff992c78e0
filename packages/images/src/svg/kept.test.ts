import { createHash } from 'node:crypto';
import { png } from '@mailinlay/testing';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { optimizeImages } from '../index.js';
import { colourAt, optimized, shownAt, svg } from '../samples.test.helper.js';

// Which features are drawn, and that they look right, is tested against Chromium in apps/e2e/src/images.

const BOX = 'viewBox="0 0 600 600"';
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('');
const filtered = (primitives, count = 1) =>
  `<filter id="f">${primitives}</filter>${'<rect width="600" height="600" filter="url(#f)"/>'.repeat(count)}`;

test('a kept SVG goes out as it came, with one warning that names the feature and the cure', async () => {
  const source = svg(BOX, '<foreignObject width="9" height="9"/>');
  const { content, warnings } = await optimized(source);
  expect(content.toString()).toBe(source);
  expect(warnings).toMatchObject([
    { code: 'SVG_IMAGE', message: expect.stringMatching(/<foreignObject>\. Convert its text to outlines/) },
  ]);
});

test('a caller need not give warn', async () => {
  const image = { content: Buffer.from(svg(BOX, '<textPath/>')), contentType: 'image/svg+xml' };
  expect(await optimizeImages()(image, { signal: new AbortController().signal })).toBeUndefined();
});

test.each([
  ['many filters', svg(BOX, filtered('<feGaussianBlur stdDeviation="9"/>', 60))],
  ['one long filter', svg(BOX, filtered('<feColorMatrix/>'.repeat(300)))],
  ['a wide feMorphology', svg(BOX, filtered('<feMorphology radius="40"/>'))],
])('an SVG with %s is not drawn', async (_, source) => {
  const { contentType, warnings } = await optimized(source, shownAt(600), {}, { timeoutMs: 200 });
  expect([contentType, warnings[0].message]).toEqual(['image/svg+xml', expect.stringContaining('too long')]);
});

test.each([
  ['a blur far wider than the picture', svg(BOX, filtered('<feGaussianBlur stdDeviation="1e5"/>'))],
  [
    'uses that multiply',
    svg(
      BOX,
      `<rect id="0"/>${times(30, (n) => `<g id="${n + 1}"><use href="#${n}"/><use href="#${n}"/></g>`)}`,
    ),
  ],
  [
    'entities that multiply',
    `<!DOCTYPE svg [<!ENTITY e0 "x">${times(30, (n) => `<!ENTITY e${n + 1} "&e${n};&e${n};">`)}]>${svg(BOX, '<text>&e30;</text>')}`,
  ],
  [
    'variables that multiply',
    svg(
      `${BOX} style="--a:${'1 '.repeat(50_000)}"`,
      `<rect style="stroke-dasharray:${'var(--a) '.repeat(90)}"/>`.repeat(99),
    ),
  ],
  [
    'a long value for a great many shapes',
    svg(BOX, `<style>g{stroke-dasharray:${'1'.repeat(9000)}}</style>${'<g/>'.repeat(9000)}`),
  ],
  [
    'namespaces that multiply',
    svg(`${BOX}${times(4000, (n) => ` xmlns:a${n}="b"`)}`, '<g xmlns:b="c"/>'.repeat(4000)),
  ],
  ['a flood of CSS', svg(BOX, `<style>*{${'fill:red;'.repeat(2000)}}</style>${'<g/>'.repeat(2000)}`)],
  ['deep nesting', svg(BOX, '<g>'.repeat(5000) + '</g>'.repeat(5000))],
])('an SVG with %s is not drawn', async (_, source) => {
  const { contentType, warnings } = await optimized(source, shownAt(600), {}, { timeoutMs: 600_000 });
  expect([contentType, warnings[0].message]).toEqual(['image/svg+xml', expect.stringContaining('too long')]);
});

test('a selector that could backtrack through 50 levels is followed', async () => {
  const nested = `${'<g>'.repeat(50)}<rect width="600" height="600"/>${'</g>'.repeat(50)}`;
  const { content } = await optimized(svg(BOX, `<style>x g g g g g g g g rect{fill:red}</style>${nested}`));
  expect(await colourAt(content, 9, 9)).toEqual([0, 0, 0, 255]);
});

test('a chart of 10,000 points is drawn', async () => {
  const points = times(10_000, (n) => `<circle cx="${(n % 100) * 6}" cy="${n * 0.06}" r="2" opacity=".5"/>`);
  expect(await optimized(svg(BOX, points), shownAt(300))).toMatchObject({ format: 'png', warnings: [] });
});

test('an SVG of over 10 MB that holds a photo is drawn', async () => {
  const noise = createHash('shake256', { outputLength: 1700 * 1700 * 3 }).digest();
  const photo = await sharp(noise, { raw: { width: 1700, height: 1700, channels: 3 } })
    .composite([{ input: png(0xff0000, 400), left: 0, top: 0 }])
    .removeAlpha()
    .png({ compressionLevel: 0 })
    .toBuffer();
  const image = `<image width="600" height="600" href="data:image/png;base64,${photo.toString('base64')}"/>`;
  expect(image.length).toBeGreaterThan(11e6);
  const content = Buffer.from(svg(BOX, image));
  const drawn = await optimizeImages()(
    { content, contentType: 'image/svg+xml', displayWidth: 50 },
    { signal: new AbortController().signal },
  );
  expect(await colourAt(drawn, 9, 9)).toEqual([255, 0, 0, 255]);
});

test('the pictures in an SVG count towards maxPixels together', async () => {
  const image = (colour) =>
    `<image width="9" height="9" href="data:image/png;base64,${png(colour, 100).toString('base64')}"/>`;
  await expect(
    optimized(svg(BOX, image(1) + image(2)), shownAt(9), { maxPixels: 15_000 }),
  ).rejects.toMatchObject({ cause: { code: 'TOO_MANY_PIXELS' } });
});
