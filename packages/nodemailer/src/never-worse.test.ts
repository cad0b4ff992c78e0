import { join } from 'node:path';
import { Readable } from 'node:stream';
import { embed } from '@mailinlay/core';
import { cidOf, folder, png, readMail, treeOf } from '@mailinlay/testing';
import fc from 'fast-check';
import Handlebars from 'handlebars';
import juice from 'juice';
import { simpleParser } from 'mailparser';
import nodemailer10 from 'nodemailer';
import nodemailer6 from 'nodemailer6';
import { describe, expect, test } from 'vitest';
import { embedImages } from './index.js';

const [a, b] = [png(), png(0x1010e0)];
const people = { from: 'me@example.com', to: 'you@example.com' };
const site = () => folder({ 'a.png': a, 'b.png': b, 'mail.html': '<img src="a.png">' });
const contentsOf = async (raw) => (await readMail(raw)).attachments.map(({ content }) => content);

const some = (fields, requiredKeys = []) => fc.record(fields, { requiredKeys, noNullPrototype: true });
const phrase = fc.constantFrom(
  'Hello there',
  'Grüße',
  '日本語の本文です。',
  'Привет, мир',
  'مرحبا',
  '😀',
  'a="b" c="d"',
);
const prose = fc
  .tuple(
    fc.array(phrase, { minLength: 1, maxLength: 4 }),
    fc.constantFrom(' ', '\n', '\r\n'),
    fc.constantFrom(1, 60),
  )
  .map(([phrases, gap, times]) => Array(times).fill(phrases.join(' ')).join(gap));
const address = fc.constantFrom(
  'a@example.com',
  '"Doe, Jo" <jo@example.com>',
  'Zoë <zoë@bücher.example>',
  'Team: b@example.com;',
);
const cid = fc.constantFrom('logo', 'logo (1)', 'a=b@x', 'a&b', "it's", 'é.png', 'a,b', '50%', 'x@inline');
const spelling = fc.constantFrom(
  (cid) => Handlebars.escapeExpression(cid),
  (cid) => encodeURIComponent(cid),
  (cid) => cid.replace(/./g, (character) => `&#${character.charCodeAt(0)};`),
  (cid) => cid,
);
const place = fc.constantFrom(
  (url) => `<img src="${url}" alt="">`,
  (url) => `<a href="${url}">Open</a>`,
  (url) => `<table background="${url}"></table>`,
  (url) => `<p style="background:url(&quot;${url}&quot;)"></p>`,
  (url) => `<object data="${url}"></object>`,
  (url) => `<!--[if mso]><v:fill src="${url}"/><![endif]-->`,
);
const image = some({ cid, spelling, place, given: fc.constantFrom('$', '<$>', 'cid:$') }, [
  'cid',
  'spelling',
  'place',
  'given',
]);
const file = fc.constantFrom(
  () => ({ filename: 'Übersicht.pdf', content: Buffer.from('%PDF'), headers: { 'X-Kind': 'report' } }),
  () => ({ content: 'AAE=', encoding: 'base64' }),
  () => ({ filename: false, content: 'é', contentType: 'text/plain', contentDisposition: 'inline' }),
  () => ({
    filename: 'a.csv',
    content: Readable.from([Buffer.from('a,b')]),
    contentTransferEncoding: 'quoted-printable',
  }),
  () => ({ path: 'data:text/plain;base64,aGk=' }),
  () => ({ raw: 'Content-Type: text/x-raw\r\nContent-Disposition: attachment\r\n\r\nraw' }),
  () => ({ filename: 'a.eml', content: 'Subject: a\r\n\r\nb\r\n' }),
  () => ({ filename: 'same.png', content: png(0) }),
);
const form = fc.constantFrom(
  (text) => text,
  (text) => Buffer.from(text),
  (text) => Readable.from([Buffer.from(text)]),
  (text) => ({ content: text, contentTransferEncoding: 'base64' }),
  (text) => ({ content: Buffer.from(text).toString('hex'), encoding: 'hex' }),
);
const fields = some({
  sender: address,
  cc: fc.array(address),
  bcc: address,
  replyTo: address,
  envelope: fc.constant({ from: 'bounce@example.com', to: ['only@example.com'] }),
  subject: phrase,
  inReplyTo: fc.constant('1@example.com'),
  references: fc.constant(['1@example.com', '<2@example.com>']),
  priority: fc.constantFrom('high', 'low'),
  list: fc.constant({ unsubscribe: 'https://example.com/leave' }),
  headers: some({ 'X-Tag': phrase }),
  xMailer: fc.constant('Shop'),
  otp: fc.constant({ code: '123', origin: 'https://example.com' }),
  amp: prose,
  watchHtml: prose,
  icalEvent: fc.constant({ method: 'request', content: 'BEGIN:VCALENDAR' }),
  alternatives: fc.constant([{ contentType: 'text/markdown', content: '# Hi' }]),
  attachDataUrls: fc.boolean(),
  disableFileAccess: fc.boolean(),
  disableUrlAccess: fc.boolean(),
  baseBoundary: fc.constant('base'),
  boundaryPrefix: fc.constant('prefix'),
});
const wireFields = fc.constantFrom(
  {},
  {},
  {},
  { encoding: 'base64' },
  { textEncoding: 'quoted-printable' },
  { newline: 'unix' },
);

