import { compose, embed } from '@mailinlay/core';
import { folder } from '@mailinlay/testing';
import nodemailer from 'nodemailer';
import { describe, expect, test } from 'vitest';
import { inspect } from '../index.js';
import { notesOnHtml } from '../internal.js';
import {
  attached,
  both,
  html,
  image,
  leaf,
  mail,
  multipart,
  pdf,
  related,
  text,
} from '../messages.test.helper.js';
import { BLUE, dataUrl, found, LOGO, RED, SVG } from '../samples.test.helper.js';

describe('correct mail has no problems', () => {
  test.each([
    ['text alone', text],
    ['a boundary parameter on a text', 'Content-Type: text/plain; boundary=b\r\n\r\nHello'],
    ['no MIME fields', '\r\nHello'],
    [
      'the tree that Gmail writes',
      multipart('mixed', related(both('<img src="cid:ii_1">'), image('<ii_1>')), pdf),
    ],
    [
      'an attachment with a Content-ID',
      multipart('mixed', both(''), `Content-Disposition: attachment\r\n${image()}`),
    ],
    [
      'start=',
      multipart(
        'related; type="Multipart/Alternative"; start="<root@x>"',
        image(),
        `Content-ID: <root@x>\r\n${both()}`,
      ),
    ],
    ['a signature', multipart('signed', related(both(), image()), leaf('application/pkcs7-signature', '0'))],
    ['encryption', leaf('application/pkcs7-mime', '0')],
    ['a calendar after the HTML', multipart('alternative', text, html(''), leaf('text/calendar', 'BEGIN'))],
    ['images between texts, as Apple writes', multipart('mixed', text, image(), text)],
    [
      'images between HTML, as Apple writes',
      multipart('alternative', text, multipart('mixed', html('a'), image(), html('b'))),
    ],
    ["a list's footer", multipart('mixed', related(both(), image()), text)],
    [
      'an attached page',
      multipart('mixed', text, html('<img src="a.png">', 'Content-Disposition: attachment')),
    ],
    [
      'a forwarded message with the same cid',
      multipart('mixed', related(both(), image()), attached(related(both(), image('<logo@x>', BLUE)))),
    ],
    [
      "Word's list of files",
      both('<link rel=File-List href="cid:filelist.xml@01"><style>v\\:*{behavior:url(#default#VML)}</style>'),
    ],
    ['VML', related(both('<!--[if mso]><v:fill src="cid:logo@x"/><![endif]-->'), image())],
    [
      'a link to a part',
      related(
        both('<a href="cid:doc@x">Terms</a>'),
        leaf('application/pdf; name=t.pdf', '%PDF', 'Content-ID: <doc@x>'),
      ),
    ],
    [
      'a commented Content-ID, and an old name of a type',
      related(both(), image('<logo@x> (logo)', RED, 'image/x-png')),
    ],
    ['cids in prose and comments', both('cid:a <!-- <img src="cid:b"> -->')],
    [
      'no type=, as Thunderbird writes',
      multipart('alternative', text, multipart('related', html(), image())),
    ],
    ['prose about HTML', leaf('text/plain', 'Use <b>bold</b>, or <img src="cid:a">.')],
    ['text that starts with an address', leaf('text/plain', '<a@example.com> wrote: </end>')],
    ['an attached page as text', multipart('mixed', text, leaf('text/plain; name=a.txt', '<p>Hi</p>'))],
    ['CSS that cannot apply', both('<style>.gone{background:url(a.png)}</style><p>Hi</p>')],
    ['data in a link', both('<a href="https://example.com/?u={lpurl}&d=[[1,2]]">Hi</a>')],
    ['a preload', both('<link rel=preload as=image href="https://example.com/a.png">')],
    [
      "Outlook's own stylesheet",
      both('<!--[if mso]><link rel=stylesheet href="https://example.com/a.css"><![endif]-->'),
    ],
    ['a tracking pixel', both('<img src="https://example.com/o" width="1" height="1">')],
    ['a picture source', related(both('<picture><source srcset="cid:logo@x"></picture>'), image())],
    ['an SVG that draws nothing', both('<svg><symbol id="a"><path d="M0 0h9v9z"/></symbol></svg>Hi')],
    ['SOAP', multipart('related; type="text/xml"', leaf('text/xml', '<a/>'), image())],
  ])('%s', async (_, root) => {
    expect(await found(mail(root))).toEqual([]);
  });

  test('a message of header fields alone', async () => {
    expect(await found('From: a@example.com\nDate: Mon, 5 Jan 2026 10:00:00 +0000\n')).toEqual([]);
  });

  test("Nodemailer's own, with every kind of alternative", async () => {
    const { message } = await nodemailer.createTransport({ streamTransport: true }).sendMail({
      from: 'a@example.com',
      to: 'b@example.com',
      text: 'Hello',
      html: LOGO,
      amp: '<html amp4email><amp-img src="https://example.com/a.png"></amp-img></html>',
      watchHtml: '<b>Hello</b>',
      icalEvent: { content: 'BEGIN:VCALENDAR' },
      attachments: [
        { cid: 'logo@x', filename: 'logo.png', content: RED },
        { filename: 'a.pdf', content: '%PDF' },
      ],
    });
    expect(await found(message)).toEqual([]);
  });

  test.each([
    ['compatible', 'related', []],
    ['self-contained', 'alternative', []],
    ['all', 'related', ['warning CID_STYLESHEET', 'warning CID_IN_SRCSET', 'warning CID_IN_CSS']],
  ])('ours in mode %s, layout %s, has at most the warnings of that mode', async (mode, layout, expected) => {
    const baseDir = folder({
      'a.png': RED,
      'b.png': BLUE,
      'a.css': '@import "b.css";',
      'b.css': 'p{color:red}',
    });
    const page =
      '<link rel=stylesheet href=a.css><img src=a.png srcset="a.png 2x"><table style="background:url(b.png)"></table>Hi';
    const problems = await found(compose({ ...(await embed(page, { baseDir, mode })), layout }).stream());
    expect([...new Set(problems)]).toEqual(expected);
  });
});

