import { expect, test } from 'vitest';
import { Cascade } from '../css/cascade.js';
import { parse } from '../html/parse.js';
import { embed } from '../index.js';
import { toText } from './to-text.js';

const quotes = '<blockquote>'.repeat(30);
const baseUrl = `https://a.example/${'x'.repeat(1000)}/`;

test.each([
  ['short lines in deep quotes', `${quotes}<pre>${'z\n'.repeat(200_000)}`, 200_000],
  ['blank lines in deep quotes', `${quotes}<pre>z${'\n'.repeat(200_000)}z`, 2],
  ['breaks in deep quotes', quotes + 'z<br>'.repeat(60_000), 60_000],
  [
    'one wide row over many narrow ones',
    `<table><tr>${'<th>z'.repeat(2000)}${'<tr><td>z<td>z'.repeat(2000)}`,
    6000,
  ],
  ['huge spans', `<table><tr><th>z<th>z${'<tr><td colspan=999 rowspan=0>z<td>z'.repeat(2000)}`, 4002],
  ['relative links and a long base', '<a href="a">z</a>'.repeat(5000), 5000],
])('the text stays in step with the HTML: %s', async (_, html, count) => {
  const { text } = await embed(html, { baseUrl, remote: false });
  expect(text.length).toBeLessThan(1_000_000 + 3 * html.length);
  expect(text.split('z').length - 1).toBe(count);
});

test('a long text is read in pieces, with no trace of the cuts', async () => {
  const { text } = await embed(`<pre>${'a&amp;b  c\r\n\r\n'.repeat(40_000)}`);
  expect(text).toBe('a&b  c\n\n'.repeat(40_000).trim());
});

test('ordinary stylesheets need no selector engine, whose import would slow the first message', () => {
  const html = `<style>a[x-apple-data-detectors]{font-size:inherit!important;text-decoration:none}
    img.g-img + div{display:none!important}.footer ul li{list-style:none}td > p{color:#333}
    @media(max-width:480px){u ~ div p{display:none}}</style>
    <div class="footer"><ul><li><a>One</a></ul></div><p>Two`;
  const document = parse(html, { maxElements: 99 });
  // Outside `withEngine`, a need for it throws.
  expect(toText(document, new Cascade(document, []))).toBe('One\n\nTwo');
});
