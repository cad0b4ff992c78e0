import { cidOf, folder, httpServer, png } from '@mailinlay/testing';
import { describe, expect, test } from 'vitest';
import { embed } from '../index.js';

const image = png();
const cid = `cid:${cidOf(image)}`;
const CDN = 'https://cdn.example.com';
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

const BACKGROUNDS = [
  '<table><tr><td @ style="background:url(URL)">Text</td></tr></table>',
  '<table @ background="URL"></table>',
  '<div @ style="background:url(URL)">Text</div>',
  '<style>.x{background:url(URL)}</style><div @ class="x">Text</div>',
  '<style @>@media (max-width:480px){.x{background:url(URL)}}</style><div class="x">Text</div>',
  '<!--[if mso]><v:rect><v:fill @ src="URL"/></v:rect><![endif]-->',
  '<video @ poster="URL"></video>',
];

describe.each(BACKGROUNDS)('the background of %s', (layout) => {
  const page = (url, attribute = '') => layout.replace(/ @(?=[ >])/, attribute).replace('URL', url);
  /** Records what would be fetched, and fetches nothing. */
  const asked = async (html, options) => {
    const urls = [];
    const email = await embed(html, { remote: (url) => void urls.push(url.href), ...options });
    return { ...email, urls: [...new Set(urls)] };
  };

  test('stays untouched if it is hosted', async () => {
    const html = page(`${CDN}/a.png?v=2`);
    expect(await asked(html)).toMatchObject({ html, attachments: [], warnings: [], urls: [] });
  });

  test('is fetched all the same in self-contained mode, or when it is asked for', async () => {
    const urls = [`${CDN}/a.png`];
    expect(await asked(page(urls[0]), { mode: 'self-contained' })).toMatchObject({ urls });
    expect(await asked(page(urls[0], ' data-embed="true"'))).toMatchObject({ urls });
  });

  test('is embedded if readers cannot fetch it, with an img for Exchange', async () => {
    const { url, host } = await httpServer((_, response) => response.end(image));
    const emails = [
      await embed(page(`${url}/a.png`), { privateHosts: [host] }),
      await embed(page(`${CDN}/a.png`), { remote: false, aliases: { [CDN]: folder({ 'a.png': image }) } }),
      await embed(page(`${CDN}/a.png`), { remote: false, load: () => image }),
      await embed(page(`data:image/png;base64,${image.toString('base64')}`)),
    ];
    for (const email of emails) {
      expect(email).toMatchObject({ attachments: [{ content: image }], warnings: [] });
      expect(email.html).toMatch(new RegExp(`<img [^>]*src="${cid}"`));
    }
  });

  test('gets a warning if it is signed and must stay', async () => {
    const html = page(`${CDN}/a.png?X-Amz-Signature=secret`);
    const email = await asked(html);
    expect(email).toMatchObject({ html, warnings: [{ code: 'NOT_HOSTED', url: `${CDN}/a.png` }] });
    expect(email.warnings[0].message).toMatch(/^(?!.*secret).*expire/);
  });
});

test('a signed SVG stays with a warning, and one in a data: URI stays in its CSS', async () => {
  const svg = '<svg xmlns="http://www.w3.org/2000/svg"/>';
  const signed = `<img src="${CDN}/a.svg?Expires=1900000000">`;
  expect(await embed(signed, { remote: false, load: () => Buffer.from(svg) })).toMatchObject({
    html: signed,
    warnings: [{ code: 'NOT_HOSTED' }],
  });
  const inCss = `<p style="background:url(data:image/svg+xml;base64,${btoa(svg)})">`;
  expect(await embed(inCss)).toMatchObject({ html: inCss, warnings: [] });
});

test('a broken data: URI in a background stops no send', async () => {
  const html = '<p style="background:url(data:image/png;base64,AAAA)">';
  expect(await embed(html, { onError: 'throw' })).toMatchObject({ html, warnings: [{ code: 'WRONG_TYPE' }] });
});

describe('a URL that stays works from an inbox', () => {
  test.each([
    '<img src="@cdn.example.com/a.png">',
    '<img src="@cdn.example.com/a.png" data-skip width="1" height="1">',
    '<img srcset="@cdn.example.com/a.png 1x, @cdn.example.com/b.png 2x">',
    '<td background="@cdn.example.com/a.png" style="background:url(\'@cdn.example.com/a.png\')">',
    '<link rel="stylesheet" href="@fonts.example.com/a.css"><style>@import url(@fonts.example.com/b.css);</style>',
    '<a href=" @example.com/?a=1&amp;b">Go</a><img src="@cdn.example.com/{{lookup "a"}}.png">',
  ])('%s gains a scheme', async (layout) => {
    const fill = (start) => layout.replace(/@(?!import)/g, start);
    expect(await embed(fill('//'), { remote: false })).toMatchObject({
      html: fill('https://'),
      warnings: [],
    });
  });

  const baseUrl = 'https://jo:secret@example.com/news/';
  test.each([
    ['<a href="offer?a=1&amp;b#top">Go</a>', '<a href="https://example.com/news/offer?a=1&amp;b#top">Go</a>'],
    [
      '<area href=/map><a href="/u/{{id}}">Go</a>',
      '<area href=https://example.com/map><a href="https://example.com/u/{{id}}">Go</a>',
    ],
    [
      '<!--[if mso]><v:roundrect href="/go"></v:roundrect><![endif]-->',
      '<!--[if mso]><v:roundrect href="https://example.com/go"></v:roundrect><![endif]-->',
    ],
    ['<img src="a.png" data-embed="false">', '<img src="https://example.com/news/a.png">'],
    [
      '<p class="out" style="background:url(/a.png)">',
      '<p class="out" style="background:url(https://example.com/a.png)">',
    ],
    ['<img src="bad.png">', '<img src="https://example.com/news/bad.png">'],
    [
      '<a href="#top">A</a><a href="mailto:a@example.com">B</a><a href="{{url}}">C</a><a href="*|UNSUB|*">D</a>',
    ],
  ])('%s is made absolute with baseUrl', async (html, expected = html) => {
    const baseDir = folder({ 'a.png': image, 'bad.png': 'no image' });
    const options = { baseDir, baseUrl, remote: false, exclude: '.out', onError: 'keep' };
    const email = await embed(html, options);
    expect(email.html).toBe(expected);
    expect(`${email.text}`).not.toContain('secret');
  });

  test('and is in leftAlone as it is written now', async () => {
    const { leftAlone } = await embed('<img src="a.png" data-embed="false">', { baseUrl: `${CDN}/` });
    expect(leftAlone).toEqual([`${CDN}/a.png`]);
  });
});

