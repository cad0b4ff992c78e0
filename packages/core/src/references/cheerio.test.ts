import { load } from 'cheerio';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scanHtml } from './scan-html.js';

const quoted = (name) =>
  fc.constantFrom(
    `${name}="@"`,
    `${name}='@'`,
    `${name}=@ `,
    `${name.toUpperCase()} =\n"@"`,
    `${name}="&#x61;@"`,
  );
const beside = fc.constantFrom(
  '',
  'alt=">"',
  "title='<img src=no.png>'",
  'hidden',
  'data-src="no.png"',
  'a"b',
);
const tag = (open, name, close = '') =>
  fc
    .tuple(beside, quoted(name), beside, fc.constantFrom('>', '/>', '\n>'))
    .map(([before, attribute, after, end]) => `${open} ${before} ${attribute} ${after} ${end}${close}`);
const reference = fc.oneof(
  tag('<img', 'src'),
  tag('<IMG src="@"', 'src'),
  tag('<image', 'src'),
  tag('<input type=image', 'src'),
  tag('<video', 'poster', '</video>'),
  tag('<table', 'background', '</table>'),
  tag('<table><tr><td', 'background', '</table>'),
);
// Each of these changes how what follows is read.
const noise = fc.constantFrom(
  ...[
    '<!--',
    '-->',
    '--!>',
    '<!-->',
    '<!--->',
    '<![CDATA[',
    ']]>',
    '<![if !vml]>',
    '<?xml ',
    '<!doctype html>',
    '</ ',
    '<',
    '>',
    '&',
    '"',
    "'",
  ],
  ...[
    'textarea',
    'title',
    'style',
    'script',
    'xmp',
    'iframe',
    'noembed',
    'noframes',
    'noscript',
    'template',
    'p',
    'div',
    'a',
    'b',
  ].flatMap((name) => [`<${name}>`, `</${name}>`]),
);

function asCheerioFinds(html) {
  const found = [];
  const walk = ({ name, attribs = {}, children = [] }) => {
    const isImage = name === 'img' || (name === 'input' && attribs.type === 'image');
    found.push(isImage && attribs.src, name === 'video' && attribs.poster, attribs.background);
    children.forEach(walk);
  };
  walk(load(html, { scriptingEnabled: false }).root()[0]);
  return found.filter(Boolean);
}

test("the scanner finds the references that cheerio's standard parser finds", () => {
  let total = 0;
  const property = fc.property(fc.array(fc.oneof(reference, noise), { maxLength: 12 }), (pieces) => {
    let count = 0;
    const html = pieces.join('').replaceAll('@', () => `${count++}.png`);
    // A browser drops a cell whose table was commented out, and Outlook does not.
    fc.pre(!/<[!?/][^>]*<table><tr>/.test(html) && !/<!--.*<script/s.test(html));
    const expected = asCheerioFinds(html);
    total += expected.length;
    const found = scanHtml(html).references.map(({ url }) => url);
    expect([...new Set(found)].sort()).toEqual([...new Set(expected.map((url) => url.trim()))].sort());
  });
  fc.assert(property, { seed: 20_261_221, numRuns: 2000 });
  expect(total).toBeGreaterThan(1000);
});
