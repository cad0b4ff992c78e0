import { folder, png } from '@mailinlay/testing';
import { afterEach, expect, test, vi } from 'vitest';
import { embed } from '../index.js';
import { WorkBudget } from './work-budget.js';

const image = png();
const FILES = {
  'a.png': image,
  'f.woff2': 'wOF2....',
  'a.css': '@import "b.css" layer(b);@font-face{font-family:f;src:url(f.woff2)}li{font-family:f}',
  'b.css': 'td{background:url(a.png)}',
};
const PAGE = `<link rel=stylesheet href=a.css>
<style>p:last-child,li+li{margin:0}div{& i{display:none}}.gone{background:url(a.png)}rect{fill:red}
@media(max-width:600px){div>p{background:url(a.png)}}</style>
<body><table><tr><td>Tea<td>4<tr><td>Mug<td>9</table><ul><li>One<li>Two</ul>
<div style="background:url(a.png)"><p><a href=more>More</a><img src=a.png data-embed=false></div>
<!--[if mso]><v:fill src=a.png><![endif]--><svg width=9 height=9><rect width=9 height=9 /></svg>
<img src=https://example.com/a.png srcset="a.png 2x" width=50% alt=Photo></body>`;

const codes = ({ warnings }) => warnings.map(({ code }) => code);

afterEach(() => vi.restoreAllMocks());

test.each([
  ['the defaults', {}],
  ['self-contained', { mode: 'self-contained', baseUrl: 'https://example.com/' }],
  ['all', { mode: 'all' }],
  ['inlineCss', { inlineCss: (html) => `${html}\n`, onResource: () => {} }],
  ['a transform', { transform: () => image, maxImageWidth: 4, budget: { totalBytes: 1e4 } }],
])('with %s, the mail goes out wherever the budget ends', async (_, more) => {
  const options = { baseDir: folder(FILES), remote: false, load: () => image, ...more };
  const { spend } = WorkBudget.prototype;
  const spy = vi.spyOn(WorkBudget.prototype, 'spend');
  expect(codes(await embed(PAGE, options))).not.toContain('TOO_COMPLEX');
  const charges = spy.mock.calls.length;
  expect(charges).toBeGreaterThan(10);

  for (let last = 0; last < charges; last++) {
    let count = 0;
    spy.mockImplementation(function (steps) {
      if (count++ === last) while (!this.isSpent) spend.call(this, 1e5);
      spend.call(this, steps);
    });
    const email = await embed(PAGE, options);
    expect(email.text).toMatch(/Tea.*Mug.*One.*Two.*More.*Photo/s);
    const written = email.html + email.attachments.map(({ content }) => content).join('');
    expect(email.attachments.map(({ cid }) => cid).sort()).toEqual(
      [...new Set(written.match(/\w+@inline/g))].sort(),
    );
    // What an inliner gives has a budget of its own.
    if (!more.inlineCss) expect(codes(email)).toContain('TOO_COMPLEX');
  }
});

const rows = (count) => '<tr><td class=item>Tea<td>4<td align=right>$8'.repeat(count);
const utilities = Array.from({ length: 2e4 }, (_, n) => `.md\\:m-${n}:hover,.m-${n}{margin:${n}px}`).join('');

test.each([
  ['a table of 10,000 rows', `<style>table td.item{white-space:nowrap}</style><table>${rows(1e4)}</table>`],
  [
    '1,500 tables',
    `<style>td{display:table-cell;margin:0}</style>${`<table>${rows(10)}</table>`.repeat(1500)}`,
  ],
  ["a framework's whole stylesheet", `<style>${utilities}</style><p class="m-1">Hi</p>`],
])('%s is within the budget', async (_, html) => {
  const email = await embed(`${html}<div style="background:url(a.png)">Bye</div>`, {
    baseDir: folder(FILES),
  });
  expect(codes(email)).toEqual(['HTML_CLIPPED']);
});
