import { cidOf, folder, png } from '@mailinlay/testing';
import { expect, test } from 'vitest';
import { embed } from '../index.js';

const image = png();
const embedded = `<img src="cid:${cidOf(image)}">`;
const offline = { remote: false, load: () => image };

test.each([
  'chart?data=[[1,2],[3,4]]',
  'chart?data=[[a,b],[c,d]]',
  'chart?data=[[&quot;a&quot;,1]]',
  'chart?c={%22type%22:%22bar%22}',
  'plot?m={{1,2},{3,4}}',
  'plot?m=%7B%7B1,2%7D%7D',
  'chart?chl=a*|b',
  '50%off_20%.png',
])('%s is a URL like any other', async (path) => {
  expect((await embed(`<img src="https://example.com/${path}">`, offline)).html).toBe(embedded);
});

test.each([
  '[[ logo ]]',
  '[[logo]]',
  '{id}.png',
  '%LOGO%',
  '%%logo%%',
  '[% logo %]',
  '<?= logo ?>',
  "{{ 'a' | url }}",
])('%s is left for a template', async (path) => {
  const html = `<img src="https://example.com/${path}"><img src="${path}">`;
  expect(await embed(html, { ...offline, baseDir: folder() })).toMatchObject({ html, warnings: [] });
});

test('an escaped "#" may start the name of a file', async () => {
  const baseDir = folder({ '#1.png': image });
  expect((await embed('<img src="%231.png">', { baseDir })).html).toBe(embedded);
  const paint = '<p style="fill:url(%23shade);background:url(%23shade)">';
  expect(await embed(paint, { baseDir })).toMatchObject({ html: paint, warnings: [] });
});

test.each(['50%off_20%.png', '%sale%.png', '[[new]].png', '{logo}.png', '{{logo}}.png'])(
  'the file %s is no placeholder',
  async (name) => {
    const baseDir = folder({ [name]: image, 'a.css': `p{background:url("${name}")}` });
    expect((await embed(`<img src="${name}">`, { baseDir })).html).toBe(embedded);
    const styled = await embed('<link rel=stylesheet href=a.css><p>', { baseDir });
    expect(styled.attachments).toMatchObject([{ content: image }]);
  },
);

test('data-embed="true" settles a doubt, and leaves what can only be a tag', async () => {
  expect((await embed('<img src="https://example.com/{a}" data-embed="true">', offline)).html).toBe(embedded);
  expect((await embed('<img src="{{logo}}" data-embed="true">', offline)).html).toBe('<img src="{{logo}}">');
});
