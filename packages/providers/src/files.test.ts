import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { cidOf, folder, png } from '@mailinlay/testing';
import { expect, test } from 'vitest';
import { toGraph, toPostmark, toResend, toSendGrid } from './index.js';

const html = '<p>Hi</p>';
const failing = (code) => expect.objectContaining({ code });
const converted = (...attachments) => toResend({ html, attachments }).attachments;

test('an attachment is inline only if the HTML uses its cid', () => {
  const attachments = [
    { filename: 'unused.png', content: png(1), cid: 'unused' },
    { filename: 'used.png', content: png(2), cid: '<used>' },
  ];
  expect(
    toResend({ html: '<img src="cid:used">', attachments }).attachments.map(({ filename, contentId }) => [
      filename,
      contentId,
    ]),
  ).toEqual([
    ['used.png', 'used'],
    ['unused.png', undefined],
  ]);
});

test('takes text, base64, part of a buffer, a path and a file: URL', () => {
  const path = join(folder({ 'a.pdf': '%PDF' }), 'a.pdf');
  const pdf = { filename: 'a.pdf', contentType: 'application/pdf', content: btoa('%PDF') };
  expect(
    converted(
      { filename: 'a.pdf', content: '%PDF' },
      { filename: 'a.pdf', content: btoa('%PDF'), encoding: 'base64' },
      { filename: 'a.pdf', content: new TextEncoder().encode('..%PDF').subarray(2) },
      { path },
      { path: pathToFileURL(path) },
    ),
  ).toEqual(Array(5).fill(pdf));
});

test.each(['a "b" \\c.txt', "50% 'off'; filename*=x.txt", `${'請求書😀'.repeat(30)}.txt`, 'a; name=b.txt'])(
  'keeps the file name %s',
  (filename) => {
    expect(converted({ filename, content: png(), contentType: 'text/plain' })).toMatchObject([
      { filename, contentType: 'text/plain' },
    ]);
  },
);

test('leaves out a text that there is not', () => {
  expect(toPostmark({ html, text: undefined })).toStrictEqual({ HtmlBody: html, Attachments: [] });
});

test('names bad input', () => {
  expect(() => converted({ content: Readable.from(['a']) })).toThrow(failing('INVALID_ATTACHMENT'));
  expect(() => converted({ path: 'https://example.com/a.pdf' })).toThrow(failing('INVALID_ATTACHMENT'));
  expect(() => converted({ path: join(folder(), 'gone.pdf') })).toThrow(failing('ATTACHMENT_UNREADABLE'));
  expect(() => converted({ path: folder() })).toThrow(failing('ATTACHMENT_UNREADABLE'));
  expect(() => toResend({ html: `<img src="cid:${cidOf(png())}">` })).toThrow(failing('MISSING_PART'));
  expect(() => toResend(Promise.resolve({ html }))).toThrow('await');
});

test.each([
  ['Resend', toResend, 40],
  ['SendGrid', toSendGrid, 30],
  ['Postmark', toPostmark, 10],
  ['Microsoft Graph', toGraph, 4],
])('%s: the limit counts encoded bytes', (name, convert, megabytes) => {
  const sized = (bytes) => ({ html: 'éé', attachments: [{ content: Buffer.alloc(bytes) }] });
  const most = (megabytes * 1e6 - 4) * 0.75;
  expect(() => convert(sized(most))).not.toThrow();
  expect(() => convert(sized(most + 1))).toThrow(
    expect.objectContaining({
      code: 'MESSAGE_TOO_LARGE',
      message: expect.stringContaining(`${name} takes ${megabytes} MB`),
    }),
  );
});
