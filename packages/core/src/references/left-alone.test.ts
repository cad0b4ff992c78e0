import { cidOf, folder, httpServer, png } from '@mailinlay/testing';
import { expect, test } from 'vitest';
import { embed } from '../index.js';

const image = png();
const baseDir = () => folder({ 'a.png': image, 'b.png': image });

test.each([
  ['.x', '<img class="x y" src="a.png"><img class="xy" src="b.png">'],
  ['td[align=left] > img', '<table><tr><td align=LEFT><img src="a.png"><td><img src="b.png">'],
  ['h1 + img, h2 img', '<h1></h1><img src="a.png"><img src="b.png">'],
  ['p:has(> b) img:not([alt])', '<p><b></b><img src="a.png"><img alt src="b.png">'],
  ['table > tr:nth-child(2) img', '<table><tr><td><img src="b.png"><tr><td><img src="a.png">'],
])('exclude: %s', async (exclude, html) => {
  expect(await embed(html, { baseDir: baseDir(), exclude })).toMatchObject({
    html: html.replace('b.png', `cid:${cidOf(image)}`),
    leftAlone: ['a.png'],
  });
});

test('an Email has leftAlone only when something was', async () => {
  expect(await embed('<img src="a.png">', { baseDir: baseDir(), exclude: '.x' })).not.toHaveProperty(
    'leftAlone',
  );
});

test('a selector that the engine does not know is a bad option', async () => {
  await expect(embed('<img src="a.png">', { exclude: 'img:nope' })).rejects.toMatchObject({
    code: 'INVALID_OPTION',
  });
});

test('a selector whose work would outgrow the HTML is refused', async () => {
  const html = `${'<img src="a.png">'.repeat(30_000)}<h1></h1>`;
  await expect(embed(html, { baseDir: baseDir(), exclude: 'h1 ~ img' })).rejects.toMatchObject({
    code: 'TOO_MANY_ELEMENTS',
    message: expect.stringContaining('exclude'),
  });
});

test('a remote image with no size that turns out to be 1×1 stays remote, unless it is stretched or forced', async () => {
  const { url, host } = await httpServer((_, response) => response.end(png(0, 1)));
  const run = (attributes, mode) =>
    embed(`<p><img src="${url}/o" ${attributes}>`, { privateHosts: [host], mode });
  const warnings = [{ code: 'TRACKING_PIXEL' }];
  expect(await run('')).toMatchObject({ html: `<p><img src="${url}/o" >`, attachments: [], warnings });
  expect(await run('', 'self-contained')).toMatchObject({ html: '<p>', warnings });
  for (const attributes of ['width=600 height=1', 'data-embed=true'])
    expect(await run(attributes)).toMatchObject({ attachments: [{ content: png(0, 1) }], warnings: [] });
});
