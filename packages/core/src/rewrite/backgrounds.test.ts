import { cidOf, folder, png } from '@mailinlay/testing';
import { describe, expect, test } from 'vitest';
import { embed } from '../index.js';
import { scanHtml } from '../references/scan-html.js';
import { nameFor } from './added-markup.js';
import { findRepaired } from './repairs/find-repaired.js';

const FILES = { 'a.png': png(), 'b.png': png(0x1010e0) };
const [A, B] = Object.values(FILES).map((bytes) => `cid:${cidOf(bytes)}`);
const R = 'https://cdn.example.com';
const MARKUP = /<!--\[if !mso\]><!--><img id="mailinlay.*?<!--<!\[endif\]-->/g;

const HOSTED = `${R}/hosted.png`;

const page = (css, body) => `<html><head><style>${css}</style></head><body>${body}</body></html>`;
const row = (...cells) => `<table><tr>${cells.map((each) => `<td ${each}>Text</td>`).join('')}</tr></table>`;
const DIV = '<div style="background:url(a.png)">Text</div>';
const HERO = row('class="hero"');

function unrepaired(html) {
  const { references } = scanHtml(html);
  const repaired = findRepaired(references, html);
  return references.filter((each) => each.role === 'css' && each.target === 'part' && !repaired.has(each));
}

/** Embeds, and checks what must hold for any HTML. In `short`, each block of added markup is a "§". */
async function run(html, options = {}, more = {}) {
  const load = ({ pathname }) => FILES[pathname.slice(1)];
  const all = { baseDir: folder({ ...FILES, ...more }), remote: false, load, ...options };
  const email = await embed(html, all);
  const codes = email.warnings.map(({ code }) => code);

  const again = await embed(email.html, { ...all, leftAlone: email.leftAlone });
  if (!html.includes('data-embed')) expect(again).toMatchObject({ html: email.html, text: email.text });
  expect(email.attachments.map(({ cid }) => cid).sort()).toEqual(
    [...new Set(email.html.match(/\w+@inline/g))].sort(),
  );
  expect(unrepaired(email.html).length > 0).toBe(codes.includes('CID_IN_CSS'));
  const plain = await embed(html, { ...all, mode: 'all' });
  expect(plain.html).not.toMatch(/mailinlay|moz-text-html/);
  expect(email.text).toBe(plain.text);

  const named = [
    [A, '$a'],
    [B, '$b'],
    [nameFor(A), 'a'],
    [nameFor(B), 'b'],
  ];
  const shown = named.reduce((text, [long, short]) => text.replaceAll(long, () => short), email.html);
  const short = named.reduce(
    (text, [long, short]) => text.replaceAll(long, () => short),
    email.html.replace(MARKUP, '§'),
  );
  return { ...email, codes, shown, short: short.replace(/ data-mailinlay="[\w-]+"/g, ' marked') };
}

