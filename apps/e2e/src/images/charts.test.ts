import { embed } from '@mailinlay/core';
import { optimizeImages } from '@mailinlay/images';
import { folder } from '@mailinlay/testing';
import juice from 'juice';
import { afterAll, describe, expect, test } from 'vitest';
import { launchChromium } from '../chromium.js';
import { BARS, CHARTS, echart, plot, withAxes } from './charts.test.helper.js';
import { difference } from './compare.js';
import { dataUrl } from './samples.test.helper.js';

const browser = await launchChromium();
const page = await browser.newPage({ deviceScaleFactor: 2, viewport: { width: 400, height: 360 } });
afterAll(() => browser.close());

const transform = optimizeImages();
const img = (src) => `<img src="${src}" width="360" alt="">`;

async function screenshot(html) {
  await page.evaluate(async (html) => {
    document.body.innerHTML = html;
    await Promise.all([...document.images].map((image) => image.decode()));
  }, html);
  return page.screenshot();
}

/** Embeds the HTML, and expects it to show as PNGs what Chromium shows for `original`. */
async function expectSameLook(html, original = html, options = {}) {
  const email = await embed(html, { transform, ...options });
  expect(email.warnings).toEqual([]);
  expect([...new Set(email.attachments.map(({ contentType }) => contentType))]).toEqual(['image/png']);
  let sent = email.html;
  for (const { cid, content } of email.attachments)
    sent = sent.replaceAll(`cid:${cid}`, dataUrl('png', content));
  expect(sent).not.toContain('<svg');
  expect(await difference(await screenshot(original), await screenshot(sent))).toBeUndefined();
  return email;
}

describe('charts against Chromium', { timeout: 60_000 }, () => {
  test.each(Object.entries(CHARTS))('%s, as a file and as a data: URL', async (_, chart) => {
    // Plot leaves out the namespace, without which a browser shows no file.
    const file = chart.includes('xmlns=')
      ? chart
      : chart.replace('<svg', '<svg xmlns="http://www.w3.org/2000/svg"');
    const baseDir = folder({ 'chart.svg': chart });
    const { attachments } = await expectSameLook(img('chart.svg'), img(dataUrl('svg+xml', file)), {
      baseDir,
    });
    const fromUrl = await embed(img(`data:image/svg+xml,${encodeURIComponent(chart)}`), { transform });
    expect(fromUrl.attachments.map(({ cid }) => cid)).toEqual([attachments[0].cid]);
  });

  test.each(Object.entries(CHARTS))('%s, inline', async (_, chart) => {
    await expectSameLook(`<p>Before</p>${chart}<p>After</p>`);
  });

  test.each([
    [
      'in the colour of its page',
      `<style>.report{color:#c00}</style><div class="report">${plot({ marks: BARS })}</div>`,
    ],
    ['that juice has been through', juice(plot({ marks: BARS, color: { legend: true } }))],
    ['with a title and a legend', plot({ marks: BARS, title: 'Sales', color: { legend: true } })],
    [
      'beside those of other libraries',
      ['a sparkline of Plot', 'a line in the manner of matplotlib'].map((name) => CHARTS[name]).join(''),
    ],
    [
      'in a box that is narrower than it',
      `<div style="width:270px">${CHARTS['a sparkline of Plot']}</div><p>After</p>`,
    ],
  ])('an inline chart %s', async (_, html) => {
    await expectSameLook(html);
  });

  test('the warning for an animated chart of ECharts names its option', async () => {
    const chart = echart({ ...withAxes({ type: 'bar' }), animation: true });
    for (const html of [chart, img(dataUrl('svg+xml', chart))])
      expect((await embed(html, { transform })).warnings[0].message).toContain('animation: false');
  });
});
