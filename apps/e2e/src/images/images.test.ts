import sharp from 'sharp';
import { afterAll, describe, expect, test } from 'vitest';
import { launchChromium } from '../chromium.js';
import { difference, optimize, SHOWN_WIDTH, screenshot } from './compare.js';
import { DRAWN } from './drawn.test.helper.js';
import { KEPT } from './kept.test.helper.js';
import { RASTERS } from './rasters.test.helper.js';
import { ART, rect, svg, text } from './samples.test.helper.js';

const browser = await launchChromium();
const page = await browser.newPage({ deviceScaleFactor: 2, viewport: { width: SHOWN_WIDTH, height: 200 } });
afterAll(() => browser.close());

const asSvg = (source) => ({ content: Buffer.from(source), contentType: 'image/svg+xml' });
const compared = async (a, b) => difference(await screenshot(page, a), await screenshot(page, b));

describe('optimizeImages() against Chromium', { timeout: 60_000 }, () => {
  test.each(Object.entries(DRAWN))('draws %s', async (_, source) => {
    const { sent, warnings } = await optimize(asSvg(source));
    expect([sent.contentType, warnings]).toEqual(['image/png', []]);
    expect(await compared(asSvg(source), sent)).toBeUndefined();
  });

  test.each([
    ['lacks its xmlns', `<svg viewBox="0 0 120 80">${ART}</svg>`, svg(ART)],
    [
      'is in windows-1252',
      Buffer.from(`<?xml version="1.0" encoding="windows-1252"?>${text('', 'Caf\xe9 \x80')}`, 'latin1'),
      text('', 'Café €'),
    ],
  ])('draws what is meant by an SVG that %s', async (_, source, meant) => {
    const { sent } = await optimize(asSvg(source));
    expect(await compared(asSvg(meant), sent)).toBeUndefined();
  });

  test.each([
    'viewBox="0 0 120 80"',
    'viewBox="0 0 120 80" preserveAspectRatio="none"',
    'width="120" height="80"',
  ])('fits <svg %s> to an <img> of another shape', async (root) => {
    const original = { ...asSvg(svg(ART, root)), displayHeight: 40 };
    const { sent } = await optimize(original);
    expect([sent.contentType, await compared(original, sent)]).toEqual(['image/png', undefined]);
  });

  test.each(KEPT)('keeps an SVG, and names %s', async (feature, source) => {
    const { sent, warnings } = await optimize(asSvg(source));
    expect([sent.contentType, warnings]).toEqual(['image/svg+xml', [expect.stringContaining(feature)]]);
  });

  test.each(RASTERS)('keeps the look of a %s with %s', async (type, _, content, mustShrink) => {
    const original = { content, contentType: `image/${type}` };
    const { sent } = await optimize(original);
    expect(await compared(original, sent)).toBeUndefined();
    if (mustShrink) expect((await sharp(sent.content).metadata()).width).toBe(2 * SHOWN_WIDTH);
  });

  test.each([
    ['a letter', text('', 'Harbour'), text('', 'Harbeur')],
    ['a tone', svg(rect('fill="#888"')), svg(rect('fill="#999"'))],
    ['a shift of a pixel', svg(rect()), svg(rect('transform="translate(1)"'))],
    ['another shape', svg(ART), svg(ART, 'viewBox="0 0 120 90"')],
  ])('the comparison notices %s', async (_, one, other) => {
    expect(await compared(asSvg(one), asSvg(other))).toBeDefined();
  });
});
