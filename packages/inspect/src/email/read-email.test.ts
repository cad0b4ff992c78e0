import { compose, embed } from '@mailinlay/core';
import { folder, png } from '@mailinlay/testing';
import { simpleParser } from 'mailparser';
import nodemailer from 'nodemailer';
import { describe, expect, test } from 'vitest';
import { readEmail } from '../index.js';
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
import { BLUE, dataUrl, found, LOGO, RED } from '../samples.test.helper.js';

const codes = ({ warnings }) => warnings.map(({ code }) => code);
const names = ({ files }) => files.map(({ filename }) => filename);
const located = (url, content = RED, type = 'image/png') => leaf(type, content, `Content-Location: ${url}`);
const inline = (name, content = RED, type = 'image/png') =>
  leaf(type, content, `Content-Disposition: inline; filename="${name}"`);

/** The bytes that each cid of the HTML leads to, in order. */
const shown = ({ html, attachments }) =>
  [...html.matchAll(/cid:([^"')\s>]+)/g)].map(
    ([, cid]) => attachments.find((part) => part.cid === cid)?.content,
  );

/** A forward, as `compose` and as Nodemailer write it. */
async function forwards(email) {
  const { subject, from, to, cc, messageId, references } = email.original;
  const message = {
    ...email,
    attachments: [...email.attachments, ...email.files],
    from: 'me@example.com',
    to: [from ?? 'you@example.com', ...to],
    cc,
    subject,
    inReplyTo: messageId,
    references,
  };
  const sent = await nodemailer.createTransport({ streamTransport: true }).sendMail(message);
  return Promise.all([compose(message).stream(), sent.message].map((stream) => simpleParser(stream)));
}

describe('the images of any tree', () => {
  test.each([
    ['Gmail and Exchange', related(both(), image())],
    ['Thunderbird', multipart('alternative', text, multipart('related', html(), image()))],
    ['under mixed', multipart('mixed', both(), image())],
    ['under alternative', multipart('alternative', text, html(), image())],
    ['before the HTML', related(image(), both())],
    ['with the text last', multipart('alternative', multipart('related', html(), image()), text)],
    ['marked as an attachment', multipart('mixed', both(), `Content-Disposition: attachment\r\n${image()}`)],
    ['with a wrong type', related(both(), image('<logo@x>', RED, 'application/octet-stream'))],
    ['twice', related(both(), image(), image())],
    ['with no brackets', related(both(), image('logo@x'))],
    ['percent-encoded', related(both('<img src="cid:logo%40x">'), image())],
    ['with a character reference', related(both('<img src="cid:a&#x3D;b">'), image('<a=b>'))],
    ['in capitals', related(both('<img src=" CID:LOGO@X ">'), image())],
    ['with brackets in the URL', related(both('<img src="cid:<logo@x>">'), image())],
    ['with spaces', related(both('<img src="cid:my logo (1)">'), image('<my logo (1)>'))],
    ['like a template tag', related(both('<img src="cid:{logo}">'), image('<{logo}>'))],
    ['by its file name as a cid', multipart('mixed', both('<img src="cid:a.png">'), inline('a.png'))],
    ["by its file name in Outlook's cid", related(both('<img src="cid:a.png@01DA.55">'), inline('a.png'))],
    ['by a cid with another ending', related(both('<img src="cid:a.png@1">'), image('<a.png@2>'))],
    ['by its cid less the extension', related(both('<img src="cid:logo">'), image('<logo.png>'))],
    ['by its cid and an extension', related(both('<img src="cid:logo.png">'), image('<logo>'))],
    ['by its file name less the extension', related(both('<img src="cid:Logo">'), inline('logo.png'))],
    ['by its file name as a path', multipart('mixed', both('<img src="a.png">'), inline('a.png'))],
    ['by Content-Location', related(both('<img src="a.png">'), located('a.png'))],
    ['in VML', related(both('<!--[if mso]><v:fill src="cid:logo@x"/><![endif]-->'), image())],
    ['as a background', related(both('<table background="cid:logo@x"></table>'), image())],
    ['opted out', related(both('<img src="cid:logo@x" data-embed="false">'), image())],
    ['as a data: URI', both(`<img src="${dataUrl(RED)}">`)],
    [
      "Word's MHTML",
      multipart(
        'related',
        html('<img src="a_files/i.png">', 'Content-Location: file:///C:/1A/a.htm'),
        located('file:///C:/1A/a_files/i.png'),
      ),
    ],
  ])('%s', async (_, root) => {
    const email = await readEmail(mail(root));
    const [ours] = (await embed(`<img src="${dataUrl(RED)}">`)).attachments;
    expect(new Set(shown(email))).toEqual(new Set([RED]));
    expect(email).toMatchObject({
      attachments: [{ cid: ours.cid, contentType: 'image/png' }],
      files: [],
      warnings: [],
    });
    expect(email.leftAlone).toBeUndefined();
    expect(await found(compose({ ...email, text: 'Hello' }).stream())).toEqual([]);
  });

  test("Chrome's MHTML, with stylesheets that import each other", async () => {
    const page =
      '<link rel=stylesheet href="cid:css-1@mhtml.blink"><img src="a.png"><img src="gone.png?a&amp;b"><a href="/about">About</a>';
    const email = await readEmail(
      mail(
        multipart(
          'related',
          html(page, 'Content-Location: https://example.com/news/'),
          located('cid:css-1@mhtml.blink', '@import "https://example.com/css/a.css";', 'text/css'),
          located('https://example.com/css/a.css', '@import "a.css"; a{cursor:url(b.png),auto}', 'text/css'),
          located('https://example.com/css/b.png', BLUE),
          located('https://example.com/news/a.png'),
        ),
      ),
    );
    expect(new Set(shown(email))).toEqual(new Set([BLUE, RED]));
    expect(email.html).toContain('<img src="https://example.com/news/gone.png?a&amp;b">');
    expect(email.html).toContain('<a href="https://example.com/about">');
    expect(email.leftAlone).toEqual(['https://example.com/news/gone.png?a&b']);
    expect(email.attachments.map(({ filename }) => filename).sort()).toEqual(['a.png', 'b.png']);
    expect(email.files).toEqual([]);
  });

  test.each([
    ['links', '<link rel=stylesheet href="cid:s0">'.repeat(1400), () => '', []],
    [
      'imports',
      '<link rel=stylesheet href="cid:s0">',
      (n) => (n < 9 ? `@import "cid:s${n + 1}";`.repeat(3) : ''),
      [],
    ],
    [
      'links for other media',
      Array.from(
        { length: 1400 },
        (_, n) => `<link rel=stylesheet href="cid:s0" media="(width:${n}px)">`,
      ).join(''),
      () => '',
      ['NOT_KEPT'],
    ],
  ])('a stylesheet with many %s is written once', async (_, page, importsOf, expected) => {
    const sheets = Array.from({ length: 10 }, (_, n) =>
      leaf('text/css', `${importsOf(n)}p{top:${n}px}`, `Content-ID: <s${n}>`),
    );
    const email = await readEmail(mail(related(both(`${page}<p>Hi`), ...sheets)));
    const rules = email.html.match(/top:\dpx/g);
    expect([rules, codes(email)]).toEqual([[...new Set(rules)], expected]);
  });

  test('two messages that each have an image001.png do not collide', async () => {
    const [first, second] = await Promise.all(
      [RED, BLUE].map((content) =>
        readEmail(mail(related(both('<img src="cid:image001.png">'), image('<image001.png>', content)))),
      ),
    );
    const joined = {
      html: first.html + second.html,
      attachments: [...first.attachments, ...second.attachments],
    };
    expect(shown(joined)).toEqual([RED, BLUE]);
    expect(await found(compose({ ...joined, text: 'Hello' }).stream())).toEqual([]);
  });

  test.each([
    '<img src="a.png" alt="A">',
    '<table><tr><td style="background:url(a.png)">A</td></tr></table>',
    '<body style="background:url(a.png)"><div style="background:url(b.png)">A</div></body>',
    '<style>.a{background:url(a.png)}</style><div class="a">A</div>',
  ])('our own mail comes back as it went: %s', async (page) => {
    const email = await embed(page, { baseDir: folder({ 'a.png': RED, 'b.png': BLUE }) });
    const back = await readEmail(compose(email).stream());
    expect(back.html).toBe(email.html);
    expect(new Set(back.attachments)).toEqual(new Set(email.attachments));
  });

  test('bytes that are no image we know still go with the HTML', async () => {
    const email = await readEmail(mail(related(both(), image('<logo@x>', 'odd', 'image/x-odd'))));
    expect(shown(email)).toEqual([Buffer.from('odd')]);
    expect(email.warnings).toMatchObject([{ code: 'WRONG_TYPE', url: 'cid:logo@x' }]);
    expect(JSON.stringify(email)).not.toContain('part:');
  });

  test.each(['logo@x', `${'0'.repeat(32)}@inline`])('a missing part (%s) is a warning', async (cid) => {
    const page = `<img src="cid:${cid}" alt="Logo"><a href="cid:${cid}" style="background:url(cid:${cid})">A</a>`;
    const email = await readEmail(mail(both(page)));
    expect(email.html).toBe('<img alt="Logo"><a style="background:none">A</a>');
    expect(codes(email)).toEqual(['MISSING_PART']);
    expect(await forwards(email)).toHaveLength(2);
  });

  test.each([
    '<img src="a.png">',
    '<img src="a.png" data-embed="true x">',
    '<img src="a.png" data-embed="true" data-embed="true">',
    '<img src="cid:gone" src="a.png">',
    '<img src="{a}.png">',
  ])("%s cannot bring in a file of the replier's", async (page) => {
    const email = await readEmail(mail(both(page)));
    const options = { baseDir: folder({ 'a.png': RED, '{a}.png': RED }), leftAlone: email.leftAlone };
    expect((await embed(`<p>Hi</p>${email.html}`, options)).attachments).toEqual([]);
  });

  test('a name that two images share is no ground for a guess', async () => {
    const root = multipart('mixed', both('<img src="cid:a.png">'), inline('a.png'), inline('a.png', BLUE));
    const email = await readEmail(mail(root));
    expect([codes(email), names(email)]).toEqual([['MISSING_PART'], ['a.png', 'a.png']]);
  });

  test.each([
    ['two images fit', '<img src="cid:a">', [image('<a.png>'), image('<a.gif>', BLUE)], []],
    ['the extensions differ', '<img src="cid:a.jpg">', [image('<a.png>')], []],
    ['it is in use', '<img src="cid:a.png@1"><img src="cid:a.png@2">', [image('<a.png@2>')], [RED]],
  ])('a near name is not followed when %s', async (_, page, images, expected) => {
    const email = await readEmail(mail(related(both(page), ...images)));
    expect([codes(email), shown(email)]).toEqual([['MISSING_PART'], expected]);
  });

  test('what is outside the message stays there', async () => {
    const file = `${folder({ 'a.png': RED })}/a.png`;
    const urls = [file, `file://${file}`, 'http://127.0.0.1:9/a.png'];
    const email = await readEmail(
      mail(both(urls.map((url) => `<img src="${url}" data-embed="true">`).join(''))),
    );
    expect(email).toMatchObject({ attachments: [], leftAlone: urls });
    expect(codes(email)).toEqual(['LOCAL_PATH', 'LOCAL_PATH']);
    expect(email.html).toBe(urls.map((url) => `<img src="${url}">`).join(''));
  });
});

describe('the body', () => {
  const page = (words) => html(`<html><head><title>T</title></head><body dir="rtl">${words}</body></html>`);

  test("Apple Mail's pieces become one document", async () => {
    const sheet = inline('a.pdf', '%PDF', 'application/pdf');
    const pieces = multipart('mixed', page('one'), inline('a.png'), page('two'), sheet, page('three'));
    const email = await readEmail(mail(multipart('alternative', text, pieces)));
    expect(email.html).toMatch(/^<html>.*one.*<img src="cid:.*<div dir="rtl">two.*three.*<\/body><\/html>$/s);
    expect(email.html.match(/<\/?(?:html|body|title)/g)).toHaveLength(6);
    expect([shown(email), names(email), email.text]).toEqual([[RED], ['a.pdf'], 'Hello']);
  });

  test('photos between and after plain text', async () => {
    const root = multipart('mixed', text, inline('a.png'), leaf('text/plain', 'Bye'), inline('b.png', BLUE));
    const email = await readEmail(mail(root));
    expect(email.html).toMatch(/Hello.*<img.*Bye.*<img/s);
    expect([shown(email), names(email), email.text]).toEqual([[RED, BLUE], [], 'Hello\nBye']);
  });

  test("a list's footer is in both forms", async () => {
    const email = await readEmail(
      mail(multipart('mixed', both('<body>Hi</body>'), leaf('text/plain', 'Leave'))),
    );
    expect(email.html).toMatch(/^<body>Hi<pre.*>Leave<\/pre>\s*<\/body>$/);
    expect(email.text).toBe('Hello\nLeave');
  });

  test('HTML alone gets a text', async () => {
    expect((await readEmail(mail(html('<p>One</p><p>Two</p>')))).text).toBe('One\n\nTwo');
  });

  test('text alone is escaped', async () => {
    const words = '<img src="a.png"> & cid:a@inline\r\n  two';
    const email = await readEmail(mail(leaf('text/plain', words)));
    expect(email.html).toContain('&lt;img src=&quot;a.png&quot;&gt; &amp; cid:a@inline\n  two');
    expect(email).toMatchObject({ text: words.replace('\r', ''), warnings: [] });
    expect(await forwards(email)).toHaveLength(2);
  });

  test.each([
    ['text', '&lt;b&gt;'],
    ['text/html charset=utf-8', '<b>'],
  ])('the malformed type "%s" is read', async (type, start) => {
    expect((await readEmail(mail(leaf(type, '<b>Hi')))).html).toContain(`${start}Hi`);
  });

  test('an empty HTML alternative gives way to the text', async () => {
    expect((await readEmail(mail(both(' ')))).html).toContain('Hello');
  });

  test.each([
    [
      '',
      'one \r\ntwo\r\n> a \r\n> b\r\n>> c \r\n> d\r\n From\r\n-- \r\nJo',
      'one two\n> a b\n>> c \n> d\nFrom\n-- \nJo',
    ],
    ['; DelSp=Yes', '日本 \r\n語', '日本語'],
  ])('flowed text%s', async (more, sent, meant) => {
    expect((await readEmail(mail(leaf(`text/plain; format=flowed${more}`, sent)))).text).toBe(meant);
  });

  test.each([
    ['iso-8859-1', '636166e980', 'café€'],
    ['koi8-r', 'd0d2c9d7c5d4', 'привет'],
    ['shift_jis', '93fa967b', '日本'],
    ['iso-2022-jp', '1b2442467c4b5c1b2842', '日本'],
    ['gb2312', 'd6d0cec4', '中文'],
    ['ks_c_5601-1987', 'c7d1b1db', '한글'],
    ['utf-16le', 'e5652c67', '日本'],
    ['utf-16', 'feff65e5672c', '日本'],
    ['unicode-1-1-utf-7', '6361662b414f6b2d', 'café'],
    ['ibm850', '63616682', 'café'],
    ['cp932', '93fa967b', '日本'],
    ['us-ascii', '636166c3a9', 'café'],
    // These are valid UTF-8 too.
    ['gbk', 'd0bbd0bb', '谢谢'],
    ['cp936', 'd0bbd0bb', '谢谢'],
    ['euc-kr', 'c3a5', '책'],
    ['big5', 'c2b2', '簡'],
    ['euc-jp', 'c2bf', '多'],
    ['shift_jis', 'c3bd', 'ﾃｽ'],
    ['windows-1251', 'cdb3', 'Ні'],
    ['tis-620', 'c3b6', 'รถ'],
    // These are UTF-8 under a wrong label.
    ['gbk', 'e4bda0e5a5bd', '你好'],
    ['gbk', '636166c3a9', 'café'],
    ['iso-8859-1', 'c3a0', 'à'],
    ['iso-8859-2', 'c3b3', 'ó'],
    ['windows-1251', 'd094d0b0', 'Да'],
    ['x-unknown', '636166e9', 'café'],
  ])('charset %s', async (charset, hex, words) => {
    for (const type of ['text/plain', 'text/html']) {
      const email = await readEmail(mail(leaf(`${type}; charset="${charset}"`, Buffer.from(hex, 'hex'))));
      expect(email).toMatchObject({ text: words, html: expect.stringContaining(words), warnings: [] });
    }
  });

  test('the HTML declares the charset that it is sent in', async () => {
    const email = await readEmail(mail(html(Buffer.from('<meta charset="windows-1252">café', 'latin1'))));
    expect(email.html).toBe('<meta charset="utf-8">café');
  });

  test.each([
    ['BAD_ENCODING', mail(leaf('text/plain; charset=x-odd', Buffer.from('d0d2c9d7c5d4', 'hex')))],
    ['ENCRYPTED_BODY', mail(leaf('application/pkcs7-mime; smime-type=enveloped-data', '0'))],
    ['TRUNCATED', mail(multipart('mixed', text, pdf)).slice(0, -12)],
    ['BROKEN_MULTIPART', mail('Content-Type: multipart/mixed\r\n\r\nHello')],
  ])('%s is reported', async (code, eml) => {
    expect(codes(await readEmail(eml))).toEqual([code]);
  });

  test.each([
    ['no body', '\r\n', []],
    ['a file alone', pdf, ['a.pdf']],
    ['a photo alone', inline('a.png'), ['a.png']],
  ])('%s', async (_, root, files) => {
    const email = await readEmail(mail(root));
    expect([email.html, email.text, names(email)]).toEqual(['', undefined, files]);
    for (const sent of await forwards(email)) expect(sent.attachments).toHaveLength(files.length);
  });
});

describe('nothing attached is lost', () => {
  const invitation = leaf('text/calendar; method=REQUEST; charset=utf-8', 'BEGIN:VCALENDAR');
  test.each([
    [['a.pdf'], related(both(), image(), pdf)],
    [['image.png'], related(both('Hi'), image())],
    [['image.png'], related(both(), image(), image('<logo@x>', BLUE))],
    [
      ['a.png'],
      multipart(
        'mixed',
        related(both(), image()),
        leaf('image/png', RED, 'Content-Disposition: attachment; filename=a.png'),
      ),
    ],
    [['invite.ics'], multipart('alternative', text, html('Hi'), invitation)],
    [['Inner.eml'], multipart('mixed', text, attached(related(both(), image())))],
    [
      ['smime.p7s'],
      multipart('signed', both('Hi'), leaf('application/pkcs7-signature; name=smime.p7s', '0')),
    ],
    [
      ['a.txt', 'a.html'],
      multipart('mixed', text, inline('a.txt', 'A', 'text/plain'), inline('a.html', LOGO, 'text/html')),
    ],
    [['a.heic'], multipart('mixed', text, inline('a.heic', '0000ftypheic', 'image/heic'), text)],
    [[], multipart('alternative', text, leaf('text/x-amp-html', '<p>Hi'), html('Hi'))],
  ])('%j', async (files, root) => {
    const email = await readEmail(mail(root));
    expect([names(email), codes(email)]).toEqual([files, []]);
  });

  test('an invitation keeps its method, and a linked file its link', async () => {
    const terms = leaf('application/pdf; name=t.pdf', '%PDF', 'Content-ID: <doc@x>');
    const body = multipart('alternative', text, html('<a href="cid:doc@x">Terms</a>'), invitation);
    const email = await readEmail(mail(related(body, terms)));
    expect(email.files).toMatchObject([{ contentType: 'text/calendar; charset=utf-8; method=REQUEST' }]);
    expect(shown(email)).toEqual([Buffer.from('%PDF')]);
  });

  test("a stranger's names and types can be sent and saved", async () => {
    const odd = [
      'application/pdf; name="../../a.pdf"',
      'application/pdf; name="=?utf-8?q?a=0D=0ABcc:_b.pdf?="',
      `application/pdf; name="${'é'.repeat(3000)}.pdf"`,
      'application/pdf; name=".."',
      'pdf',
      'application/été; charset="a b"',
      'image/jpeg; name="C:\\\\photos\\\\a.jpg"',
    ];
    const parts = odd.map((type, index) =>
      leaf(type, png(index), 'Content-Disposition: attachment', 'Content-ID: <a b>'),
    );
    const empty = leaf('text/plain', '', 'Content-Disposition: attachment');
    const email = await readEmail(mail(multipart('mixed', text, ...parts, empty)));
    for (const name of names(email)) expect(name).toMatch(/^[^\p{Cc}/\\]{1,196}\.\w{3}$/u);
    for (const { attachments } of await forwards(email))
      expect(attachments.map(({ content }) => content)).toEqual([
        ...odd.map((_, index) => png(index)),
        Buffer.alloc(0),
      ]);
  });
});

describe('the original header', () => {
  const read = (...fields) => readEmail(`${fields.join('\r\n')}\r\n${text}\r\n`);

  test('is decoded, and kept apart', async () => {
    const email = await read(
      'From: =?utf-8?q?Doe=2C_Zo=C3=AB?= <zoe@example.com>',
      'To: a@example.com, Team: "B \\"Bee\\"" <b@example.com>, c@example.com (Cé);',
      'Cc: undisclosed-recipients:;',
      'Reply-To: help@example.com',
      'Subject: =?iso-8859-1?q?Caf=E9?=\r\n today',
      'Date: Mon, 5 Jan 2026 10:00:00 +0100 (CET)',
      'Message-Id: <3@example.com> (added)',
      'References: <1@example.com>,\r\n <2@example.com>',
    );
    expect(email.original).toEqual({
      subject: 'Café today',
      from: '"Doe, Zoë" <zoe@example.com>',
      to: ['a@example.com', '"B \\"Bee\\"" <b@example.com>', '"Cé" <c@example.com>'],
      cc: [],
      replyTo: 'help@example.com',
      date: new Date('2026-01-05T09:00:00Z'),
      messageId: '<3@example.com>',
      references: ['<1@example.com>', '<2@example.com>'],
    });
    expect(compose(email).envelope).toEqual({ from: '', to: [] });
    for (const { to } of await forwards(email))
      expect(to.value.map(({ name }) => name)).toEqual(['Doe, Zoë', '', 'B "Bee"', 'Cé']);
  });

  test('In-Reply-To stands in for References, and ids get their brackets', async () => {
    const { original } = await read('Message-ID: 2@example.com', 'In-Reply-To: Your mail <1@example.com>');
    expect(original).toMatchObject({ messageId: '<2@example.com>', references: ['<1@example.com>'] });
  });

  test('a field that names nobody is no cause for a warning', async () => {
    const email = await read('From: <Saved by Blink>', 'To: <Undisclosed-Recipient:;>');
    expect(email).toMatchObject({ original: { from: undefined, to: [] }, warnings: [] });
  });

  test('what cannot be sent again is left out', async () => {
    const email = await read(
      'From: MAILER-DAEMON',
      'To: "Jo" </O=CORP/CN=JO>, "=?utf-8?q?a=0D=0ABcc:_x@example.com?=" <a@example.com>, <>',
      'Date: soon',
      'Message-ID: <é>',
    );
    expect(email.original).toMatchObject({ from: undefined, date: undefined, messageId: undefined });
    expect(codes(email)).toEqual(['INVALID_ADDRESS', 'INVALID_ADDRESS']);
    for (const { to } of await forwards(email))
      expect(to.value.map(({ address }) => address)).toEqual(['you@example.com', 'a@example.com']);
  });
});
