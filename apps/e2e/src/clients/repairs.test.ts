import { embed } from '@mailinlay/core';
import { folder } from '@mailinlay/testing';
import mjml2html from 'mjml';
import type { Browser } from 'playwright-core';
import { PNG } from 'pngjs';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { launchChromium } from '../chromium.js';
import { openScreens, type Render } from './drivers/screens.js';
import {
  BEYOND_REPAIR,
  MJML,
  OVERRULED,
  REPAIRABLE,
  ROUNDED_SECTION,
  WITH_MARKUP,
} from './samples/backgrounds.js';

vi.setConfig({ testTimeout: 120_000, hookTimeout: 180_000 });

/** No two pixels are alike and one corner is clear, so any change of position, size, repeat or ground shows. */
function pattern(blue, cornerAlpha = 0) {
  const image = new PNG({ width: 70, height: 50 });
  for (let y = 0; y < 50; y++) {
    for (let x = 0; x < 70; x++)
      image.data.set([x * 3, y * 5, blue, x < 20 && y < 20 ? cornerAlpha : 255], (y * 70 + x) * 4);
  }
  return PNG.sync.write(image);
}

const FILES = { 'a.png': pattern(0), 'b.png': pattern(255), 'opaque.png': pattern(128, 255) };
const CID_IN_CSS = /url\([^)]*cid:/i;

let browser: Browser;
let render: Render;
beforeAll(async () => {
  browser = await launchChromium();
  render = await openScreens(browser);
});
afterAll(() => browser?.close());

function changedPixels(a, b) {
  let count = 0;
  for (let at = 0; at < a.length; at += 4) if (a.readUInt32LE(at) !== b.readUInt32LE(at)) count++;
  return count;
}

async function compare(html) {
  const email = await embed(html, { baseDir: folder(FILES), remote: false });
  const parts = Object.fromEntries(email.attachments.map(({ cid, content }) => [`cid:${cid}`, content]));
  const before = await render(html, FILES);
  return {
    email,
    changed: changedPixels(before, await render(email.html, parts)),
    showsImage: changedPixels(before, await render(html, { 'b.png': FILES['b.png'] })) > 0,
  };
}

async function fromMjml(body) {
  return (await mjml2html(`<mjml><mj-body>${body}</mj-body></mjml>`)).html;
}

async function expectSameLook(html) {
  const { email, changed, showsImage } = await compare(html);
  expect(showsImage).toBe(true);
  expect(changed, email.html).toBe(0);
  return email;
}

async function expectRepair(html) {
  const email = await expectSameLook(html);
  expect(email.html).not.toMatch(CID_IN_CSS);
  expect(email.warnings).toEqual([]);
}

describe('a background that moves to background= looks as it did', () => {
  test.each(Object.entries(REPAIRABLE))('%s', (_, html) => expectRepair(html));

  test.each(Object.entries(MJML))('MJML: %s', async (_, body) => expectRepair(await fromMjml(body)));

  test('MJML: a rounded section, but for the smoothing of its corners, which was painted twice', async () => {
    const { email, changed } = await compare(await fromMjml(ROUNDED_SECTION));
    // On each of two screens, the four corners make one circle.
    expect(changed).toBeLessThan(2 * (2 * Math.PI * 30));
    expect(email.html).not.toMatch(CID_IN_CSS);
  });
});

describe('added markup changes no pixel', () => {
  test.each(Object.entries(WITH_MARKUP))('%s', async (_, html) => {
    const email = await expectSameLook(html);
    expect(email.html).toContain('<!--[if !mso]><!-->');
    expect(email.html).not.toMatch(/<style[^<]*cid:/);
    expect(email.warnings).toEqual([]);
  });
});

describe('a background beyond repair keeps its look, with a warning', () => {
  test.each(Object.entries(BEYOND_REPAIR))('%s', async (_, html) => {
    const { warnings } = await expectSameLook(html);
    expect(warnings.map(({ code }) => code)).toEqual(['CID_IN_CSS']);
  });
});

describe('an image that was overruled stays out of sight', () => {
  test.each(Object.entries(OVERRULED))('%s', async (_, html) => {
    const { email, changed, showsImage } = await compare(html);
    expect(showsImage).toBe(false);
    expect(changed, email.html).toBe(0);
  });
});

test('control: a move to background= that forgets the size is noticed', async () => {
  const cell = (attribute) => render(`<table><tr><td width="300" height="130" ${attribute}>`, FILES);
  const before = await cell('style="background:url(a.png) 0 0 / cover"');
  expect(changedPixels(before, await cell('background="a.png"'))).toBeGreaterThan(10_000);
});

test('control: each screen has its own width, and a doctype counts', async () => {
  const differ = async (a, b) => changedPixels(await render(a, {}), await render(b, {}));
  const narrowOnly = '<style>@media (max-width:480px) { body { background:red } }</style>';
  expect(await differ(narrowOnly, '')).toBe(360 * 300);
  const fullHeight = '<div style="height:100%;background:red"></div>';
  expect(await differ(fullHeight, `<!doctype html>${fullHeight}`)).toBeGreaterThan(0);
});
