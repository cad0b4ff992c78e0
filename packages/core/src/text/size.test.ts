import { expect, test } from 'vitest';
import { embed } from '../index.js';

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

test('the boilerplate of ordinary stylesheets hides no words', async () => {
  const html = `<style>a[x-apple-data-detectors]{font-size:inherit!important;text-decoration:none}
    img.g-img + div{display:none!important}.footer ul li{list-style:none}td > p{color:#333}
    @media(max-width:480px){u ~ div p{display:none}}</style>
    <div class="footer"><ul><li><a>One</a></ul></div><p>Two`;
  expect((await embed(html)).text).toBe('One\n\nTwo');
});
