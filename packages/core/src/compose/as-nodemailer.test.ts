import { png, readMail } from '@mailinlay/testing';
import fc from 'fast-check';
import { simpleParser } from 'mailparser';
import { createTransport } from 'nodemailer';
import { decodeWords } from 'postal-mime';
import { expect, test } from 'vitest';
import { compose } from '../index.js';

const from = 'me@example.com';
const html = '<p>Hi</p>';
const wire = async (input) => String(await compose({ from, html, ...input }).toBuffer());
const nodemailer = createTransport({ streamTransport: true, buffer: true });

const some = (fields, requiredKeys = []) => fc.record(fields, { requiredKeys, noNullPrototype: true });
const oneOrMore = (each) => fc.oneof(each, fc.array(each, { minLength: 1, maxLength: 3 }));
const words = fc.constantFrom(
  'Jo',
  'Zoë Ünal',
  'Doe, Jo',
  '山田 太郎',
  'a "b" (c)',
  'Привет',
  '50% off: now',
);
const address = fc.constantFrom('a@example.com', 'b+c@example.org', "o'neil@example.net", 'd@bücher.example');
const mailbox = fc.oneof(
  address,
  some({ name: words, address }, ['address']),
  fc
    .tuple(fc.constantFrom('Al', '"Roe, Al"', 'jo@example.com via Shop', 'Team@Work'), address)
    .map(([name, address]) => `${name} <${address}>`),
);
const mailboxes = fc.oneof(
  oneOrMore(mailbox),
  fc.constant('Team: a@example.com, e@example.com;'),
  fc.constant([[from], 'f@example.com']),
);
const id = fc.constantFrom('1@example.com', '<2@example.com>', ' a=b/c@example.com ');
const ids = fc.oneof(oneOrMore(id), fc.constant('1@example.com <2@example.com>'));
const url = fc.constantFrom(
  'https://example.com/u?a=1',
  'leave@example.com',
  'example.com/help',
  '<mailto:a@example.com>',
);
const link = fc.oneof(url, some({ url, comment: fc.constantFrom('Leave us', 'Réglages') }, ['url']));
const body = fc
  .array(fc.oneof(words, fc.constantFrom('\n', ' ', '=', '日本語'.repeat(40))), { minLength: 1 })
  .map((all) => `.${all.join('')}.`);
const attachment = some(
  {
    filename: fc.constantFrom('a.pdf', 'Übersicht 1.pdf'),
    content: fc.uint8Array({ minLength: 1 }).map((bytes) => Buffer.from(bytes)),
    contentType: fc.constant('application/x-report'),
    contentDisposition: fc.constantFrom('inline', 'attachment'),
    headers: fc.constantFrom(
      { 'X-Kind': 'report' },
      [{ key: 'Content-Description', value: 'Für dich' }],
      { key: 'X-One', value: '1' },
      { 'Content-Transfer-Encoding': '8bit' },
    ),
  },
  ['filename', 'content'],
);
const message = some(
  {
    from: mailbox,
    sender: mailbox,
    to: mailboxes,
    cc: mailboxes,
    bcc: mailboxes,
    replyTo: mailboxes,
    envelope: some(
      {
        from: mailbox,
        to: mailboxes,
        cc: mailboxes,
        bcc: mailboxes,
        dsn: fc.constant({ return: 'headers' }),
      },
      ['from', 'to'],
    ),
    subject: words,
    date: fc.constantFrom(new Date(1e12), 'Tue, 01 Jan 2030 10:00:00 +0200'),
    messageId: id.map((each) => each.trim()),
    inReplyTo: id,
    references: ids,
    priority: fc.constantFrom('high', 'normal', 'LOW'),
    list: some({
      help: link,
      unsubscribe: oneOrMore(fc.oneof(link, fc.tuple(link, link))),
      id: fc.constantFrom('l.example.com', { url: 'https://l.example.com', comment: 'News, daily' }),
    }),
    headers: some({
      'X-Tag': oneOrMore(words),
      'in-reply-to': id,
      References: fc.constant('3@example.com 4@example.com'),
      Importance: fc.constant('Normal'),
      'List-Help': fc.constant('<https://example.com>'),
    }),
    text: body,
    html: body.map((text) => `${text}<img src="cid:a&#x3D;b">`),
    attachments: fc
      .array(attachment, { maxLength: 2 })
      .map((files) => [{ cid: 'a=b', filename: 'a.png', content: png() }, ...files]),
  },
  ['from', 'to', 'date', 'messageId', 'html'],
);