test.each([
  ['<img data-src="a.png">', 'data-src'],
  ['<img src="" data-original="a.png">', 'data-original'],
  ['<img src="about:blank" data-srcset="a.png 2x">', 'data-srcset'],
  [
    `<img src="data:image/png;base64,${png(0, 1).toString('base64')}" data-lazy-src="a.png">`,
    'data-lazy-src',
  ],
])('%s, which a script would load, gets a warning', async (html, name) => {
  expect((await embed(html)).warnings).toMatchObject([
    { code: 'LAZY_IMAGE', message: expect.stringContaining(name) },
  ]);
});

test('data-src beside a real src gets none', async () => {
  expect(
    codesOf(await embed('<img src="a.png" data-src="b.png">', { baseDir: folder({ 'a.png': image }) })),
  ).toEqual([]);
});

test.each([
  ['baseURL', 'baseUrl'],
  ['basedir', 'baseDir'],
  ['base_dir', 'baseDir'],
  ['alias', 'aliases'],
  ['privateHost', 'privateHosts'],
  ['tranform', 'transform'],
  ['inlineCSS', 'inlineCss'],
])('the option %s gets a warning that names %s', async (name, meant) => {
  const { warnings } = await embed('Hi', { [name]: 1 });
  expect(warnings).toMatchObject([
    { code: 'UNKNOWN_OPTION', message: expect.stringContaining(`"${meant}"`) },
  ]);
});

test("an adapter's own options get none", async () => {
  expect(
    codesOf(await embed('Hi', { from: 1, to: 1, layout: 1, onWarning: 1, mjml: 1, headers: 1, date: 1 })),
  ).toEqual([]);
});

test('a path that a template chooses gets a warning, and a whole URL none', async () => {
  const { warnings } = await embed('<img src="{{#if a}}a.png{{else}}b.png{{/if}}"><img src="{{photo}}">');
  expect(warnings).toMatchObject([{ code: 'PATH_IN_TEMPLATE', url: '{{#if a}}a.png{{else}}b.png{{/if}}' }]);
});

test('a <base href>, which Gmail ignores, is written into the URLs that stay', async () => {
  const page = (base, prefix) =>
    `<base href="${base}"><a href="${prefix}x">X</a><table background="${prefix}a.png"></table>`;
  expect((await embed(page(`${CDN}/m/`, ''), { remote: false })).html).toBe(page(`${CDN}/m/`, `${CDN}/m/`));
  const unfilled = page(`${CDN}/{{language}}/`, '');
  expect((await embed(unfilled, { remote: false })).html).toBe(unfilled);
});

test.each(['compatible', 'self-contained'])('an excluded image keeps its srcset in %s', async (mode) => {
  const page = (prefix) => `<img src="${prefix}a.png" srcset="${prefix}b.png 2x, ${prefix}c.png 3x">`;
  const { html } = await embed(page(''), { baseUrl: CDN, exclude: 'img', remote: false, mode });
  expect(html).toBe(page(`${CDN}/`));
  expect((await embed(page(''), { exclude: 'img', mode })).html).toBe(page(''));
});

test.each([
  ['i/<%= a ? b : c %>.png?token=1', 'i/<%= a ? b : c %>.png'],
  ["i/{{ sign 'a.png?token=1' }}", "i/{{ sign 'a.png"],
  ['https://me:secret@cdn.example.com/{{#if a}}b{{/if}}#c', 'https://cdn.example.com/{{#if a}}b{{/if}}'],
])('%s is reported as %s', async (written, shown) => {
  const urls = [];
  await embed(`<img src="${written}">`, { remote: false, onResource: ({ url }) => urls.push(url) });
  expect(urls).toEqual([shown]);
});

test('a path that a template fills in gets baseUrl, if no later pass is to find it as a file', async () => {
  const page = (root, path) =>
    `<img src="${root}${path}i/{{pick "a"}}.png"><p style="background:url('${root}/{{b}}.png')"><img src="{{c}}">`;
  const htmlWith = async (options) => (await embed(page('', ''), { baseUrl: `${CDN}/m/`, ...options })).html;
  const baseDir = folder({});
  expect(await htmlWith({})).toBe(page(CDN, '/m/'));
  expect(await htmlWith({ baseDir, exclude: '*' })).toBe(page(CDN, '/m/'));
  expect(await htmlWith({ baseDir })).toBe(page('', ''));
});