/** A function, since Nodemailer spends streams and writes into objects. */
const messages = fc
  .tuple(
    fields,
    wireFields,
    fc.uniqueArray(image, { selector: ({ cid }) => cid, maxLength: 4 }),
    fc.array(file, { maxLength: 3 }),
    prose,
    form,
    fc.option(prose),
    form,
  )
  .map(([fields, wire, images, files, words, htmlForm, text, textForm]) => () => ({
    ...people,
    ...structuredClone(fields),
    ...wire,
    date: new Date(0),
    messageId: 'id@example.com',
    html: htmlForm(
      `<p>${words}</p>\n${images.map(({ cid, spelling, place }) => place(`cid:${spelling(cid)}`)).join('\n')}`,
    ),
    ...(text && { text: textForm(text) }),
    attachments: [
      ...images.map(({ cid, given }, index) => ({
        cid: given.replace('$', cid),
        filename: 'a.png',
        content: png(index),
      })),
      ...files.map((make) => make()),
    ],
  }));

/** What mailparser makes of a message, without how it is nested and encoded. */
async function meaningOf({ message, envelope }, hasText) {
  const { headers, text, html, attachments } = await simpleParser(message, {
    keepCidLinks: true,
    skipTextToHtml: true,
    skipHtmlToText: true,
  });
  for (const name of ['content-type', 'content-transfer-encoding']) headers.delete(name);
  const parts = attachments.map(({ content, related, headers }) => ({
    content: content.toString('latin1').replaceAll('\r\n', '\n'),
    headers: [...headers],
    related: headers.has('content-id') && related,
  }));
  const inOrder = parts.sort((x, y) => JSON.stringify(x).localeCompare(JSON.stringify(y)));
  return { envelope, headers, html: html.trim(), text: hasText && text.trim(), parts: inOrder };
}

