import { expect, test } from 'vitest';
import { embed } from '../index.js';

const textOf = async (html: string) => (await embed(html, { remote: false })).text;
const ledger = (tag: string, head: string) =>
  `<table ${tag}><tr><${head}>Item<${head}>Debit<${head}>Credit<tr><td>Rent<td>500<td>&nbsp;<tr><td>Refund<td><td>500</table>`;
const LEDGER = ['Item   | Debit | Credit', 'Rent   |   500 |', 'Refund |       |    500'];
const oneRow = (cells: string) => `<table role="presentation"><tbody><tr>${cells}</tr></tbody></table>`;

test.each([
  ['empty cells', ledger('', 'th'), LEDGER],
  ['no header cells', ledger('', 'td'), LEDGER],
  ['a role that says layout', ledger('role="presentation"', 'td'), LEDGER],
  [
    'a table for each row',
    ['<td>Item<td>Debit<td>Credit', '<td>Rent<td>500<td>', '<td>Refund<td><td>500'].map(oneRow).join('\n'),
    LEDGER,
  ],
  [
    'one row under plain headings',
    ['<td>Item<td>In<td>Out', '<td>Tea<td><td>5'].map(oneRow).join(''),
    ['Item | In | Out', 'Tea  |    |   5'],
  ],
  [
    'one figure in each row',
    '<table><tr><td>In<td>Out<tr><td>1<td><tr><td><td>2</table>',
    ['In | Out', '1  |', '   |   2'],
  ],
  [
    'ticks',
    ['<td>Plan<td>Free<td>Pro', '<td>Export<td><td>✓'].map(oneRow).join(''),
    ['Plan   | Free | Pro', 'Export |      |   ✓'],
  ],
  ['a quote around it', `<blockquote>${ledger('', 'th')}</blockquote>`, LEDGER.map((line) => `> ${line}`)],
  [
    'cells of several lines',
    '<table><tr><th>Item<th>Unit<br>price<tr><td>Tea<br>green<td>$3<tr><td><p>Mug</p><p>blue</p><td>$12</table>',
    ['Item       | Unit price', 'Tea, green |         $3', 'Mug, blue  |        $12'],
  ],
  [
    'colspan, a caption and a note',
    `<table><caption>Order</caption><tr><th>Item<th>Qty<th>Sum<tr><td colspan=3>Drinks, and other things<tr><td>Tea<td>2<td>$6
     <tr><td colspan=2>Tax<td>$1<tr><td colspan=2 align=right>All<td>$7</table>`,
    [
      'Order',
      'Item | Qty | Sum',
      'Drinks, and other things',
      'Tea  |   2 |  $6',
      'Tax  |     |  $1',
      '     | All |  $7',
    ],
  ],
  [
    'rowspan',
    '<table><tr><th>Day<th>Talk<tr><td rowspan=2>Mon<td>Bees<tr><td>Ants<tr><td>Tue<td>Moths</table>',
    ['Day | Talk', 'Mon | Bees', '    | Ants', 'Tue | Moths'],
  ],
  [
    'a column that only makes room, and a cell that keeps its place unseen',
    '<table><tr><th>A<td width=9><th>B<th>C<tr><td>a<td><td style="opacity:0">b<td>c</table>',
    ['A | B | C', 'a |   | c'],
  ],
  [
    'wide and combining characters',
    '<table><tr><th>Name<th>N<tr><td>緑茶<td>1<tr><td>e\u0301<td>2<tr><td>👩\u200d💻<td>3</table>',
    ['Name | N', '緑茶 | 1', 'e\u0301    | 2', '👩\u200d💻   | 3'],
  ],
  [
    'rows too wide to align',
    `<table><tr><th>Item<th>In<th>Out<tr><td>${'x'.repeat(80)}<td>1<td><tr><td>b<td><td>2</table>`,
    ['Item | In | Out', `${'x'.repeat(80)} | 1 |`, 'b |  | 2'],
  ],
  [
    'a loop around rows',
    '<table><tr><th>Item<th>In<th>Out</tr>{{#each rows}}<tr><td><p>{{name}}<td><td><p>{{out}}</tr>{{/each}}</table>',
    ['Item | In | Out', '{{#each rows}}', '{{name}} |  | {{out}}', '{{/each}}'],
  ],
  [
    'tags around cells',
    '<table><tr><td>a</td>{{#if b}}<td>b</td>{{/if}}</tr></table>x<table><tr>{{#each c}}<td>{{.}}</td>{{/each}}</tr></table>',
    ['a{{#if b}} | b{{/if}}', '', 'x', '', '{{#each c}}{{.}} | {{/each}}'],
  ],
])('a table keeps its rows and columns: %s', async (_, html, lines) =>
  expect(await textOf(html)).toBe(lines.join('\n')),
);

const sentence = 'A sentence that is long enough to be prose.';

test.each([
  [oneRow(`<td>${sentence}<td>${sentence}`), `${sentence}\n${sentence}`],
  [oneRow(`<td>•<td>${sentence}`), `• ${sentence}`],
  ['<table><tr><td>1.<td>Mix<tr><td>2.<td>Bake</table>', '1. Mix\n2. Bake'],
  [oneRow('<td>Home<td>|<td>Shop<td><td>Help'), 'Home | Shop | Help'],
  [oneRow('<th>Left<br>side<th>Right<br>side'), 'Left\nside\nRight\nside'],
  [
    '<table role="presentation"><tr><td>Home<td>Shop<tr><td>About us<td>Help</table>',
    'Home | Shop\nAbout us | Help',
  ],
  ['<table><tr><td><td>One<td><tr><td><td>Two<td></table>', 'One\nTwo'],
  ['<table><tr><td>A<br>a<td>B<br>b<tr><td>C<br>c<td>D<br>d</table>', 'A\na\nB\nb\nC\nc\nD\nd'],
  [
    oneRow('<td><a href="https://a.example/"><img src="cid:x"></a><td><a href="https://a.example/">Blog</a>'),
    'Blog (https://a.example/)',
  ],
])('a layout table stays prose: %s', async (html, text) => expect(await textOf(html)).toBe(text));
