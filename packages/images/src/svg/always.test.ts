import { folder, png } from '@mailinlay/testing';
import { expect, test } from 'vitest';
import { colourAt, optimized, shownAt, svg } from '../samples.test.helper.js';

const BLUE = '<rect class="a" width="20" height="20" fill="#00f"/>';
const always = (body, root = 'viewBox="0 0 20 20"') =>
  optimized(svg(root, body), shownAt(20), { svg: 'always' });

test.each([
  ['<foreignObject>', `<switch><foreignObject/>${BLUE}</switch>`],
  ['animation', `<style>@keyframes k{from{fill:red}} .a{animation:k 1s}</style>${BLUE}`],
  ['prefers-color-scheme', `<style>@media (prefers-color-scheme:dark){.a{fill:red}}</style>${BLUE}`],
  ['@import', `<style>@import "a.css"; rect{fill:#00f}</style><rect width="20" height="20"/>`],
  ['pathLength', BLUE.replace('/>', ' pathLength="9"/>')],
  ['translate', '<rect x="-20" width="20" height="20" fill="#00f" style="transform:translate(20px,0)"/>'],
  [
    '<feTurbulence>',
    `<filter id="f"><feTurbulence seed="2"/><feFlood flood-color="#00f"/></filter><rect width="20" height="20" filter="url(#f)"/>`,
  ],
  ['emoji', `${BLUE}<text y="99">🎉</text>`],
])("svg: 'always' draws an SVG with %s, and warns of it", async (feature, body) => {
  const { content, contentType, warnings } = await always(body);
  expect([contentType, await colourAt(content, 9, 9)]).toEqual(['image/png', [0, 0, 255, 255]]);
  expect(warnings).toMatchObject([{ code: 'SVG_IMAGE', message: expect.stringContaining(feature) }]);
  expect(warnings[0].message).toContain('may look different');
});

test("svg: 'always' says nothing of an SVG that is beyond doubt", async () => {
  expect(await always(BLUE)).toMatchObject({ contentType: 'image/png', warnings: [] });
});

test("svg: 'always' leaves out what an SVG links to", async () => {
  const red = `${folder({ 'r.png': png(0xff0000) })}/r.png`;
  const links = `<image href="file://${red}" width="20" height="20"/><filter id="f"><feImage href="file://${red}"/></filter><rect width="20" height="20" filter="url(#f)"/>`;
  const { content, contentType } = await always(BLUE + links);
  expect([contentType, await colourAt(content, 9, 9)]).toEqual(['image/png', [0, 0, 255, 255]]);
});

test("svg: 'always' keeps an SVG that cannot be drawn at all", async () => {
  expect((await always('<g id="g"><use href="#g"/></g>')).contentType).toBe('image/svg+xml');
});

test.each([
  ['on its page', '<path d="M0 0h9v9z" fill="currentColor"/>', 'currentColor'],
  ['in itself', '<path d="M0 0h9v9z" pathLength="9"/>', 'pathLength'],
])("svg: 'always' draws an inline SVG with a doubt %s", async (_, body, feature) => {
  expect(await optimized('', svg('width="9" height="9"', body), { svg: 'always' })).toMatchObject({
    contentType: 'image/png',
    warnings: [{ code: 'SVG_IMAGE', message: expect.stringContaining(feature) }],
  });
});
