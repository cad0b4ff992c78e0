import { expect, test } from 'vitest';
import { embed } from '../index.js';

const textOf = async (html) => (await embed(html)).text;
const OUTLOOK = '<style>p.MsoNormal,p.MsoListParagraph{margin:0in;margin-bottom:.0001pt}</style>';
const line = (words) => `<p class=MsoNormal>${words}<o:p></o:p></p>\n`;
const bullet = (font, letter) =>
  `<p class=MsoListParagraph><![if !supportLists]><span style='font-family:${font}'><span style='mso-list:Ignore'>${letter}<span>&nbsp;&nbsp; </span></span></span><![endif]>Item</p>`;
const quill = (kind, words, level = 0) =>
  `<li data-list="${kind}" class="ql-indent-${level}"><span class="ql-ui"></span>${words}</li>`;

test.each([
  [
    "Markdown's tasks",
    '<ul><li><input checked disabled type="checkbox"> Done</li><li><input type="checkbox">Open</li></ul>',
    '- [x] Done\n- [ ] Open',
  ],
  [
    "Tiptap's tasks",
    '<ul><li data-checked="true"><label><input type="checkbox" checked></label><div><p>Done</p></div></li></ul>',
    '- [x] Done',
  ],
  ["Quill 1's tasks", '<ul data-checked="false"><li>Open</li></ul>', '- [ ] Open'],
  [
    "Quill 2's lists",
    `<style>li{list-style-type:none}</style><ol>${quill('ordered', 'a') + quill('bullet', 'b', 1) + quill('ordered', 'c', 1) + quill('ordered', 'd') + quill('checked', 'e')}</ol>`,
    '1. a\n  - b\n  1. c\n2. d\n- [x] e',
  ],
  [
    "Word's bullets",
    OUTLOOK +
      bullet('Wingdings', '§') +
      bullet('Symbol', '·') +
      bullet('"Courier New"', 'o') +
      bullet('Arial', 'a.'),
    '- Item\n- Item\n- Item\na. Item',
  ],
  [
    'a bullet that only its font marks',
    '<font face="Wingdings">Ø</font> a<br>§ 5<br><b>§</b> 6',
    '- a\n§ 5\n§ 6',
  ],
  ['a box that is hidden', '<input type="checkbox" style="display:none">a<input type="hidden">', 'a'],
  [
    "Outlook's lines",
    `${OUTLOOK}${line('Ann') + line('1 Quay') + line('&nbsp;') + line('&nbsp;Bo')}<div>${line('Port')}</div><p>End</p>`,
    'Ann\n1 Quay\n\nBo\nPort\n\nEnd',
  ],
  [
    'paragraphs with no margin, in boxes that make room',
    `${OUTLOOK}<table><tr><td>${line('a')}<tr><td>${line('b')}<div style="padding-top:9px">${line('c')}</div></table>`,
    'a\n\nb\n\nc',
  ],
])('%s', async (_, html, text) => expect(await textOf(html)).toBe(text));