describe('the image of a rule goes onto its elements', () => {
  const IMAGE = 'background-image:url($a)';

  test.each([
    [
      '.hero{background:#222 url(a.png) no-repeat}',
      '.hero{background:#222 none no-repeat}',
      `${IMAGE};background-color:#222;background-repeat:no-repeat`,
    ],
    [
      `.hero{background-image:url(${R}/a.png);color:red}`,
      '.hero{background-image:none;color:red}',
      `${IMAGE};color:red`,
    ],
    [
      'table > tbody td:first-child{background:url(a.png)}',
      'table > tbody td:first-child{background:none}',
      IMAGE,
    ],
    [
      'td[class="hero"],.none{background:url(a.png)top}',
      'td[class="hero"],.none{background:none top}',
      `${IMAGE};background-position:top`,
    ],
    [
      'td{background-size:9px}.hero{background:url(a.png)}',
      'td{background-size:9px}.hero{background:none}',
      IMAGE,
    ],
    ['.hero{background:url(a.png)}td{background:red}', '.hero{background:none}td{background:red}', IMAGE],
    [
      '.hero{background:url(a.png)}@layer x{td.hero{background:red}}',
      '.hero{background:none}@layer x{td.hero{background:red}}',
      IMAGE,
    ],
    [
      '.hero{background:url(a.png) 0 0/9px}@media print{.hero{background:none!important}}',
      '.hero{background:none 0 0/9px}@media print{.hero{background:none!important}}',
      IMAGE,
    ],
  ])('%s', async (css, expected, style) => {
    expect(await run(page(css, HERO))).toMatchObject({
      short: page(expected, `${row(`background="$a" marked style="${style}" class="hero"`)}§`),
      codes: [],
    });
  });

  test('of any kind, but only those on which it wins', async () => {
    const body = '<div class="x">One</div><p class="x" style="background:red">Two</p>';
    expect((await run(page('.x{background:url(a.png)}', body))).short).toBe(
      page('.x{background:none}', `${body.replace('<div', `<div marked style="${IMAGE}"`)}§`),
    );
  });

  test('an important one stays important', async () => {
    const { short } = await run(
      page('p{background:url(a.png)!important}', '<p style="background:red">One</p>'),
    );
    expect(short).toMatch(
      /style="background-image:url\(\$a\)!important;background-image:var\(.*;background:red"/,
    );
  });

  test('from a linked sheet, and beside an attribute with another image', async () => {
    const html = `<link rel="stylesheet" href="css/a.css">${row('class="x" background="b.png"', '', 'class="x"')}`;
    const { short } = await run(html, {}, { 'css/a.css': '.x{background-image:url(../a.png)}' });
    const style = `marked style="${IMAGE}" class="x"`;
    expect(short).toBe(
      `<style>.x{background-image:none}</style>${row(`${style} background="$b"`, '', `background="$a" ${style}`)}§`,
    );
  });

  const RULE = '.hero{background:url(a.png)}';
  const NOT_INLINE = [
    ['it is under a media query', page(`@media (min-width:1px){${RULE}}`, HERO)],
    ['it is for a state', page(RULE.replace('{', ':hover{'), HERO)],
    ['it is for a pseudo-element too', page(`.hero::after,${RULE}`, HERO)],
    ['it selects only inside what a client adds', page(`[data-ogsc] ${RULE}`, HERO)],
    ['a rule for another screen would lose to it', page(`${RULE}@media print{.hero{background:none}}`, HERO)],
    ['a template fills in a class', page(RULE, `${HERO}<p class="{{kind}}">`)],
    ['a template adds an attribute', page(RULE, `${HERO}<p {{#if vip}}class="hero"{{/if}}>`)],
    ['a template puts more in', page(RULE, `${HERO}{{> footer}}`)],
    ['a template repeats what it counts', page(`tr:first-child ${RULE}`, `{{#each a}}${HERO}{{/each}}`)],
    ['a template may drop the rule', page(`{{#if vip}}${RULE}{{/if}}`, HERO)],
    ['a template may drop the sheet', `{% if vip %}<style>${RULE}</style>{% endif %}${HERO}`],
  ];
  test.each(NOT_INLINE)('but not if %s', async (_, html) => {
    const email = await run(html);
    expect(email.html).toContain(HERO);
    expect(email.attachments).toHaveLength(1);
  });

  test.each([...NOT_INLINE, ['it could move', page(RULE, HERO)]])(
    'a hosted one stays if %s',
    async (_, local) => {
      const html = local.replace('a.png', HOSTED);
      expect(await run(html)).toMatchObject({ html, attachments: [], codes: [] });
    },
  );

  test('but not to a cell that is hidden, as for tracking', async () => {
    const html = page(`.hero{background:url(${R}/a.png)}`, row('class="hero" hidden'));
    expect(await run(html)).toMatchObject({ html, attachments: [], codes: [] });
  });

  test.each(['table > tr > td', '.hero'])('but not to a cell that %s excludes', async (exclude) => {
    const html = page(RULE, HERO);
    expect(await run(html, { exclude })).toMatchObject({ html, attachments: [], leftAlone: ['a.png'] });
  });

  test('but not to a cell that is left alone', async () => {
    expect((await run(page(RULE, row('class="hero" data-embed="false"')))).attachments).toEqual([]);
  });
});