/** What mailparser makes of a message, without how it is wrapped. */
async function meaningOf(raw, envelope) {
  const { headers, text, html, attachments } = await simpleParser(raw, {
    keepCidLinks: true,
    skipHtmlToText: true,
  });
  // mailparser decodes only the headers that it knows.
  const decoded = (value) =>
    JSON.parse(JSON.stringify(value), (_, each) => (typeof each === 'string' ? decodeWords(each) : each));
  const said = (all, ...wrapping) =>
    Object.fromEntries(
      [...all].filter(([name]) => !wrapping.includes(name)).map(([name, value]) => [name, decoded(value)]),
    );
  const lists = (await readMail(raw)).headers.filter(({ key }) => key.startsWith('list-'));
  return {
    envelope,
    // Nodemailer's stream transport alone writes Bcc.
    headers: said(headers, 'content-type', 'content-transfer-encoding', 'bcc', 'list'),
    // Nodemailer repeats a List- header, where we join its links.
    lists: [
      ...new Set(lists.flatMap(({ key, value }) => value.match(/<.*?>/g).map((url) => key + url))),
    ].sort(),
    bodies: [text?.trim(), html.trim()],
    attachments: attachments.map(({ content, related, headers }) => [content, related, said(headers)]),
  };
}

test('every field means what it means to Nodemailer', async () => {
  const property = fc.asyncProperty(message, async (fields) => {
    const ours = compose(fields);
    const meaning = await meaningOf(await ours.toBuffer(), ours.envelope);
    // Nodemailer writes into what it is given.
    const { attachments, ...rest } = fields;
    const theirs = await nodemailer.sendMail({ ...structuredClone(rest), attachments });
    expect(meaning).toEqual(await meaningOf(theirs.message, theirs.envelope));
  });
  await fc.assert(property, { seed: 11, numRuns: 100 });
});

test.each([
  ['icalEvent', 'BEGIN:VCALENDAR'],
  ['alternatives', [{ contentType: 'text/markdown', content: '# Hi' }]],
  ['amp', '<html amp4email>'],
  ['watchHtml', '<b>Hi</b>'],
  ['raw', 'Subject: Hi\r\n\r\nHi'],
  ['otp', { code: '1', origin: 'https://example.com' }],
])('%s is refused by name, unless it is empty', (name, value) => {
  expect(() => compose({ html, [name]: value })).toThrow(new RegExp(`"${name}".*embedImages`));
  for (const empty of [undefined, null, '', []])
    expect(compose({ html, [name]: empty }).size).toBeGreaterThan(0);
});

test.each([
  [{ attachments: [{ href: 'https://example.com/a.pdf' }] }, /"href".*embedImages/],
  [{ attachments: [{ raw: 'Content-Type: text/plain\r\n\r\nHi' }] }, /"raw".*embedImages/],
  [{ attachments: [{ path: 'a.pdf' }], disableFileAccess: true }, /disableFileAccess/],
  [{ attachments: [{ content: 'a', headers: { 'a b': 'c' } }] }, /"a b"/],
  [{ html: Buffer.from(html) }, /"html"/],
  [{ text: { path: 'a.txt' } }, /"text"/],
  [{ envelope: 'a@example.com' }, /"envelope"/],
  [{ envelope: { to: 'Jo' } }, /"envelope.to"/],
  [{ references: [{ id: 1 }] }, /"references"/],
  [{ list: ['https://example.com'] }, /"list"/],
])('%j is refused by name', (input, message) => expect(() => compose({ html, ...input })).toThrow(message));

test.each([
  [{ to: ['only@example.com'] }, { from, to: ['only@example.com'] }],
  [{ bcc: 'only@example.com' }, { from, to: ['only@example.com'] }],
  [{ to: [] }, { from, to: [] }],
  [{ from: 'bounce@example.com' }, { from: 'bounce@example.com', to: ['b@example.com'] }],
  [{ from: '' }, { from: '', to: ['b@example.com'] }],
])('the envelope %j takes the rest from the headers', (envelope, expected) => {
  expect(compose({ from, to: 'b@example.com', html, envelope }).envelope).toEqual(expected);
});

test('an address may be part of the name of a sender', async () => {
  const mail = await readMail(await wire({ from: 'jo@example.com (Shop) <noreply@example.com>' }));
  expect(mail.from).toEqual({ name: 'jo@example.com (Shop)', address: 'noreply@example.com' });
});

test('one-click unsubscribing is written as RFC 8058 says', async () => {
  expect(await wire({ list: { 'unsubscribe-post': 'List-Unsubscribe=One-Click' } })).toContain(
    '\r\nList-Unsubscribe-Post: List-Unsubscribe=One-Click\r\n',
  );
});

