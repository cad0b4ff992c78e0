import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { folder, png } from '@mailinlay/testing';
import { expect, test } from 'vitest';
import { embed } from '../index.js';

const bytes = (before, hex) => Buffer.concat([Buffer.from(before), Buffer.from(hex, 'hex')]);
const clean = '<p>Grüße – 😀</p>';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['a string with a mark', `\ufeff${clean}`],
  ['UTF-8', new TextEncoder().encode(clean)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${clean}`)],
  ['UTF-16 LE', utf16(`\ufeff${clean}`)],
  ['UTF-16 BE', utf16(`\ufeff${clean}`).swap16()],
  ['UTF-16 LE with no mark', utf16(clean)],
  ['UTF-16 BE with no mark', utf16(clean).swap16()],
  ['a stream of single bytes', Readable.from([...Buffer.from(clean)].map((byte) => Buffer.of(byte)))],
  ['a stream of half characters', Readable.from(clean.split(''))],
  ['a web stream', new Blob([clean]).stream()],
])('reads %s', async (_, input) => {
  expect(await embed(input)).toMatchObject({ html: clean, warnings: [] });
});

test.each([
  ['windows-1252', '93e98094', '“é€”'],
  ['ISO-8859-1', '93e994', '“é”'],
  ['windows-1251', 'e4e0', 'да'],
  ['Shift_JIS', '93fa967b', '日本'],
  ['ISO-2022-JP', '1b2442467c4b5c1b2842', '日本'],
  ['GBK', 'd6d0cec4', '中文'],
  ['EUC-KR', 'c7d18c63', '한똠'],
  ['windows-1252', 'c3a9', 'é'],
])('reads a declared %s, and corrects the declaration', async (label, hex, text) => {
  for (const meta of [
    '<meta charset=X>',
    `<!--${' '.repeat(2000)}--><meta content="text/html; charset=X" http-equiv=Content-Type>`,
  ]) {
    expect(await embed(bytes(meta.replace('X', label), hex))).toMatchObject({
      html: meta.replace('X', 'utf-8') + text,
      warnings: [],
    });
  }
});

test('reads undeclared windows-1252', async () => {
  expect(await embed(bytes('<p>Gr', '6ff6df652080'))).toMatchObject({ html: '<p>Groöße €', warnings: [] });
});

test.each([
  ['a stray byte in UTF-8', bytes('é é\r\n\r<p>', 'ff')],
  ['false UTF-8', bytes('<meta charset="utf-8">\n\n<p>', 'e9')],
  ['undeclared Cyrillic', bytes('\n\n<p>', 'cff0e8e2e5f2')],
  ['bytes of no encoding', bytes('\n\n<p>', '818d')],
  ['broken Shift_JIS', bytes('<meta charset="shift_jis">\n\n<p>', '81')],
])('warns of %s with its line', async (_, input) => {
  expect((await embed(input)).warnings).toMatchObject([{ code: 'BAD_ENCODING', line: 3, column: 4 }]);
});

test('reads a page saved by Word, from its own folder', async () => {
  const html = `<link rel=File-List href="My%20mail_files/filelist.xml">
<!--[if gte vml 1]><v:shape><v:imagedata src="My%20mail_files/image001.png" o:title=""/></v:shape><![endif]-->
<![if !vml]><img width=8 src="My%20mail_files/image002.png" v:shapes="Picture_x0020_1"><![endif]>`;
  const root = folder({
    'почта 1/My mail.htm': html,
    'почта 1/My mail_files/image001.png': png(1),
    'почта 1/My mail_files/image002.png': png(2),
  });
  const email = await embed(pathToFileURL(join(root, 'почта 1/My mail.htm')));
  expect(email.attachments.map(({ filename }) => filename)).toEqual(['image001.png', 'image002.png']);
  expect(email.html).toContain('filelist.xml');
});

test.each([
  ['', 'EMPTY_HTML'],
  [Buffer.from('\ufeff \n'), 'EMPTY_HTML'],
  [png(), 'INVALID_HTML'],
  [bytes('<meta charset=iso-2022-kr>', 'ff'), 'INVALID_HTML'],
  [undefined, 'INVALID_HTML'],
  [Promise.resolve('<p>'), 'INVALID_HTML'],
  [Readable.from([1]), 'INVALID_HTML'],
  [new URL('./gone.html', import.meta.url), 'FILE_NOT_FOUND'],
  [new URL('.', import.meta.url), 'FILE_UNREADABLE'],
  ['é'.repeat(501), 'HTML_TOO_LARGE'],
  [new URL(import.meta.url), 'HTML_TOO_LARGE'],
])('refuses input %#', async (input, code) => {
  await expect(embed(input, { onError: 'keep', limits: { htmlBytes: 1000 } })).rejects.toMatchObject({
    code,
  });
});

test('closes a stream that stalls when the call is aborted', async () => {
  const stalled = new PassThrough();
  await expect(embed(stalled, { signal: AbortSignal.timeout(10) })).rejects.toMatchObject({
    code: 'ABORTED',
  });
  expect(stalled.destroyed).toBe(true);
});