describe('a background that stays in a style attribute', () => {
  test('gets a hidden image and a rule for Thunderbird, both out of Outlook’s sight', async () => {
    const { shown, codes } = await run(`<body>${DIV}</body>`);
    const mark = nameFor(`-moz-element(#${nameFor(A)})`);
    expect(codes).toEqual([]);
    expect(shown).toBe(
      `<body><div data-mailinlay="${mark}" style="background:url($a)">Text</div><!--[if !mso]><!-->` +
        '<img id="a" src="$a" alt="" width="0" height="0" style="display:none!important">' +
        `<style>:where(.moz-text-html [data-mailinlay=${mark}]){background-image:-moz-element(#a)!important}</style>` +
        '<!--<![endif]--></body>',
    );
  });

  test('shares them with the other uses of its image', async () => {
    const { shown } = await run(DIV.repeat(3));
    expect(shown.match(/<img|<style|-moz-element/g)).toEqual(['<img', '<style', '-moz-element']);
  });

  test.each([
    [
      'background:linear-gradient(rgba(0,0,0,.5),#000) top,url(a.png) red',
      'linear-gradient(rgba(0,0,0,.5),#000),-moz-element(#a)',
    ],
    ['background-image:url(&quot;b.png&quot;), url(a.png)', '-moz-element(#b),-moz-element(#a)'],
    ['background:url(b.png);background:url(a.png) 0 0,red', '-moz-element(#a),none'],
    ['color:{{colour}};background:url(a.png)', '-moz-element(#a)'],
  ])('%s is painted as %s', async (style, painted) => {
    const { shown, codes } = await run(`<a style="${style}">Text</a>`);
    expect(shown).toContain(`{background-image:${painted}!important}`);
    expect(codes).toEqual([]);
  });

  test('reads a variable if it is important', async () => {
    const { short, shown } = await run('<p style="background:url(a.png)!important;margin:0">Text</p>');
    const [name] = /--mailinlay-\w+/.exec(short);
    expect(short).toBe(
      `<p marked style="background:url($a)!important;background-image:var(${name},url($a))!important;margin:0">Text</p>§`,
    );
    expect(shown).toContain(`{${name}:-moz-element(#a)!important}`);
  });

  test.each([
    'background:-o-linear-gradient(red,blue),url(a.png)',
    'background:red,url(a.png)',
    'background:var(--top),url(a.png)',
    `background:url(${HOSTED}),url(a.png)`,
    'background:linear-gradient({{from}},red),url(a.png)',
    'background:linear-gradient(red,&lt;/style>),url(a.png)',
    'background:url(a.png);{{more}}',
    '{{#if a}}color:red;{{/if}};background:url(a.png)',
    'list-style-image:url(a.png)',
  ])('keeps its warning for %s', async (style) => {
    const html = `<div style="${style}">Text</div>`;
    expect(await run(html)).toMatchObject({
      shown: html.replace('a.png', () => '$a'),
      codes: ['CID_IN_CSS'],
    });
  });
});

test.each([
  [
    '<body style="background:red url(a.png)">Text</body>',
    '<body background="$a" marked style="background:red url($a)">Text§</body>',
  ],
  [
    '<style>body{background:url(a.png)}</style><body>Text',
    '<style>body{background:none}</style><body background="$a" marked style="background-image:url($a)">Text§',
  ],
  ['<body background="a.png">Text', '<body marked style="background-image:url($a)" background="$a">Text§'],
  ['<td background="a.png">Text', '<td marked style="background-image:url($a)" background="$a">Text§'],
])('the image of %s stands in both its attribute and its style', async (html, expected) => {
  const { short, shown, codes } = await run(html);
  expect({ short, codes }).toEqual({ short: expected, codes: [] });
  expect(shown).toContain('revert-layer');
});

test.each([
  '<style>body{background:red}</style><body background="a.png">',
  '<body background="a.png" style="background:red">',
])('an attribute that CSS overrules is not repeated: %s', async (html) =>
  expect((await run(html)).short).toBe(`${html.replace('a.png', '$a')}§`),
);

test('CSS that is written out starts no comment of a template', async () => {
  const css = '@import "top.css" screen; @media print { #top { background:url(a.png) } }';
  const sheet = '#top{top:0}{# a note #}{{#if wide}}p{top:0}{{/if}}';
  const { shown } = await run(page(css, row('id="top"')), {}, { 'top.css': sheet });
  expect(shown).toContain(`@media screen{ ${sheet}`);
  expect(shown).toContain('@media print{ #top{background-image:url($a)}}');
  expect(shown).not.toContain('{#top');
});

test('a long media attribute is not repeated without limit', async () => {
  const source = `<style media="${'a,'.repeat(20_000)}">${'p{background:url(a.png)}'.repeat(1000)}</style><p>Text`;
  const { html, warnings } = await embed(source, { baseDir: folder(FILES) });
  expect(html.length).toBeLessThan(2 * source.length);
  expect(warnings.map(({ code }) => code)).toContain('TOO_COMPLEX');
});

