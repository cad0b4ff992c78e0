import fc from 'fast-check';
import { expect, test } from 'vitest';
import { embed } from '../index.js';

// biome-ignore format: a list reads better in rows
const MARKUP = [
  '<table>', '<table role="presentation">', '</table>', '<thead>', '<tr>', '</tr>', '<tr><td>', '<td>', '<td>', '</td>',
  '<th>', '<td colspan="2" align="right">', '<td rowspan="2">', '<p>', '</p>', '<br>', '<ol>', '</ol>', '<li>',
  '<blockquote>', '</blockquote>', '<pre>', '</pre>', '<s>', '</s>', '<a href="https://a.example/">', '</a>',
  '<img src="cid:x" alt="Logo">', '\n', '&nbsp;', '5',
];
const TAGS = ['{{valueN}}', '{{valueN}}', '{{#each listN}}', '{{/eachN}}', '{% if testN %}', ' wordN '];
const TAG = /\{\{[^{}]*\}\}|\{%[^{}]*%\}|word\d+/g;

test('every word and template tag comes out once, whole and in order, however the HTML is nested', async () => {
  const pieces = fc.array(fc.constantFrom(...MARKUP, ...TAGS, ...TAGS), { maxLength: 80, size: 'max' });
  await fc.assert(
    fc.asyncProperty(pieces, async (list) => {
      const html = `<table><tr>${list.map((piece, index) => piece.replace('N', index)).join('')}`;
      const { text = '' } = await embed(html, { remote: false });
      expect(text.match(TAG)).toEqual(html.match(TAG));
    }),
    { seed: 13, numRuns: 2000 },
  );
});
