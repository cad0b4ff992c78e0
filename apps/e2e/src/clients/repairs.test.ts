import { embed } from '@mailinlay/core';
import { folder } from '@mailinlay/testing';
import mjml2html from 'mjml';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { launchChromium } from '../chromium.js';
import { openScreens, type Screens } from './drivers/screens.js';
import { FILTERS, picturesLost } from './filters.js';
import {
  BEYOND_REPAIR,
  MJML_BODIES,
  ONTO_ELEMENTS,
  OVERRULED,
  REPAIRABLE,
  WITH_MARKUP,
  WITH_PLAIN_COPY,
} from './samples/backgrounds.js';
import { FILES } from './samples/patterns.js';
import { SIZES } from './samples/sizes.js';

vi.setConfig({ testTimeout: 120_000, hookTimeout: 180_000 });

const MJML = {};
for (const [name, body] of Object.entries(MJML_BODIES))
  MJML[`MJML: ${name}`] = (await mjml2html(`<mjml><mj-body>${body}</mj-body></mjml>`)).html;

/** Its marker, and one declaration inside the rules that held it. */
const PLAIN_COPY = /^#mailinlay-behavior\{top:0\}(?:[^{};]+\{)+background-image:[^{};]+\}+$/;

let browser: Browser;
let screens: Screens;
beforeAll(async () => {
  browser = await launchChromium();
  screens = await openScreens(browser);
});
afterAll(() => browser?.close());

function changedPixels(a, b) {
  let count = 0;
  for (let at = 0; at < a.length; at += 4) if (a.readUInt32LE(at) !== b.readUInt32LE(at)) count++;
  return count;
}

async function embedded(html) {
  const email = await embed(html, { baseDir: folder(FILES), remote: false });
  const parts = Object.fromEntries(email.attachments.map(({ cid, content }) => [`cid:${cid}`, content]));
  return { email, parts };
}

async function compare(html) {
  const { email, parts } = await embedded(html);
  const before = await screens.pixels(html, FILES);
  let changed = changedPixels(before, await screens.pixels(email.html, parts));
  if (html.includes(':hover')) {
    // This always holds, and has the same specificity.
    const hovered = (text, files) => screens.pixels(text.replaceAll(':hover', ':not(.none)'), files);
    changed += changedPixels(await hovered(html, FILES), await hovered(email.html, parts));
  }
  const { 'a.png': _, 'a@2x.png': __, ...others } = FILES;
  return { email, changed, showsImage: changedPixels(before, await screens.pixels(html, others)) > 0 };
}

async function expectSameLook(html) {
  const { email, changed, showsImage } = await compare(html);
  expect(showsImage).toBe(true);
  expect(changed, email.html).toBe(0);
  return email;
}

const blocksWithCid = (html) => html.match(/(?<=<style[^<>]*>)[^<]*cid:[^<]*/g) ?? [];

/** Gives the HTML, in which each part has an `img`, and Roundcube would drop none of the author's rules. */
async function expectRepair(source) {
  const { html, attachments, warnings } = await expectSameLook(source);
  expect(warnings).toEqual([]);
  expect(html).toContain('<!--[if !mso]><!-->');
  for (const { cid } of attachments) expect(html).toMatch(new RegExp(`<img [^>]*src="cid:${cid}"`));
  for (const block of blocksWithCid(html)) expect(block).toMatch(PLAIN_COPY);
  return html;
}

describe('a background on a cell stands in its style and in background=, and looks as it did', () => {
  test.each(Object.entries({ ...REPAIRABLE, ...MJML }))('%s', async (_, source) => {
    expect(await expectRepair(source)).toMatch(
      /<(?:td|th|table)\b(?=[^>]*\sbackground="cid:)[^>]*\sstyle="[^"]*url\([^)]*cid:/i,
    );
  });
});

describe('a rule goes onto its elements, and looks as it did', () => {
  test.each(Object.entries(ONTO_ELEMENTS))('%s', async (_, source) => {
    const html = await expectRepair(source);
    expect(html).toMatch(/<div [^>]*style="background-image:url\(cid:/);
    expect(html).not.toContain('var(');
    expect(blocksWithCid(html)).toEqual([]);
  });
});

describe('a style that is split around a plain copy looks as it did', () => {
  test.each(Object.entries(WITH_PLAIN_COPY))('%s', async (_, source) => {
    expect(blocksWithCid(await expectRepair(source))).not.toEqual([]);
  });
});

describe('added markup changes no pixel', () => {
  test.each(Object.entries(WITH_MARKUP))('%s', (_, source) => expectRepair(source));
});

describe('a size for Outlook changes no pixel', () => {
  test.each(Object.entries(SIZES))('%s', async (_, [source, attribute]) => {
    const { html } = await expectSameLook(source);
    expect(/(?:width|height)="\d+"/.exec(html)?.[0]).toBe(attribute);
    expect(html).not.toContain('srcset');
  });
});

describe('in the model of the reported filters', () => {
  const groups = [REPAIRABLE, MJML, ONTO_ELEMENTS, WITH_PLAIN_COPY, WITH_MARKUP, BEYOND_REPAIR, OVERRULED];

  test.each(groups.flatMap(Object.entries))('no picture is lost: %s', async (_, html) => {
    const { email, parts } = await embedded(html);
    expect(await picturesLost(screens, [html, FILES], [email.html, parts]), email.html).toEqual([]);
  });

  test('control: each filter can lose a picture', async () => {
    const inline = '<table style="background:url(a.png)"></table>';
    const lost = (html) => picturesLost(screens, [inline, FILES], [html, FILES]);
    const [noVariables, noStyleInBody, inlineOnly] = Object.keys(FILTERS);
    expect(await lost('<table style="--a:url(a.png);background:var(--a)">')).toEqual([noVariables]);
    expect(await lost('<p><style>p { background:url(a.png) }</style>')).toEqual([noStyleInBody, inlineOnly]);
    expect(await lost('<table background="a.png">')).toEqual([inlineOnly]);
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
  const cell = (attribute) => screens.pixels(`<table><tr><td width="300" height="130" ${attribute}>`, FILES);
  const before = await cell('style="background:url(a.png) 0 0 / cover"');
  expect(changedPixels(before, await cell('background="a.png"'))).toBeGreaterThan(10_000);
});

test('control: each screen has its own width, and a doctype counts', async () => {
  const differ = async (a, b) => changedPixels(await screens.pixels(a, {}), await screens.pixels(b, {}));
  const narrowOnly = '<style>@media (max-width:480px) { body { background:red } }</style>';
  expect(await differ(narrowOnly, '')).toBe(360 * 300);
  const fullHeight = '<div style="height:100%;background:red"></div>';
  expect(await differ(fullHeight, `<!doctype html>${fullHeight}`)).toBeGreaterThan(0);
});
