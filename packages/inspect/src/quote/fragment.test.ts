import fc from 'fast-check';
import { parse, parseFragment, serialize } from 'parse5';
import { describe, expect, test } from 'vitest';
import { toFragment } from './fragment.js';

// For a long run: PROPERTY_RUNS=100000 PROPERTY_SEED=7 npx vitest run fragment --testTimeout=0
const { PROPERTY_RUNS = 1500, PROPERTY_SEED = 2557 } = process.env;
const check = (property) =>
  fc.assert(property, { numRuns: Number(PROPERTY_RUNS), seed: Number(PROPERTY_SEED) });
const soupOf = (...pieces) =>
  fc.array(fc.oneof(...pieces), { maxLength: 30, size: 'max' }).map((all) => all.join(''));

const TAGS =
  `a b blockquote body br button caption center col colgroup dd desc div dl dt font foreignObject form frameset g
  h1 h2 head html iframe image img input li marquee math mi nobr noscript object optgroup option p plaintext pre rt ruby
  script section select span style svg table tbody td template textarea th title tr ul xmp o:p bloc\u212aquote`.split(
    /\s+/,
  );
const anyTag = fc.oneof(fc.constantFrom(...TAGS), fc.constantFrom('div', 'table', 'tr', 'td', 'li', 'p'));
const soup = soupOf(
  { weight: 5, arbitrary: anyTag.map((name) => `<${name}>`) },
  { weight: 2, arbitrary: anyTag.map((name) => `</${name}>`) },
  anyTag.map((name) => `<${name}/>`),
  fc.constantFrom(
    ...'x < </ > " <!-- --> <![CDATA[ <!doctype <!--[if\tmso]> {{ }} <% %> <? <b\ttitle=" <body\tid=a>'.split(
      ' ',
    ),
  ),
);

const REPLIES = [
  '<!doctype html><div><blockquote id="quote">§</blockquote><p>After</p></div>',
  '<table><tr><td><form><h1><section><ul><li><center><blockquote id="quote">§</blockquote>After</center></li></ul></section></h1></form>',
];

function* walk(node) {
  yield node;
  for (const child of node.childNodes ?? []) yield* walk(child);
}

/** What a browser makes of a reply, apart from the inside of its quote. */
function around(reply, quoted) {
  const page = parse(reply.replace('§', () => quoted));
  [...walk(page)].find(({ attrs }) => attrs?.[0]?.value === 'quote').childNodes = [];
  return serialize(page);
}

test('no markup changes what stands around the quote', () => {
  check(
    fc.property(soup, (html) => {
      const fragment = toFragment(html);
      for (const reply of REPLIES) expect(around(reply, fragment)).toBe(around(reply, ''));
    }),
  );
});

test.each([
  [
    '<!doctype html><html><head><title>T</title><meta charset=utf-8><base href="/"></head><body>Hi</body></html>',
    'Hi',
  ],
  ['<link rel=stylesheet href="https://example.com/a.css"><p>Hi', '<p>Hi</p>'],
  ['a</div></blockquote></td>b', 'ab'],
  ['<table><tr><td><b>a', '<table><tr><td><b>a</b></td></tr></table>'],
  ['a<!-- b', 'a'],
  ['a<img alt="b', 'a'],
  ['<</x>div>', '&lt;div>'],
  ['<textarea>a', '<textarea>a</textarea>'],
  ['<!--[if mso]><style>p{color:red}</style></table><![endif]--><!--[if !mso]><!-->a', 'a'],
  ['<P  CLASS=a onclick="b()">&eacute;<br/>', '<P  CLASS=a onclick="b()">&eacute;<br/></p>'],
  ['<svg viewBox="0 0 1 1"><path d="M0 0"/></svg>', '<svg viewBox="0 0 1 1"><path d="M0 0"></path></svg>'],
  [
    '<html lang=he><body dir=rtl bgcolor=ffeedd text=red background="a b.png" style="margin:0">a',
    '<div dir="rtl" lang="he" style="background-color:#ffeedd;color:red;background-image:url(a%20b.png);margin:0">a</div>',
  ],
])('%s', (html, expected) => {
  expect(toFragment(html)).toBe(expected.startsWith('<div') ? expected : `<div>${expected}</div>`);
});

test.each([
  '<ul><li>a<ul><li>b<li>c</ul><li>d</ul>',
  '<table><caption>a</caption><col><thead><tr><th>b<tbody><tr><td><table><tr><td>c</table></table>',
  '<p>a<p>b<div><a href=c><b>d</b></a></div><pre>\n\ne</pre>',
  '<select><option>a</option><optgroup><option>b</select><button>c</button>',
])('a browser reads the same elements in %s', (html) => {
  expect(serialize(parseFragment(toFragment(html)))).toBe(serialize(parseFragment(`<div>${html}</div>`)));
});

describe('rules', () => {
  const scoped = (css) =>
    (/<style>(.*)<\/style>/s.exec(toFragment(`<style>${css}</style>`))?.[1] ?? '')
      .replace(/quote-\w+/g, 'q')
      .replaceAll('\n', '');

  test.each([
    ['p, .a:not(b, c) { color: red !important }', '.q>* p,.q .a:not(b, c){color:red!important;}'],
    ['html, BODY.a > p, html body, :root {a:b}', '.q>div,.q>div.a > p,.q>div,.q>div{a:b;}'],
    ['body ~ p, + p {a:b}', '.q>div ~ p,.q>* + p{a:b;}'],
    ['.w-1\\/2\\,a, [b=","] {a:b}', '.q .w-1\\/2\\,a,.q [b=","]{a:b;}'],
    ['<!-- @media (width>1px) { p {a:b', '@media (width>1px){.q>* p{a:b;}}'],
    ['@import "a.css"; @font-face{font-family:Arial} @page{margin:0} @keyframes a{to{a:b}}', ''],
    ['p {a:b; :not(&) {c:d} e:f}', '.q>* p{a:b;e:f;}'],
    ['p {a:"}"; b:(; c:d}', '.q>* p{c:d;}'],
  ])('%s', (css, expected) => {
    expect(scoped(css)).toBe(expected);
  });
});