const attack = 'x>)"\r\nEvil: 1\0\n';
test.each([
  { inReplyTo: attack, references: [attack] },
  {
    list: {
      help: { url: attack, comment: attack },
      id: { url: attack, comment: attack },
      'unsubscribe-post': attack,
    },
  },
  { attachments: [{ content: 'a', contentDisposition: `inline${attack}`, headers: { 'X-A': attack } }] },
])('%j stays text', async (input) => expect(await wire(input)).not.toMatch(/^Evil|\0/m));

test.each([
  ['日本語の本文です。\n'.repeat(20_000), 'base64'],
  ['Привет, мир! '.repeat(50), 'base64'],
  ['Viele Grüße aus dem Süden, und bis zum nächsten Mal. '.repeat(50), 'quoted-printable'],
  [`${'日本語'.repeat(33_000)}${'plain words '.repeat(200_000)}`, 'quoted-printable'],
])('text %# takes the smaller encoding', async (text, encoding) => {
  const message = compose({ from, text });
  const raw = await message.toBuffer();
  expect([message.root.body.encoding, message.size]).toEqual([encoding, raw.length]);
  expect((await simpleParser(raw, { skipTextToHtml: true })).text === text).toBe(true);
});

const headersOf = async (input, name) =>
  (await readMail(await wire(input))).headers.filter(({ key }) => key === name).map(({ value }) => value);
const [web, mailto] = ['https://example.com/leave', 'mailto:leave@example.com'];

test.each([
  [{ list: { unsubscribe: [web, mailto] } }, 'list-unsubscribe', `<${web}>, <${mailto}>`],
  [{ list: { unsubscribe: [[web, undefined], mailto] } }, 'list-unsubscribe', `<${web}>, <${mailto}>`],
  [{ headers: { 'List-Help': [`<${web}>`, `<${mailto}>`] } }, 'list-help', `<${web}>, <${mailto}>`],
  [{ headers: { 'list-help': `<${web}>` }, list: { help: mailto } }, 'list-help', `<${web}>, <${mailto}>`],
  [{ headers: { 'List-Help': `<${web}>` }, list: { help: web } }, 'list-help', `<${web}>`],
  [{ headers: { 'List-Id': '<a.example>' }, list: { id: 'b.example' } }, 'list-id', '<b.example>'],
  [{ headers: { References: ['1@a', '<2@a>'] } }, 'references', '<1@a> <2@a>'],
  [{ headers: ['1@a', '2@a'].map((value) => ({ key: 'In-Reply-To', value })) }, 'in-reply-to', '<1@a> <2@a>'],
  [{ headers: [undefined, { key: 'X-Tag', value: [undefined, 'a', null] }] }, 'x-tag', 'a'],
  [{ to: [from, undefined, null, false, ''] }, 'to', from],
  [{ messageId: '<abc123>' }, 'message-id', '<abc123>'],
  [{ headers: { 'Message-ID': '<abc123>' } }, 'message-id', '<abc123>'],
  [{ messageId: 'abc123' }, 'message-id', '<abc123@example.com>'],
])('%j gives one header', async (input, name, value) =>
  expect(await headersOf(input, name)).toEqual([value]),
);

test.each([
  ['orders\n', 'orders'],
  [' orders\r\n', 'orders'],
  ['a=1,\tb=2', 'a=1, b=2'],
  ['a=1,\r\n\tb=2', 'a=1, b=2'],
  ['{\n  "a": 1\n}', '{  "a": 1 }'],
])('the ASCII header %j stays plain', async (value, written) => {
  expect(await wire({ headers: { 'X-SES-MESSAGE-TAGS': value } })).toContain(`-TAGS: ${written}\r\n`);
  expect(await wire({ subject: value })).toContain(`Subject: ${written}\r\n`);
});

test.each([
  ['application/pdf;', { value: 'application/pdf', params: { name: 'a' } }],
  [' application/pdf ; ;\n', { value: 'application/pdf', params: { name: 'a' } }],
  ['text/calendar;\r\n method = REQUEST;', { params: { method: 'REQUEST', charset: 'utf-8' } }],
  ['text/csv; charset = "latin1"; header=', { params: { charset: 'latin1' } }],
  ['application/pdf; name=Q1 report.pdf', { params: { name: 'Q1 report.pdf' } }],
  ['application/pdf; name="Über; alles.pdf"', { params: { name: 'Über; alles.pdf' } }],
])('the contentType %j is taken', async (contentType, parsed) => {
  const { attachments } = await simpleParser(
    await wire({ attachments: [{ filename: 'a', content: 'a', contentType }] }),
  );
  expect(attachments[0].headers.get('content-type')).toMatchObject(parsed);
});
