import { png } from '@mailinlay/testing';
import { expect, test } from 'vitest';
import { embed } from '../index.js';

const data = `data:image/png;base64,${png().toString('base64')}`;
const long = `https://example.com/${'x'.repeat(200)}?a=1&b=2`;

test.each([
  [
    '<title>T</title><style>p{}</style><h1>Hello {{firstName}}</h1><p>One\n  two<br>three&nbsp;&amp; f<b>ou</b>r',
    'Hello {{firstName}}\n\nOne two\nthree & four',
  ],
  [`<img alt="Logo" src="${data}">Hi<img src="cid:x"><img alt="IMG_1.jpg" src="cid:x">`, 'Logo Hi'],
  [
    '<div style="display:none">Peek</div><div>&zwnj;&nbsp;&#847; &shy;&#8199;&#65279;</div><p hidden>x</p>Body',
    'Body',
  ],
  [
    '<style>.pre{display:none!important}@media(max-width:9px){.wide{display:none}}</style><i class="pre">Peek</i><i class="wide">Body</i>',
    'Body',
  ],
  [
    '<!--[if mso]><v:roundrect>Pay</v:roundrect><![endif]--><a style="mso-hide:all" href="https://a.example/">Pay</a>',
    'Pay (https://a.example/)',
  ],
  [
    '<table><tr><th>Item<th>Price<tr><td><p>Tea</p><td><td><p>$3</table>Thanks',
    'Item | Price\nTea | $3\n\nThanks',
  ],
  ['<table><tr><td><h2>Left</h2>words</td><td>Right</td></tr></table>', 'Left\n\nwords\nRight'],
  [
    '<span style="display:inline-block">a</span><span style="display:inline-block">b</span><a style="display:block">c</a>',
    'a b\nc',
  ],
  [`See <a href="${long.replace('&', '&amp;')}">this</a>.`, `See this (${long}).`],
  [
    '<a href="https://example.com/">example.com</a> <a href="mailto:a@example.com">a@example.com</a> <a href="tel:+1555">+1 555</a>',
    'example.com a@example.com +1 555',
  ],
  [
    '<a href="#">Top</a> <a href="a.png">file</a> <a href="javascript:x()">js</a> <a href="{{url}}">go</a>',
    'Top file js go ({{url}})',
  ],
  ['<a href="https://a.example/"><img src="cid:x"></a>', 'https://a.example/'],
  ['<ul><li>a<ol start=3><li>b<li>c</ol><li><p>d<br>e</ul>', '- a\n  3. b\n  4. c\n\n- d\n  e'],
  ['<blockquote>a<br>b</blockquote><pre>x  y\n  z</pre>', '> a\n> b\n\nx  y\n  z'],
  ['می\u200cخواهم 👩\u200d💻', 'می\u200cخواهم 👩\u200d💻'],
  [
    '<style>.m{display:none}.wrap .m{display:block}</style><p class="wrap"><b class="m">Shown</b></p><b class="m">No</b>',
    'Shown',
  ],
  ['<table><thead hidden><tr><th>Head<tbody><tr><td>Body', 'Body'],
  ['<img src="cid:x">', undefined],
])('%s', async (html, text) => expect((await embed(html)).text).toBe(text));

test('keeps the order of text that is nested past the depth limit', async () => {
  expect(
    (await embed(`${'<div>'.repeat(2000)}a<b>b</b>c${'</div>'.repeat(2000)}d`)).text.replace(/\s/g, ''),
  ).toBe('abcd');
});

test('takes a string, a function or false', async () => {
  const texts = await Promise.all(
    ['mine', (html) => html.toUpperCase(), false].map((text) => embed('<p>a', { text })),
  );
  expect(texts.map(({ text }) => text)).toEqual(['mine', '<P>A', undefined]);
});
