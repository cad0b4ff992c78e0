import { cidOf, folder, png } from '@mailinlay/testing';
import { describe, expect, test } from 'vitest';
import { embed } from '../index.js';

const a = png();
const b = png(0x1010e0);
const svg = Buffer.from('<svg xmlns="http://www.w3.org/2000/svg"/>');
const font = Buffer.from('wOF2 and some glyphs');
const css = 'p{color:red}';
const files = { 'a.png': a, 'b.png': b, 'a.svg': svg, 'f.woff2': font, 'a.css': css };
const cids = { $a: a, $b: b, $svg: svg, $font: font, $css: css };
const R = 'https://cdn.example.com';
const data = `data:image/png;base64,${a.toString('base64')}`;

async function run(html, options = {}, more = {}) {
  const asked = [];
  const load = (url) => {
    asked.push(url.href);
    const content = { ...files, ...more }[url.pathname.slice(1)];
    return content && Buffer.from(content);
  };
  const all = { baseDir: folder({ ...files, ...more }), remote: false, load, ...options };
  const email = await embed(html, all);
  const shown = Object.entries(cids).reduce(
    (text, [name, bytes]) => text.replaceAll(`cid:${cidOf(bytes)}`, () => name),
    // backgrounds.test.ts spells out the added markup.
    email.html.replace(/<!--\[if !mso.*/, '§').replace(/data-mailinlay=".*?"/g, 'marked'),
  );
  return { ...email, shown, asked, codes: email.warnings.map(({ code }) => code), all };
}

const SAME = undefined;
// The input, then what compatible, self-contained and all make of it, then the warnings of the first two.
describe.each([
  [`<img src="${R}/a.png">`, '<img src="$a">', '<img src="$a">', '<img src="$a">'],
  [
    `<td style="background:#222 url(${R}/a.png) center top / cover no-repeat;color:red">`,
    '<td background="$a" marked style="background:#222 url($a) center top / cover no-repeat;color:red">§',
    '<td background="$a" marked style="background:#222 url($a) center top / cover no-repeat;color:red">§',
    '<td style="background:#222 url($a) center top / cover no-repeat;color:red">',
  ],
  [
    '<div style="background:url(a.png);margin:0"><div><table background="a.png" style="background:url(a.png);width:100%">',
    '<div marked style="background:url($a);margin:0"><div><table marked background="$a" style="background:url($a);width:100%">§',
    '<div marked style="background:url($a);margin:0"><div><table marked background="$a" style="background:url($a);width:100%">§',
    '<div style="background:url($a);margin:0"><div><table background="$a" style="background:url($a);width:100%">',
  ],
  [
    `<p style="background:url(${R}/a.png)">`,
    '<p marked style="background:url($a)">§',
    '<p marked style="background:url($a)">§',
    '<p style="background:url($a)">',
  ],
  [
    `<p style="background:url(${data})">`,
    '<p marked style="background:url($a)">§',
    '<p marked style="background:url($a)">§',
    '<p style="background:url($a)">',
  ],
  [
    '<style>p{background:url(a.png)}</style>',
    ...Array(3).fill('<style>p{background:url($a)}</style>'),
    ['CID_IN_CSS'],
    ['CID_IN_CSS'],
  ],
  [`<img src="${R}/a.svg">`, SAME, '<img src="$svg">', '<img src="$svg">', ['NOT_HOSTED'], ['SVG_IMAGE']],
  ['<img src="a.svg">', ...Array(3).fill('<img src="$svg">'), ['SVG_IMAGE'], ['SVG_IMAGE']],
  [
    '<img src="a.png" srcset="b.png 2x" alt="">',
    '<img src="$a" alt="">',
    '<img src="$a" alt="">',
    '<img src="$a" srcset="$b 2x" alt="">',
  ],
  [
    '<img srcset="a.png, b.png 2x">',
    '<img src="$b" width="4">',
    '<img src="$b" width="4">',
    '<img srcset="$a, $b 2x">',
  ],
  [`<source srcset="${R}/a.png 2x">`, SAME, '<source srcset="$a">', '<source srcset="$a 2x">'],
  [
    '<source srcset="a.png 1x, b.png 2x">',
    '<source srcset="$b">',
    '<source srcset="$b">',
    '<source srcset="$a 1x, $b 2x">',
  ],
  [
    `<link rel="stylesheet" href="${R}/a.css">`,
    SAME,
    `<style>${css}</style>`,
    '<link rel="stylesheet" href="$css">',
  ],
  [
    '<link rel="stylesheet" media="print" href="a.css">',
    ...Array(2).fill(`<style media="print">${css}</style>`),
    '<link rel="stylesheet" media="print" href="$css">',
  ],
  [
    '<style>@import "a.css" print;</style>',
    ...Array(2).fill(`<style>@media print{${css}}</style>`),
    '<style>@import "$css" print;</style>',
  ],
  [
    `<style>@font-face{src:url(${R}/f.woff2)}p{}</style>`,
    SAME,
    '<style>p{}</style>',
    '<style>@font-face{src:url($font)}p{}</style>',
  ],
  [
    '<style>@font-face{src:url(f.woff2?#x),url(f.woff2);font-family:F}</style>',
    '<style>@font-face{src:url($font),url($font);font-family:F}</style>',
    '<style></style>',
    '<style>@font-face{src:url($font),url($font);font-family:F}</style>',
    ['CID_IN_CSS', 'CID_IN_CSS'],
  ],
  [`a<img src="${R}/a.png" width="1" height="1">`, SAME, 'a', SAME],
  ['<link rel="preload" as="image" href="a.png"><img src="a.png">', ...Array(3).fill('<img src="$a">')],
  [
    '<link rel="preload" as="image" imageSrcSet="a.png 1x"><img srcSet="a.png 1x">',
    '<img src="$a">',
    '<img src="$a">',
    '<img srcSet="$a 1x">',
  ],
])('%s', (html, compatible, selfContained, all, ...warnings) => {
  test.each([
    ['compatible', compatible, warnings[0]],
    ['self-contained', selfContained, warnings[1]],
    ['all', all, []],
  ])('%s', async (mode, expected = html, codes = []) => {
    const email = await run(html, { mode });
    expect(email.shown).toBe(expected);
    expect(email.codes).toEqual(codes);
    expect(email.attachments.map(({ cid }) => cid).sort()).toEqual(
      [...new Set(email.html.match(/\w+@inline/g))].sort(),
    );
    expect((await embed(email.html, email.all)).html).toBe(email.html);
  });
});

describe('a background keeps its look', () => {
  test.each([
    '<td style="background:#fff;background-image:url(a.png)">',
    '<td bgcolor="red" style="background:url(a.png)">',
    '<style>.x{background-repeat:no-repeat}.y td{background:red}</style><td class="x" style="background:url(a.png)">',
    '<td style=background:url(a.png) width=600>',
    '<td style="background:var(--c) url(a.png)">',
    '<style>.white{background:#fff}</style><td class="hero white" style="background-image:url(a.png)">',
    '<style>td:not(.a, .b){background:red}</style><td style="background:url(a.png)">',
    '<style>td{@media print{background:red}}</style><td style="background:url(a.png)">',
    `<style>${'.a td{background-color:red}'.repeat(99)}td{background:red}</style><td style="background:url(a.png)">`,
  ])('stands in both the CSS and the attribute of %s', async (html) => {
    const shown = `${html.replace('a.png', '$a').replace('<td', () => '<td background="$a" marked')}§`;
    expect(await run(html)).toMatchObject({ shown, codes: [] });
  });

  test.each([
    '<td style="background:linear-gradient(red,blue),url(a.png)">',
    '<div style="background:url(a.png)">Text<table></table></div>',
    '<td background="b.png" style="background:url(a.png) rgb(1, 2, 3)">',
  ])('stays in the CSS of %s, with added markup', async (html) => {
    const { shown, codes } = await run(html);
    expect(shown.replace(' marked', '')).toBe(`${html.replace('a.png', '$a').replace('b.png', '$b')}§`);
    expect(codes).toEqual([]);
  });

  test.each([
    '<td style="background:url(a.png);background:red">',
    '<td style="background:{{colour}} url(a.png)">',
    '<td style="background:url(a.png) norepeat">',
  ])('stays in the CSS of %s, with a warning', async (html) => {
    expect(await run(html)).toMatchObject({ shown: html.replace('a.png', '$a'), codes: ['CID_IN_CSS'] });
  });
});

describe('tracking pixels', () => {
  test.each([
    '<img src="URL" width="1" height="1">',
    '<img src="URL" style="width:0;height:0px">',
    '<img src="URL" style="display: none !important" class="open">',
    '<div style="max-height:0;overflow:hidden"><p><img src="URL"></p></div>',
    '<table hidden background="URL">',
    '<style>.h{display:none}</style><img class="h" src="URL">',
    '<img src="URL" style="display:none" class="highlight">',
    '<img src="URL" style="max-width:1px;max-height:1px">',
  ])('%s is never fetched', async (html) => {
    const email = await run(html.replace('URL', `${R}/a.png`), { aliases: { [R]: folder() } });
    expect(email).toMatchObject({ asked: [], attachments: [] });
  });

  test.each([
    '<img src="URL" width="600" height="1">',
    '<img src="URL" class="dark-logo" style="display:none">',
    '<style>@media(max-width:9px){.m{display:block!important}}</style><div class="m" style="display:none"><img src="URL"></div>',
    '<img src="URL" width="1" height="1" data-embed="true">',
    '<img src="a.png" width="1" height="1">',
  ])('%s is a picture', async (html) => {
    expect((await run(html.replace('URL', `${R}/a.png`))).attachments).toHaveLength(1);
  });
});

describe('stylesheets', () => {
  const link = '<link rel=stylesheet href="css/one.css">';

  test('resolve against the sheet, and a loop of imports ends', async () => {
    const sheets = {
      'css/one.css': '@charset "utf-8";\n@import "two.css";a{background:url(../a.png)}',
      'css/two.css': '@import url(one.css);b{}',
    };
    const email = await run(`\n${link}`, {}, sheets);
    expect(email.shown).toBe('\n<style>b{}a{background:url($a)}</style>');
    expect(email.warnings).toMatchObject([{ url: '../a.png', line: 2 }]);
  });

  test('stay CSS', async () => {
    const sheets = { 'css/one.css': 'a::after{content:"</STYLE><img src=x>-->"}' };
    expect((await run(`<!--[if mso]>${link}<![endif]-->`, {}, sheets)).shown).toBe(
      '<!--[if mso]><style>a::after{content:"<\\/STYLE><img src=x>--\\>"}</style><![endif]-->',
    );
  });

  test('keep the imports that stay ahead of all rules', async () => {
    const html = `<style>@import "css/one.css"; @import url(${R}/y.css);</style>`;
    expect((await run(html, {}, { 'css/one.css': `@import "${R}/x.css";a{}` })).shown).toBe(
      `<style>@import "${R}/x.css";\n@import url(${R}/y.css);\na{} </style>`,
    );
  });

  test('keep their conditions, and end where their file did', async () => {
    const sheets = { 'one.css': `@import "${R}/x.css";.n{display:none /* open` };
    const email = await run('<style>@import "one.css" print;b{}</style><p class="n">Code', {}, sheets);
    expect(email.shown).toBe(
      `<style>@import "${R}/x.css" print;\n@media print{.n{display:none /* open*/}}b{}</style><p class="n">Code`,
    );
    expect(email.text).toBe('Code');
  });

  test('that import each other twice over hit a limit, not the heap', async () => {
    const sheets = Object.fromEntries(
      Array.from({ length: 15 }, (_, n) => [`${n}.css`, `@import "${n + 1}.css";`.repeat(9)]),
    );
    await expect(
      run('<link rel=stylesheet href=0.css>', { limits: { elements: 5000 } }, sheets),
    ).rejects.toMatchObject({ code: 'TOO_MANY_ELEMENTS' });
  });
});

test.each([
  ['<img src="#" srcset="a.png 1x">', '<img src="$a">'],
  [`<img srcset="a.png 1x, ${R}/other.png 2x">`, `<img srcset=" ${R}/other.png 2x">`],
  ['<link rel=preload as=image href="./a.png"><img src="a.png">', '<img src="$a">'],
])('leaves no local path in %s', async (html, expected) => expect((await run(html)).shown).toBe(expected));

test('self-contained drops a font service unasked, and says what it could not embed', async () => {
  const html = `<link href="https://fonts.googleapis.com/css?family=A" rel="stylesheet"><img src="${R}/other.png">`;
  expect(await run(html, { mode: 'self-contained' })).toMatchObject({
    shown: `<img src="${R}/other.png">`,
    asked: [`${R}/other.png`],
    codes: ['STILL_REMOTE'],
  });
});

test('warns of WebP, of HTML that Gmail clips, and of a message over 25 MB', async () => {
  const webp = Buffer.concat([Buffer.from('RIFF0000WEBP'), Buffer.alloc(19 * 1024 ** 2)]);
  const email = await run(`<img src="a.webp">${'<p>text</p>'.repeat(10_000)}`, {}, { 'a.webp': webp });
  expect(email.codes).toEqual(['IMAGE_FORMAT', 'HTML_CLIPPED', 'MESSAGE_TOO_LARGE']);
});