test.each([
  '<body style="background:url(a.png)">Hi</body>',
  '<div style="background:url(a.png)">Hi</div>',
  '<body><style>.a{background:url(a.png)}</style><div class="a">Hi</div></body>',
  '<p>Hi</p><!--[if mso]><v:fill src="a.png"/><![endif]-->',
])('a background that embed repairs has no problems: %s', async (page) => {
  const email = await embed(page, { baseDir: folder({ 'a.png': RED }) });
  expect(email).toMatchObject({ attachments: [{ content: RED }], warnings: [] });
  expect(await found(compose(email).stream())).toEqual([]);
});

describe('problems', () => {
  test.each([
    ['error NOT_RELATED', multipart('mixed', both(), image())],
    ['error NOT_RELATED', multipart('mixed', related(both()), image())],
    ['error NOT_RELATED', multipart('alternative', text, html(), image())],
    ['warning NO_TEXT_PART', html('Hi')],
    ['warning NO_TEXT_PART', multipart('mixed', html('Hi'), text)],
    ['error HTML_NOT_LAST', multipart('alternative', html('Hi'), text)],
    [
      'error HTML_NOT_LAST',
      multipart('alternative', multipart('related; type="text/html"', html(), image()), text),
    ],
    ['warning HTML_NOT_LAST', multipart('alternative', text, html('Hi'), leaf('text/x-amp-html', ''))],
    ['error HTML_NOT_ROOT', related(image(), both())],
    ['warning RELATED_TYPE', multipart('related; type="text/html"', both(), image())],
    [
      'warning RELATED_START',
      multipart('related; type="multipart/alternative"; start="<gone>"', both(), image()),
    ],
    ['error MISSING_PART', both()],
    ['error MISSING_PART', multipart('mixed', both(), attached(related(both(), image())))],
    ['error MISSING_PART', both('<table background="cid:a"></table>')],
    ['warning MISSING_PART', both('<style>@font-face{src:url(cid:a)}</style>')],
    ['warning UNUSED_PART', related(both(`<!-- ${LOGO} -->`), image())],
    ['warning UNUSED_PART', multipart('mixed', both('Hi'), image())],
    ['error HIDDEN_ATTACHMENT', related(both(), image(), pdf)],
    ['error HIDDEN_ATTACHMENT', related(both(), image(), leaf('application/pdf; name=a.pdf', '%PDF'))],
    ['error DUPLICATE_CID', related(both(), image(), image('<logo@x>', BLUE))],
    ['warning DUPLICATE_CID', related(both(), image(), image())],
    ['warning MALFORMED_CID', related(both(), image('logo@x'))],
    ['warning MALFORMED_CID', related(both(), image('<<logo@x>>'))],
    ['warning MALFORMED_CID', related(both('<img src="cid:my logo">'), image('<my logo>'))],
    ['warning CID_SPELLING', related(both('<img src="cid:logo%40x">'), image())],
    ['warning CID_SPELLING', related(both('<img src="CID:logo@x">'), image())],
    ...['a.png', '/img/a.png', 'C:\\a.png', 'file:///a.png', 'blob:null/1'].map((url) => [
      'error LOCAL_PATH',
      both(`<img src="${url}">`),
    ]),
    ['warning INLINE_SVG', both('<svg><path d="M0 0h9v9z"/></svg><svg><circle r="9"/></svg>')],
    ['warning LOCAL_PATH', both('<link rel=stylesheet href=a.css>')],
    [
      'warning REMOTE_IMAGE',
      both('<base href="https://example.com/"><img src="a.png"><img src="//example.com/b.png">'),
    ],
    ...[
      '<link rel=stylesheet href="https://example.com/font.css"><style>@import url(https://example.com/font.css);</style>',
      '<style>@font-face{font-family:a;src:url(//example.com/a.woff2)}</style>',
      '<div style="background:url(https://example.com/a.png?signature=1)">Hi</div>',
      '<picture><source srcset="https://example.com/a.png"></picture>',
    ].map((markup) => ['warning REMOTE_CONTENT', both(markup)]),
    [
      'warning REMOTE_IMAGE',
      both('<table background="//example.com/a.png" style="background:url(//example.com/a.png)"></table>'),
    ],
    ...[
      '<img src="{{logo}}">',
      '<a href="{{url}}">Hi</a>',
      '<img src="cid:{{logo}}">',
      '<img src="https://example.com/*|LOGO|*.png">',
      '<p style="background:url(<%= hero %>)">',
    ].map((markup) => ['warning UNFILLED_PLACEHOLDER', both(markup)]),
    ...[
      leaf('text/plain', '<!DOCTYPE html>\n<html><body>Hi</body></html>'),
      leaf('text/plain', '\n<!-- a --><table><tr><td>Hi</td></tr></table>'),
      '\r\nContent-Type: text/html\r\n\r\n<p>Hi</p>',
      multipart('alternative', leaf('text/plain', '<p>Hi</p>'), html('<p>Hi</p>')),
      both('&lt;p&gt;Hi&lt;/p&gt;'),
      multipart('mixed', leaf('text/plain', `Hi ${LOGO}`), image()),
    ].map((root) => ['warning HTML_AS_TEXT', root]),
    ['warning DATA_URI', both(`<img src="${dataUrl(RED)}">`)],
    [
      'warning LOCATION_ONLY',
      related(both('<img src="a.png">'), leaf('image/png', RED, 'Content-Location: a.png')),
    ],
    ['warning TYPE_MISMATCH', related(both(), image('<logo@x>', RED, 'image/jpeg'))],
    ['warning TYPE_MISMATCH', related(both(), image('<logo@x>', RED, 'application/octet-stream'))],
    ['error TYPE_MISMATCH', related(both(), image('<logo@x>', RED, 'image/svg+xml'))],
    ...['', '<h1>404</h1>', RED.toString('base64')].map((bytes) => [
      'error TYPE_MISMATCH',
      related(both(), image('<logo@x>', bytes)),
    ]),
    ['warning SVG_IMAGE', related(both(), image('<logo@x>', SVG, 'image/svg+xml'))],
    ['warning IMAGE_FORMAT', related(both(), image('<logo@x>', 'RIFF0000WEBP', 'image/webp'))],
    ['warning CID_IN_CSS', related(both('<p style="background:url(cid:logo@x)">'), image())],
    ['warning CID_IN_SRCSET', related(both('<img src="cid:logo@x" srcset="cid:logo@x 2x">'), image())],
    ['warning HTML_CLIPPED', both('word '.repeat(30_000))],
    ['error BROKEN_MULTIPART', 'Content-Type: multipart/mixed\r\n\r\nHello'],
    ['error BROKEN_MULTIPART', both('Hi').replace('boundary=', 'boundary=other')],
    ['warning BROKEN_MULTIPART', multipart('mixed', both('Hi').replace(/\r\n--b\d+--$/, ''), pdf)],
  ])('%s (%#)', async (expected, root) => {
    expect(await found(mail(root))).toEqual([expected]);
  });

  test('the cure for remote content is named, works, and is the same for the command', async () => {
    const page = '<link rel=stylesheet href="https://fonts.googleapis.com/css?family=Ubuntu"><p>Hi</p>';
    const email = await embed(page, { remote: false });
    const { problems } = await inspect(compose(email).stream());
    expect(email.warnings).toEqual([]);
    expect(problems).toMatchObject([{ message: expect.stringContaining("mode: 'self-contained'") }]);
    expect(problems).toMatchObject(notesOnHtml(email.html));

    const cured = await embed(page, { remote: false, mode: 'self-contained' });
    expect([await found(compose(cured).stream()), notesOnHtml(cured.html)]).toEqual([[], []]);
  });

  test.each([
    '<div style="background:url(URL)">Hi</div>',
    '<style>p{background-image:url(URL)}</style><p>Hi</p>',
    '<table background="URL" style="background:url(URL)"></table>',
    '<!--[if mso]><v:rect><v:fill src="URL"/></v:rect><![endif]-->',
    '<video poster="URL"></video>',
  ])('a hosted background is no problem, and one that readers cannot fetch is: %s', async (page) => {
    const inspected = (url) => inspect(mail(both(page.replaceAll('URL', url))));
    const { problems, notes } = await inspected('https://example.com/a.png');
    expect([problems, notes]).toMatchObject([
      [],
      [{ message: expect.not.stringMatching(/embed|self-contained/i) }],
    ]);
    for (const [url, reason] of [
      ['https://example.com/a.png?X-Amz-Signature=abc', /may expire/],
      ['http://192.168.0.1/a.png', /private host/],
      ['//example.com/a.png', /no scheme/],
    ])
      expect((await inspected(url)).problems).toMatchObject([{ message: expect.stringMatching(reason) }]);
  });

  test('a message over 25 MB', async () => {
    const eml = mail(multipart('mixed', text, leaf('application/zip', Buffer.alloc(20 * 1024 ** 2))));
    expect(await found(eml)).toEqual(['warning MESSAGE_TOO_LARGE']);
  });

  test('says where a fault first stands, and what may have been meant', async () => {
    const { problems } = await inspect(
      mail(related(both('<p>\n<img src="cid:Logo"><img src="cid:Logo">'), image())),
    );
    expect(problems).toMatchObject([
      {
        code: 'MISSING_PART',
        part: '1.1.2',
        url: 'cid:Logo',
        line: 2,
        column: 11,
        message: expect.stringContaining('Did you mean "cid:logo@x"?'),
      },
      { code: 'UNUSED_PART', part: '1.2' },
    ]);
  });

  test.each([
    leaf('application/ms-tnef', '0'),
    leaf('application/octet-stream; name=WINMAIL.DAT', '0'),
    leaf('application/octet-stream; name=ATT00001.dat', Buffer.from('789f3e220000', 'hex')),
  ])('says what a winmail.dat is (%#)', async (part) => {
    expect((await inspect(mail(multipart('mixed', text, part)))).problems).toMatchObject([
      {
        code: 'WINMAIL_DAT',
        severity: 'warning',
        part: '1.2',
        message: expect.stringMatching(/Outlook.*as HTML/),
      },
    ]);
  });

  test('shows no secret of a URL', async () => {
    const { problems } = await inspect(
      mail(both('<img src="https://me:secret@example.com/a?k=secret"><img src="a?k=secret">')),
    );
    expect(problems).toHaveLength(2);
    expect(JSON.stringify(problems)).not.toContain('secret');
  });
});