describe('the cid of a rule becomes a variable', () => {
  const P = '<p class="x">Text</p>';
  /** For clients that drop variables, in a block that Roundcube can drop by itself. */
  const copy = (rule) => `}</style><style>#mailinlay-behavior{top:0}${rule}</style><style>`;
  const declared = (css, name = '--a') =>
    page(css, `${P}§`).replace('<body', `<body style="${name}:url($a)"`);

  test.each([
    [
      '.x:hover{background-image:url(a.png)}',
      `.x:hover{${copy('.x:hover{background-image:url($a)}')}.x:hover{background-image:var(--a,none)}`,
    ],
    [
      '.x:hover{background:red url(a.png)top!important}',
      `.x:hover{background:red none top !important;${copy('.x:hover{background-image:url($a) !important}')}.x:hover{background-image:var(--a,none) !important}`,
    ],
    ['.x:hover::after{background:var(--c) url(a.png)}', '.x:hover::after{background:var(--c) var(--a,none)}'],
    ['.x{--hero:url(a.png);color:{{c}}}', '.x{--hero:var(--a,none);color:{{c}}}'],
  ])('%s', async (css, expected) => {
    expect(await run(page(css, P))).toMatchObject({ short: declared(expected), codes: [] });
  });

  test('and a rule under a media query is repeated for Thunderbird', async () => {
    const css = '.x{background-image:url(a.png);background-size:9px;display:block}';
    const repeated =
      '<style media="(max-width:480px)">:where(:has(.moz-text-html)) .x{background-image:var(--a,none);background-size:9px}</style>';
    for (const sheet of [`@media (max-width:480px){${css}}`, '@import "x.css" (max-width:480px);']) {
      const { shown, codes } = await run(page(sheet, P), {}, { 'x.css': css });
      expect(shown).toContain(repeated);
      expect(codes).toEqual([]);
    }
  });

  test('on each top element of a fragment', async () => {
    const { short } = await run(
      '<style>p{--b:url(a.png)}</style><p style=color:red>One</p><div><p>Two</p></div>',
    );
    expect(short).toBe(
      '<style>p{--b:var(--a,none)}</style><p style=--a:url($a);color:red>One</p><div style="--a:url($a)"><p>Two</p></div>§',
    );
  });

  test('on html too, for a rule that selects it', async () => {
    expect((await run(page(':root{--hero:url(a.png)}', P))).short).toContain('<html style="--a:url($a)">');
  });

  test.each([
    '.x{list-style-image:url(a.png)}',
    '.x{background-image:image-set(url(a.png) 2x)}',
    '@supports (color:red){.x{background:url(a.png)}}',
  ])('with a warning for %s, which Thunderbird will not paint', async (css) => {
    const { shown, codes } = await run(page(css, P));
    expect(shown).toMatch(
      /var\(--a-plain,none\).*<body style="--a-plain:url\(\$a\)"><p class="x">Text<\/p><\/body>/,
    );
    expect(codes).toEqual(['CID_IN_CSS']);
  });

  test.each([
    page('.x{background:red;background:url(a.png) norepeat}', P),
    page('.x{list-style:square url(a.png)}', P),
    page('{{#if vip}}.x{background:url(a.png)}{{/if}}', P),
    `<style>body{background:url(a.png)}</style>${P}`,
    `<style>.x{background:url(a.png)}</style>${P}{{{more}}}`,
  ])('but not in %s', async (html) => {
    expect(await run(html)).toMatchObject({
      shown: html.replace('a.png', () => '$a'),
      codes: ['CID_IN_CSS'],
    });
  });
});

test.each(['<video poster="a.png"></video>', '<div background="a.png"></div>'])(
  'Exchange gets an img for %s',
  async (html) => expect((await run(html)).short).toBe(`${html.replace('a.png', '$a')}§`),
);

