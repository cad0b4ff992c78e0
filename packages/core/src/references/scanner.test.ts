import { cidOf, folder, png } from '@mailinlay/testing';
import { describe, expect, test } from 'vitest';
import { embed } from '../index.js';

const a = png();
const b = png(0x1010e0);
const [A, B] = [`cid:${cidOf(a)}`, `cid:${cidOf(b)}`];
const files = {
  'a.png': a,
  'a b.png': a,
  "it's (1).png": a,
  'a (1) (2).png': a,
  'logo{2}.png': a,
  'b.png': b,
  'img/logo.png': a,
};
const run = (html, options = {}) =>
  embed(html, { baseDir: folder(files), remote: false, mode: 'all', ...options });

describe('only the reference changes', () => {
  test.each([
    '<IMG SRC=a.png>',
    '<img\n alt=">" src = \'a.png\'>',
    '😀 日本語 &amp; <img src="a.png">\r\n',
    '<input type="IMAGE" src="a.png">',
    '<video poster="a.png" src="film.mp4"></video>',
    '<svg><image href="a.png"/><image xlink:href="a.png"/></svg>',
    '<body background="a.png"><table background=a.png><td background="a.png">',
    '<img srcset="a.png 1x,a.png 2x">',
    '<picture><source srcset="a.png 640w"><img src="a.png"></picture>',
    '<noscript><img src="a.png"></noscript>',
    '<p style="background:url(&quot;a.png&quot;)">',
    '<p style="font-family:&#x27;A&amp;B&#x27;;background:url(&#x27;a.png&#x27;)">',
    '<p style=\'background:image-set("a.png" 1x type("image/png"), url(a.png) 2x)\'>',
    '<style>/* it\'s */ li{list-style:URL(a.png)} @media(min-width:1px){p{background:url("a.png")}}</style>',
    '<style><!-- p{background:url(a.png)} --></style>',
    '<!--[if mso]><v:fill src="a.png"/></td><![endif]-->',
    '<!--[if gte mso 9]><v:image src="a.png"/><v:imagedata src="a.png" o:title=""/><![endif]-->',
    '<!--[if mso]><style>p{background:url(a.png)}</style><img src="a.png"><![endif]-->',
    '<!--[if !mso]><!--><img src="a.png"><!--<![endif]-->',
    '<![if !vml]><img src="a.png"><![endif]>',
    '<td style="background:url(a.png) {{ colour }};{{#if x}}list-style:url(a.png){{/if}}">',
    '<table>{{#each rows}}<tr><td><img src="a.png"></td></tr>{{/each}}</table>',
  ])('%s', async (html) => {
    const email = await run(html);
    expect(email.html).toBe(html.replaceAll('a.png', A));
    expect(email.attachments.map(({ content }) => content)).toEqual([a]);
  });

  test.each([
    ['<p style="background:url(a (1) (2).png) top">', `<p style="background:url(${A}) top">`],
    ['<img src="logo{2}.png">', `<img src="${A}">`],
    ['<img src=" a.png ">', `<img src="${A}">`],
    ['<p style="background:URL( \'a.png\' )">', `<p style="background:URL('${A}')">`],
    ['<p style="background:url(a\\ b.png)">', `<p style="background:url(${A})">`],
    ['<p style="background:url(\\61 .png)">', `<p style="background:url(${A})">`],
    ['<p style="background:url(img\\logo.png)">', `<p style="background:url(${A})">`],
    [
      `<td background="it's (1).png" style="background:url('it's (1).png') top;color:red">`,
      `<td background="${A}" style="background:url('${A}') top;color:red">`,
    ],
  ])('%s', async (html, expected) => expect((await run(html)).html).toBe(expected));
});

test.each([
  '<svg enable-background="new 0 0 9 9"></svg><p data-src="a.png">a.png <a href="a.png">a</a>',
  '<img src=""><img><img src><img src="about:blank"><img src="#x"><p style="fill:url(#grad);background:url()">',
  '<!-- <img src="gone.png"> --><script>"<img src=gone.png>"</script><textarea><img src="gone.png"></textarea>',
  '<style>/* url(gone.png) */ p::after{content:"url(gone.png)"} a[href="url(x)"]{color:red}</style>',
  '<style>@namespace svg url(http://www.w3.org/2000/svg); v\\:*{behavior:url(#default#VML)}</style>',
  '<img src="cid:mine"><img src="CID:mine">',
  '<style>@page WordSection1{mso-header:url("header.htm") h1} p{*behavior:url(x.htc)}</style>',
  '<img src="{{logo}}"><img src="*|IMG|*"><img src="<%= x %>"><img src="{{asset "a.png"}}"><img src="%recipient.logo%">',
  // biome-ignore lint/suspicious/noTemplateCurlyInString: the placeholder is the input
  '<img src="${x}"><img srcset="{{a}} 1x, b.png 2x"><img src="https://example.com/{% id %}.png">',
  '<img src="data:image/png;base64,{{qr}}"><td style="background:url({{hero}})">',
  '<link rel="File-List" href="x_files/filelist.xml"><link rel="icon" href="gone.ico"><video><source src="f.mp4"></video>',
  '<td background="#ffffff"><td background="none"><input type="text" src="gone.png">',
])('leaves %s', async (html) => {
  expect(await run(html)).toMatchObject({ html, attachments: [], warnings: [] });
});

test('names that overlap or repeat are separate parts, each in its place', async () => {
  const baseDir = folder({ 'logo.png': a, 'logo.png2.png': b, 'a/logo.png': b, 'b/logo.png': a });
  const html = ['logo.png', 'logo.png2.png', 'a/logo.png', 'b/logo.png']
    .map((src) => `<img src="${src}">`)
    .join('');
  expect((await embed(html, { baseDir })).html).toBe(
    [A, B, B, A].map((src) => `<img src="${src}">`).join(''),
  );
});

test('equal bytes are one part', async () => {
  const email = await run(
    `${'<img src="a.png">'.repeat(3)}<img src="a b.png"><img src="data:image/png;base64,${a.toString('base64')}">`,
  );
  expect(email.html).toBe(`<img src="${A}">`.repeat(5));
  expect(email.attachments).toEqual([
    { cid: cidOf(a), filename: 'a.png', contentType: 'image/png', content: a, contentDisposition: 'inline' },
  ]);
});

test('exclude leaves elements alone, and data-embed overrules it', async () => {
  const email = await run(
    `<div data-role="sig"><img src="x.png"><img data-embed="true" src="a.png"><!--[if mso]><img src="y.png"><![endif]--></div><img src="z.png" data-embed="false"/><img src="b.png">`,
    { exclude: '[data-role=sig] > img' },
  );
  expect(email.html).toBe(
    `<div data-role="sig"><img src="x.png"><img src="${A}"><!--[if mso]><img src="y.png"><![endif]--></div><img src="z.png"/><img src="${B}">`,
  );
});
