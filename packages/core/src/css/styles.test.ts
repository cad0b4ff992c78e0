import { cidOf, folder, png } from '@mailinlay/testing';
import { parseFragment } from 'parse5';
import { describe, expect, test } from 'vitest';
import { embed } from '../index.js';

const image = png();
const FILES = { 'a.png': image, 'f.woff2': 'wOF2....' };
const run = (html, options) => embed(html, { baseDir: folder(FILES), remote: false, ...options });

describe('a remote image, in self-contained', () => {
  const IMG = '<img src="https://example.com/a.png">';
  const partsOf = async (html) =>
    (await run(html, { mode: 'self-contained', load: () => image })).attachments;

  test.each([
    `<div style="/* display:none; */color:red">${IMG}</div>`,
    `<div style="font-family:'a;display:none;'">${IMG}</div>`,
    `<div style="mso-hide:all;--display:none">${IMG}</div>`,
    `<div style="display:none;display:block">${IMG}</div>`,
    `<div style="visibility:hidden"><p style="visibility:visible">${IMG}</p></div>`,
    `<style>div{visibility:hidden}img{visibility:visible}</style><div>${IMG}</div>`,
    `<div hidden style="display:block">${IMG}</div>`,
    `<div style="font-size:0;color:transparent">${IMG}</div>`,
    `<style>@media(max-width:480px){.m{display:block!important}}</style><div class="m" style="display:none">${IMG}</div>`,
    '<style>img{width:300px;height:90px}</style><img width="1" height="1" src="https://example.com/a.png">',
  ])('is embedded in %s', async (html) => expect(await partsOf(html)).toMatchObject([{ content: image }]));

  test.each([
    `<div style="display:/* really */none">${IMG}</div>`,
    `<div style="display&#58;none">${IMG}</div>`,
    `<div style="display:none"/>${IMG}</div>`,
    `<div style="visibility:visible"><p style="visibility:hidden">${IMG}</p></div>`,
    `<div hidden><p style="visibility:visible">${IMG}</p></div>`,
    `<style>@layer a{img{width:1px;height:1px}}</style>${IMG}`,
  ])('is a tracking pixel in %s', async (html) => expect(await partsOf(html)).toEqual([]));
});

test.each([
  ['table > tr > td', 'td'],
  ['table > tr > td', 'table > tbody > tr > td'],
  ['tr > *', '.hero'],
  ['[align=left]', 'tr :first-child'],
])('exclude: %s leaves alone the background of a rule for %s', async (exclude, selector) => {
  const html = `<style>${selector}{background:url(a.png)}</style><table><tr><td class="hero" align="left">x</table>`;
  expect(await run(html, { exclude })).toMatchObject({ html, attachments: [], warnings: [] });
});

describe.each([
  '[class^="i-"]::before',
  '[class*=" i-"]:before, [class^="i-"]:before',
  'b[class|=i]:hover::after',
  ':is(.i-home, .i-mail)::before',
  'b:not(.plain)',
])('a font that only %s asks for', (selector) => {
  const css = `<style>@font-face{font-family:icons;src:url(f.woff2)}${selector}{font-family:icons}</style>`;

  test('is no part if that matches nothing', async () => {
    expect(await run(`${css}<b class="plain">x</b>`)).toMatchObject({ attachments: [], warnings: [] });
  });

  test('is a part if that matches', async () => {
    expect((await run(`${css}<b class="i-home">x</b>`)).attachments).toMatchObject([{ filename: 'f.woff2' }]);
  });
});

test.each([
  'p.MsoNormal{margin:0}',
  '<!-- /* Style Definitions */ p.MsoNormal, li.MsoNormal\n{margin:0cm;\nmargin-bottom:.0001pt;} -->',
  'p{margin-top:0;margin-bottom:0}',
  '@layer reset{*{margin:0 auto}}',
])('paragraphs are lines under %s', async (css) => {
  const lines = ['Jo Marsh', '4 Quay Lane', '&nbsp;', 'Thanks'].map(
    (each) => `<p class=MsoNormal>${each}</p>`,
  );
  expect((await run(`<style>${css}</style>${lines.join('\n')}`)).text).toBe(
    'Jo Marsh\n4 Quay Lane\n\nThanks',
  );
});

test.each(['</<b>', '</<b', '</ <b>', '<?<b>', '<!<b>', '<!--<b>', '<![CDATA[<b>'])(
  'a repair leaves %s a comment, and stays out of it',
  async (ending) => {
    const { html } = await run(`<div style="background:url(a.png)">x</div>${ending}`);
    const nodes = parseFragment(html).childNodes.flatMap((node) => [node, ...(node.childNodes ?? [])]);
    expect(nodes.flatMap(({ tagName }) => tagName ?? []).sort()).toEqual(['div', 'img', 'style']);
    expect(nodes.some(({ data }) => data?.includes('<b'))).toBe(true);
    expect(html).toContain(`url(cid:${cidOf(image)})`);
  },
);