describe('an embedded font', () => {
  const FONT = { 'f.woff2': Buffer.from('wOF2 and some glyphs') };
  const face = (url) => `@font-face{font-family:F;src:url(${url})}`;
  const RULE = 'p{font-family:F}';
  const embedded = face(`cid:${cidOf(FONT['f.woff2'])}`);
  const withFont = (css) => embed(page(css, '<p>Text</p>'), { baseDir: folder(FONT) });

  test.each([`@${RULE}`, `@media screen{@}${RULE}`])('leaves the other rules of %s', async (layout) => {
    const { html, warnings } = await withFont(layout.replace(/@(?!media)/, face('f.woff2')));
    const block = `<!--[if !mso]><!--><style>${embedded}</style><!--<![endif]-->`;
    expect(html).toBe(page(layout.replace(/@(?!media)/, ''), `<p>Text</p>${block}`));
    expect(warnings).toMatchObject([{ code: 'CID_IN_CSS' }]);
    expect((await embed(html)).html).toBe(html);
  });

  test.each([`@media print{@}${RULE}`, `{{#if a}}@{{/if}}${RULE}`])('stays in %s', async (layout) => {
    const { html } = await withFont(layout.replace(/@(?!media)/, face('f.woff2')));
    expect(html).toBe(page(layout.replace(/@(?!media)/, embedded), '<p>Text</p>'));
  });
});

describe('an image that only Outlook shows', () => {
  const forOutlook = (markup) => `<!--[if mso]>${markup}<![endif]-->`;

  test.each(['<v:fill src="a.png"/>', '<img src="a.png">', '<div style="background:url(a.png)">'])(
    'gets a hidden image: %s',
    async (markup) => {
      const html = forOutlook(markup);
      expect(await run(html)).toMatchObject({ short: `${html.replace('a.png', () => '$a')}§`, codes: [] });
    },
  );

  test('needs none if the others show it too', async () => {
    expect((await run(`${forOutlook('<v:fill src="a.png"/>')}<img src="a.png">`)).short).not.toContain('§');
  });
});

describe('the place of the added markup', () => {
  const MARKED = '<div marked style="background:url($a)">Text</div>';

  test.each([
    ['<body>@<!-- </body> -->§</body></html>'],
    ['<body>@</body><img src="#">§</html>'],
    ['@<script>"</body>"</script>§'],
    ['@§<!-- cut off'],
    ['@§<a href="cut off'],
    ['@§<textarea>cut off'],
    ['<style>p:last-child,.x:not(:last-child){margin:0}</style>@§'],
    ['<style>div:last-child{margin:0}</style><body>§@</body>'],
    ['<style>div:first-child,div:last-child{margin:0}</style><div>§<p>One</p></div>@'],
  ])('%s', async (layout) => {
    const { short } = await run(layout.replace('§', '').replace('@', DIV));
    expect(short).toBe(layout.replace('@', () => MARKED));
  });

  test('if there is none, the warning stays', async () => {
    const html = '<style>:only-child{margin:0}</style><h1 style="background:url(a.png)">Text</h1>';
    expect((await run(html)).codes).toEqual(['CID_IN_CSS']);
  });

  describe.each([
    ['{{#if vip}}', '{{/if}}'],
    ['{{^vip}}', '{{/vip}}'],
    ['{%- if vip %}', '{% endif %}'],
    ['{{ range .Offers }}', '{{ end }}'],
    ['<% if (vip) { %>', '<% } %>'],
    ['<% offers.forEach((offer) => { %>', '<% }) %>'],
    ['*|IF:VIP|*', '*|END:IF|*'],
  ])('between %s and %s', (open, close) => {
    test.each([
      ['<div>', DIV, '</div>'],
      ['<table><tr>', '<td style="background:url(a.png),red">Text</td>', '</tr></table>'],
      ['<div>', '<!--[if mso]><v:rect><v:fill src="a.png"/></v:rect><![endif]-->', '</div>'],
    ])('%s%s takes its hidden image with it', async (before, branch, after) => {
      const { html } = await run(`${before}${open}${branch}${close}${after}${DIV.replace('a.png', 'b.png')}`);
      const [start, end] = [html.indexOf(open), html.indexOf(close)];
      expect(html.slice(start, end)).toContain(`<img id="${nameFor(A)}"`);
      expect(html.slice(0, start) + html.slice(end)).not.toContain(A);
      expect(html).toMatch(new RegExp(`Text</div><!--\\[if !mso\\]><!--><img id="${nameFor(B)}"`));
    });
  });
});

test('a background counts as repaired only with its markup', async () => {
  const { html } = await run(page('.x:hover{background:url(b.png)}', `${DIV}<p class="x">`));
  expect(unrepaired(html.replace(/<img.*?>/g, ''))).toHaveLength(2);
  expect(unrepaired(html.replace(/<style>:.*?<\/style>/, ''))).toHaveLength(2);
  expect(unrepaired(`${html}<p style="background:url(${A})">`)).toHaveLength(1);
});