describe.each([
  [10, nodemailer10],
  [6, nodemailer6],
])('Nodemailer %i', (_, nodemailer) => {
  const plain = (transport = {}) =>
    nodemailer.createTransport({ streamTransport: true, buffer: true, ...transport });
  function setUp(options = {}, transport = {}) {
    const warnings = [];
    const plugin = embedImages({
      baseDir: site(),
      onWarning: (warning) => warnings.push(warning),
      ...options,
    });
    const transporter = plain(transport).use('compile', plugin);
    const send = async (mail) => (await transporter.sendMail({ ...people, ...mail })).message;
    return { transporter, send, warnings };
  }

  test('with nothing to embed, it sends what plain Nodemailer sends, at most a tenth larger', async () => {
    const { transporter } = setUp();
    const property = fc.asyncProperty(messages, async (message) => {
      const hasText = 'text' in message();
      const [ours, theirs] = [await transporter.sendMail(message()), await plain().sendMail(message())];
      expect(await meaningOf(ours, hasText)).toEqual(await meaningOf(theirs, hasText));
      if (hasText) expect(ours.message.length).toBeLessThanOrEqual(theirs.message.length * 1.1);
    });
    await fc.assert(property, { seed: 11, numRuns: 80 });
  });

  test("hands an API transport the caller's attachments as they were given", async () => {
    const attachments = [
      { filename: 'a.pdf', content: 'a' },
      { filename: 'a.png', content: 'b', cid: 'cid:logo' },
    ];
    const { send, warnings } = setUp({}, { streamTransport: false, jsonTransport: true });
    expect(JSON.parse(await send({ html: '<img src="cid:logo">', attachments }))).toMatchObject({
      attachments,
    });
    expect(warnings).toEqual([]);
  });

  test.each([
    ['as it is', (email) => email],
    ['through JSON', (email) => JSON.parse(JSON.stringify(email))],
    ['through structuredClone', structuredClone],
  ])('an Email %s keeps its opt-outs, and loses the parts that its HTML does not use', async (_, copy) => {
    const template =
      '<img src="a.png">{{#if vip}}<img src="b.png">{{/if}}<img src="mail.html" data-embed="false">';
    const email = copy(await embed(template, { baseDir: site() }));
    const { send } = setUp();
    const to = (reader) => send({ ...email, html: Handlebars.compile(email.html)(reader) });
    expect(await contentsOf(await to({ vip: false }))).toEqual([a]);
    expect(await contentsOf(await to({ vip: true }))).toEqual([a, b]);
    expect(await treeOf(await send({ ...email, html: undefined, text: 'Hi' }))).toBe('text/plain');
  });

  test('an Email is not warned of twice', async () => {
    const html = '<img src="https://example.com/a.png?X-Amz-Signature=0123456789abcdef0123456789abcdef">';
    const email = await embed(html, { remote: false });
    const { send, warnings } = setUp({ remote: false });
    await send(email);
    expect(warnings).toEqual([]);
    await send({ html });
    expect([warnings, warnings.length]).toEqual([email.warnings, 1]);
  });

  test.each([3, 30_000])('%i short lines of ASCII arrive as they were given', async (lines) => {
    const text = 'a=41 b\n'.repeat(lines);
    const mail = await simpleParser(await setUp().send({ html: '<p>Hi', text }), { skipTextToHtml: true });
    expect(mail.text === text).toBe(true);
  });

  test("an attachment that cannot be read fails the send with Nodemailer's error", async () => {
    const attachments = [{ path: join(site(), 'gone.pdf') }];
    await expect(setUp().send({ html: '<img src="a.png">', attachments })).rejects.toThrow('ENOENT');
  });

  test.each([
    Promise.resolve('<p>Hi'),
    { content: Promise.resolve('<p>Hi') },
    { type: 'Buffer', data: [60] },
  ])('refuses HTML that is none (%#), and sends no blank message', (html) =>
    expect(setUp().send({ html })).rejects.toMatchObject({ code: 'INVALID_HTML' }),
  );

  test('takes false for a path or a name, as Nodemailer does', async () => {
    const html = { content: '<img src="a.png">', path: false, href: false };
    const alternatives = [{ content: 'Mine', filename: false }];
    const raw = await setUp({}, { disableUrlAccess: true }).send({ html, alternatives });
    expect(await treeOf(raw)).toBe('related(alternative(text/html, text/plain), image/png)');
  });

  test('reads no file through an href', async () => {
    const html = { href: join(site(), 'mail.html') };
    await expect(setUp({}, { disableUrlAccess: true }).send({ html })).rejects.toThrow('Url access rejected');
  });

  test('a part that only AMP or watch HTML uses stays', async () => {
    const email = await embed('<img src="a.png"><img src="b.png">', { baseDir: site() });
    const images = async (more) => {
      const { attachments } = await readMail(await setUp().send({ ...email, html: '<p>Hi', ...more }));
      return attachments.filter(({ cid }) => cid).map(({ cid }) => cid);
    };
    expect(await images({ amp: `<amp-img src="cid:${cidOf(b)}">` })).toEqual([cidOf(b)]);
    expect(await images({ watchHtml: Readable.from([Buffer.from('unread')]) })).toHaveLength(2);
  });

  test.each([
    [{}, {}, a],
    [{ transform: () => b }, {}, b],
    [{}, { attachDataUrls: true }, a],
  ])("mailparser's result, sent again, has each image once (%#)", async (options, transport, shown) => {
    const { html, attachments } = await simpleParser(
      await setUp().send({
        html: '<img src="cid:logo">',
        attachments: [
          { cid: 'logo', filename: 'logo.png', content: a },
          { filename: 'copy.png', content: a },
        ],
      }),
    );
    const raw = await setUp(options, transport).send({ html, attachments, text: 'Hi' });
    expect(await treeOf(raw)).toBe(
      'mixed(related(alternative(text/plain, text/html), image/png), image/png)',
    );
    expect(await contentsOf(raw)).toEqual([shown, a]);
  });

  test('sends a reply that quotes our mail without its parts, and warns', async () => {
    const { send, warnings } = setUp();
    await send({ html: `Thanks<blockquote><img src="cid:${cidOf(a)}"></blockquote>` });
    expect(warnings).toMatchObject([{ code: 'MISSING_PART', message: expect.stringContaining('quoted') }]);
  });

  test.each([false, true])(
    'with text only, a cid does not hide an attachment (another plugin: %s)',
    async (more) => {
      const { transporter, send } = setUp();
      if (more) transporter.use('compile', (_, done) => done());
      const raw = await send({
        text: 'Hi',
        attachments: [{ cid: 'logo', filename: 'logo.png', content: a }],
      });
      expect((await readMail(raw)).attachments).toMatchObject([{ cid: 'logo', disposition: 'attachment' }]);
    },
  );

  describe('before another plugin', () => {
    const writing = (change) => (mail, done) => {
      mail.data.html = change(mail.data.html);
      done();
    };
    const logo = { cid: 'logo', filename: 'logo.png', content: a };

    test.each([
      [{}, () => '<img src="a.png">'],
      [{}, () => Buffer.from('<img src="https://example.com/a.png">')],
      [{}, () => ({ path: join(site(), 'mail.html') })],
      [{ html: '<img src="{{logo}}">' }, (html) => html.replace('{{logo}}', 'a.png')],
      [{ html: '<p>Hello {{name}}' }, (html) => html.replace('{{name}}', 'Jo')],
      [{ html: '<p>Hi', attachments: [logo] }, (html) => `<img src="cid:logo">${html}`],
    ])('names the order when that plugin writes the HTML (%#)', async (mail, change) => {
      const { transporter, send, warnings } = setUp();
      transporter.use('compile', writing(change));
      await send(mail);
      expect(warnings).toMatchObject([
        { code: 'PLUGIN_ORDER', message: expect.stringMatching(/order.*last/) },
      ]);
    });

    test('says nothing when that plugin does no harm, and keeps the parts for it', async () => {
      const { transporter, send, warnings } = setUp();
      const email = await embed('<img src="a.png">', { baseDir: site() });
      const pixel = '<img src="https://example.com/t.gif" width=1 height=1>';
      transporter.use(
        'compile',
        writing((html = email.html) => `<div style="color:red">${html}${pixel}`),
      );
      expect(await contentsOf(await send({ html: '<img src="a.png">' }))).toEqual([a]);
      expect(await contentsOf(await send({ attachments: email.attachments }))).toEqual([a]);
      expect(warnings).toEqual([]);
    });

    test.each(['false', 'FALSE', ' False '])('says nothing of its data-embed="%s" image', async (choice) => {
      const { transporter, send, warnings } = setUp();
      transporter.use(
        'compile',
        writing(() => `<img src="a.png" data-embed="${choice}">`),
      );
      await send({});
      expect(warnings).toEqual([]);
    });

    test.each([
      ['@media (min-width:480px){.a{background-image:url(a.png)}}', ['PLUGIN_ORDER']],
      ['.a{background:url(a.png)}', ['PLUGIN_ORDER']],
      ['td{background:url(a.png)}', ['PLUGIN_ORDER']],
      ['.a{color:red}', []],
    ])('names inlineCss when an inliner takes away what %s needs', async (css, codes) => {
      const { transporter, send, warnings } = setUp();
      transporter.use('compile', writing(juice));
      await send({
        html: `<style>${css}</style><body><div class="a">Hi</div><table><tr><td>Hi</td></tr></table><img src="b.png"></body>`,
      });
      expect(warnings).toMatchObject(
        codes.map((code) => ({ code, message: expect.stringContaining('inlineCss') })),
      );
    });

    test.each([
      ['<table background="https://example.com/a.png"></table>', 0],
      ['<p style="background:url(https://example.com/a.png)">', 0],
      [
        '<p style="background:url(https://example.com/a.png?X-Amz-Signature=0123456789abcdef0123456789abcdef)">',
        1,
      ],
    ])('a background that it adds is missed only if it is not hosted: %s', async (html, count) => {
      const { transporter, send, warnings } = setUp();
      transporter.use(
        'compile',
        writing(() => html),
      );
      await send({});
      expect(warnings).toHaveLength(count);
    });

    test('an onWarning that throws fails the send', async () => {
      const { transporter, send } = setUp({
        onWarning: ({ code }) => {
          throw new Error(code);
        },
      });
      transporter.use(
        'compile',
        writing(() => '<img src="a.png">'),
      );
      await expect(send({})).rejects.toThrow('PLUGIN_ORDER');
    });
  });

  test("says so when attachDataUrls has hidden a file's folder", async () => {
    const { send } = setUp({ baseDir: undefined }, { attachDataUrls: true });
    await expect(send({ html: { path: join(site(), 'mail.html') } })).rejects.toThrow(
      'Remove attachDataUrls',
    );
  });
});
