import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { cidOf, folder, png } from '@mailinlay/testing';
import { expect, test, vi } from 'vitest';
import {
  toAzure,
  toGraph,
  toMailerSend,
  toMailjet,
  toMailtrap,
  toPostmark,
  toResend,
  toSendGrid,
} from './index.js';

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
  ['Azure', toAzure, 10],
  ['Mailjet', toMailjet, 15],
  ['Mailtrap', toMailtrap, 10],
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

test('MailerSend counts attachments as they are on disk', () => {
  const sized = (bytes) => ({ html: 'éé', attachments: [{ content: Buffer.alloc(bytes) }] });
  expect(() => toMailerSend(sized(25e6 - 4))).not.toThrow();
  expect(() => toMailerSend(sized(25e6 - 3))).toThrow('MailerSend takes 25 MB');
});

test.each([
  ['Postmark', toPostmark, 5],
  ['MailerSend', toMailerSend, 2],
])('%s has a limit for each body', (name, convert, megabytes) => {
  const full = 'é'.repeat(megabytes * 5e5);
  expect(() => convert({ html: full, text: full })).not.toThrow();
  expect(() => convert({ html: `${full}.` })).toThrow(new RegExp(`HTML is .* ${name} takes ${megabytes} MB`));
  expect(() => convert({ html, text: `${full}.` })).toThrow(failing('MESSAGE_TOO_LARGE'));
});

const jpeg = Buffer.from('ffd8ffe000', 'hex');

test.each([
  [{ filename: 'photo.png', content: jpeg }, 'photo.jpg', 'image/jpeg'],
  [{ filename: 'photo.JPEG', content: jpeg }, 'photo.JPEG', 'image/jpeg'],
  [{ filename: 'scan 1.2', content: jpeg }, 'scan 1.2.jpg', 'image/jpeg'],
  [{ filename: 'a.gif', content: png(), contentType: 'image/png' }, 'a.png', 'image/png'],
  [{ filename: 'a.png', content: '%PDF', contentType: 'application/pdf' }, 'a.pdf', 'application/pdf'],
  [
    { filename: 'invoice', content: '%PDF', contentType: 'application/pdf' },
    'invoice.pdf',
    'application/pdf',
  ],
  [{ filename: 'a.csv', content: 'a,b', contentType: 'application/vnd.ms-excel' }, 'a.csv', 'text/csv'],
  [
    { filename: 'a.pdf', content: '%PDF', contentType: 'application/octet-stream' },
    'a.pdf',
    'application/pdf',
  ],
  [{ filename: 'a.pdf', content: '%PDF', contentType: 'binary/octet-stream' }, 'a.pdf', 'application/pdf'],
  [{ filename: 'a.png', content: jpeg, contentType: 'application/octet-stream' }, 'a.jpg', 'image/jpeg'],
  [{ filename: 'a.jpg', content: jpeg, contentType: 'image/jpg' }, 'a.jpg', 'image/jpeg'],
  [{ filename: 'a.eml', content: 'Subject: a\n\nb' }, 'a.eml', 'message/rfc822'],
])(
  'name and type agree for Resend, and MailerSend gets that name: %j',
  (attachment, filename, contentType) => {
    expect(converted(attachment)).toMatchObject([{ filename, contentType }]);
    expect(toMailerSend({ html, attachments: [attachment] }).attachments).toMatchObject([{ filename }]);
  },
);

test('a file on disk is judged by its bytes too, and other providers keep a name that is no image', () => {
  const path = join(folder({ 'photo.png': jpeg }), 'photo.png');
  const sheet = { filename: 'a.csv', content: 'a,b', contentType: 'application/vnd.ms-excel' };
  expect(toSendGrid({ html, attachments: [{ path }, sheet] }).attachments).toMatchObject([
    { filename: 'photo.jpg', type: 'image/jpeg' },
    { filename: 'a.csv', type: 'application/vnd.ms-excel' },
  ]);
});

test('unnamed bytes get a name that Postmark takes', () => {
  const { Attachments } = toPostmark({ html, attachments: [{ content: Buffer.from([1, 2]) }] });
  expect(Attachments).toMatchObject([{ Name: 'attachment.dat', ContentType: 'application/octet-stream' }]);
});

test.each([
  ['firmware.bin', toPostmark, 'Postmark'],
  ['Setup.EXE', toPostmark, 'Postmark'],
  ['app.js', toResend, 'Resend'],
  ['data.json', toMailerSend, 'MailerSend'],
  ['README', toMailerSend, 'MailerSend'],
])('%s is refused where its extension is', (filename, convert, name) => {
  const email = { html, attachments: [{ filename, content: Buffer.from([1, 2]) }] };
  expect(() => convert(email)).toThrow(
    expect.objectContaining({
      code: 'INVALID_ATTACHMENT',
      message: expect.stringContaining(`${name} refuses`),
    }),
  );
  expect(toSendGrid(email).attachments).toMatchObject([{ filename }]);
});

test("keeps a caller's cid in any spelling, and drops a part of ours that the HTML does not use", () => {
  const attachments = [
    { filename: 'a.png', content: png(1), cid: 'a=b@x' },
    { filename: 'b.png', content: png(2), cid: 'cid:logo' },
    { filename: 'vip.png', content: png(3), cid: cidOf(png(3)), contentDisposition: 'inline' },
  ];
  const { Attachments } = toPostmark({ html: '<img src="cid:a&#x3D;b@x"><img src="cid:logo">', attachments });
  expect(Attachments.map(({ ContentID }) => ContentID)).toEqual(['cid:a=b@x', 'cid:logo']);
});

test('a reply may quote a message without its parts', () => {
  const quoted = `<img src="cid:${cidOf(png())}">`;
  expect(toResend({ html: quoted, allowMissingParts: true })).toEqual({ html: quoted, attachments: [] });
});

test.each([toAzure, toGraph, toMailerSend, toMailjet, toMailtrap, toPostmark, toResend, toSendGrid])(
  '%o warns of a cid with no attachment',
  (convert) => {
    const onWarning = vi.fn();
    convert({ html: '<img src="cid:ok">', attachments: [{ cid: 'ok.png', content: png() }], onWarning });
    expect(onWarning.mock.calls).toMatchObject([[{ code: 'MISSING_PART', url: 'cid:ok' }]]);
  },
);

test('MailerSend refuses an embedded WebP, and the error has the cure', () => {
  const attachments = [{ cid: 'a', content: Buffer.from('RIFF\0\0\0\0WEBPVP8 ') }];
  expect(() => toMailerSend({ html: '<img src="cid:a">', attachments })).toThrow(/\.webp.*optimizeImages/);
});

test.each([
  [undefined, 'text/csv', []],
  ['text/calendar; charset="UTF-8"; method=REQUEST', 'text/calendar; method=REQUEST', []],
  ['text/csv; charset=windows-1252', 'text/csv', ['NOT_KEPT']],
])('Mailjet gets no charset for the type %s', (contentType, ContentType, codes) => {
  const onWarning = vi.fn();
  const attachments = [{ filename: 'a.csv', content: 'a,b', contentType }];
  expect(toMailjet({ html, attachments, onWarning }).Attachments).toMatchObject([{ ContentType }]);
  expect(onWarning.mock.calls.map(([{ code }]) => code)).toEqual(codes);
});
