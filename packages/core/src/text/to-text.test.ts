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

const textOf = async (html: string, options = {}) => (await embed(html, { remote: false, ...options })).text;

test.each([
  ['$19<sup>99</sup> <sup>$</sup>5.<sup>50</sup> £1,200<sup>.50</sup>', '$19.99 $5.50 £1,200.50'],
  ['€19<sup>,99</sup> 5<sup>,50</sup> €', '€19,99 5,50 €'],
  ['$19<small>99</small> $5<small>/mo</small> 10<sup><small>6</small></sup>', '$19.99 $5/mo 10⁶'],
  ['<sup>$</sup>19<span style="vertical-align:top">99</span>', '$19.99'],
  ['19<sup>99</sup> € $5<sup>1</sup> 10<sup>-3</sup> m<sup>2</sup> H<sub>2</sub>O', '19⁹⁹ € $5¹ 10⁻³ m² H₂O'],
  ['2<sup>n+1</sup> 2<sup>k</sup> V<sub>max</sub> {{a}}<sup>{{b}}</sup>', '2^(n+1) 2^k V_max {{a}}^({{b}})'],
  ['1<sup>st</sup> Acme<sup>®</sup> Go<sup>TM</sup> <sup>Small print</sup>', '1st Acme® Go™ Small print'],
  ['<style>.n{vertical-align:super}</style>10<span class="n">6</span>', '10⁶'],
  ['Now <s>$<b>40</b> </s>$25 <del>a</del><ins>b</ins> <strike></strike>', 'Now ~~$40~~ $25 ~~a~~b'],
  ['<style>.was{text-decoration:red line-through}</style><p class="was">a<br>b</p>c', '~~a~~\n~~b~~\n\nc'],
  [
    '<s>https://a.example/x</s> https://a.example/y<sup>1</sup>',
    '~~ https://a.example/x ~~ https://a.example/y ¹',
  ],
  ['He said <q>no</q>.', 'He said "no".'],
  ['<div style="display:flex"><span>Total</span><span>$5</span></div>', 'Total $5'],
  ['<svg aria-label="QR"><text>x</text></svg><svg><title>A &amp; B</title></svg><svg></svg>', 'QR A & B'],
  ['<p><img src="cid:x" alt="Mug"></p><h2>Mug</h2><img src="cid:x" alt="Go"> Go', 'Mug\n\nGo'],
  ['<img src="cid:x" alt="★"><img src="cid:x" alt="★">', '★ ★'],
])('keeps the meaning of %s', async (html, text) => expect(await textOf(html)).toBe(text));

const url = 'https://a.example/x';

test.each([
  ['<a href="/verify?a=1">Go</a> <a href="#top">Top</a>', 'Go (https://shop.example/verify?a=1) Top'],
  [
    '<a href="u/{{ id }}">Go</a> <a href="{{site}}/u">Go</a>',
    'Go (https://shop.example/mail/u/{{ id }}) Go ({{site}}/u)',
  ],
  ['<a href="//b.example/a b">Go</a>', 'Go (https://b.example/a%20b)'],
  ...['[unsubscribe]', '%unsub%', '%deactivate%', '*|UNSUB|*', '<%url%>', '$UNSUB$', '##link##', '-url-'].map(
    (tag) => [`<a href="${tag}">Stop</a>`, `Stop (${tag})`],
  ),
  [`See<a href="${url}">${url}</a><b>Note</b>`, `See ${url} Note`],
  [`(<a href="${url}">${url}</a>).Next <a href="${url}">${url}</a>。`, `(${url}). Next ${url} 。`],
  [`<a href="${url}">Go</a>on <a href="{{u}}">{{u}}</a>on`, `Go (${url}) on {{u}} on`],
  [`<a href="${url}">${url}yz</a>`, `${url}yz (${url})`],
  [`<a href="${url}"><h2>Title</h2></a>Next`, `Title (${url})\n\nNext`],
  [`<a href="${url}" aria-label="Blog"><img src="cid:x"></a>`, `Blog (${url})`],
  [`<p><a href="${url}"><img src="cid:x" alt="Mug"></a><p><a href="${url}">Mug</a>`, `Mug (${url})`],
])('gives a link that can be followed: %s', async (html, text) =>
  expect(await textOf(html, { baseUrl: 'https://shop.example/mail/' })).toBe(text),
);

test.each([
  ['<div style="white-space:pre-wrap">Jo  Li\n 1 Elm St</div>', 'Jo  Li\n 1 Elm St'],
  ['<style>.a{white-space:pre-line}</style><p class="a">a  b \n  <b>c</b>\nd', 'a b\nc\nd'],
  [
    '<pre style="white-space:normal">a\nb</pre><pre>\n  c\n\n\nd<br><br><br>e\n</pre>f',
    'a b\n\n  c\n\n\nd\n\n\ne\n\nf',
  ],
  [
    '<ol type="a" start="26"><li>x<li>y</ol><ol type="I"><li value="14">x<li>y</ol>',
    'z. x\naa. y\n\nXIV. x\nXV. y',
  ],
  ['<ol reversed><li>x<li>y</ol><ol start="0"><li>x<li hidden>-<li>y</ol>', '2. x\n1. y\n\n0. x\n1. y'],
  ['<style>ol{list-style:inside upper-alpha}</style><ol type="1"><li>x</ol>', 'A. x'],
  ['<ul style="list-style:none"><li>x<li style="list-style-type:square">y</ul>', 'x\n- y'],
  ['<ul><li style="display:inline">x</li><li style="display:inline">y</li></ul>', 'x y'],
  ['<ol><li>a</li><ul><li>b</li></ul><li>c</li></ol>', '1. a\n   - b\n2. c'],
  ['<ol>{{#each a}}<li>{{.}}</li>{{/each}}</ol>', '{{#each a}}\n- {{.}}\n{{/each}}'],
  ['<dl><dt>a<dd>b</dl>', 'a\n  b'],
  [
    'x<blockquote><p>a<p>b<blockquote>c<br><br>d</blockquote>e</blockquote>',
    'x\n\n> a\n>\n> b\n>\n> > c\n> >\n> > d\n>\n> e',
  ],
  ['<ul><li><blockquote><pre>a\n\nb</pre></blockquote></ul>', '- > a\n  >\n  > b'],
])('breaks lines as a browser does: %s', async (html, text) => expect(await textOf(html)).toBe(text));

test.each([
  [
    '&rlm;שלום &lrm;+1<p>&rlm;<b>1</b><p>&lrm;<p>\u2067א\u2069',
    '\u200fשלום \u200e+1\n\n\u200f1\n\n\u2067א\u2069',
  ],
  [
    `Sale${'&nbsp;&zwnj;&#8203;&zwj;&lrm;&rlm;&#65279;'.repeat(9)}<p>a&shy;b&#8203;c&#10240;&#12644;`,
    'Sale\n\nabc',
  ],
  [`Sale ${'&lrm;&nbsp;'.repeat(9)}now${'&zwnj;&nbsp;'.repeat(9)}`, 'Sale now'],
  [
    '<pre><b>if</b>\u00a0\u200d\u200bx:<br>\u00a0\u200d\u200b\u00a0\u200d\u200b<b>go</b></pre>',
    'if x:\n  go',
  ],
])('keeps marks and drops filler: %j', async (html, text) => expect(await textOf(html)).toBe(text));
