import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { folder, png, readMail, smtpServer, treeOf } from '@mailinlay/testing';
import { createTransport } from 'nodemailer';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { compose, embed } from '../index.js';

const image = { cid: 'logo', filename: 'logo.png', content: png() };
const pdf = { filename: 'a.pdf', content: Buffer.from('%PDF') };
const html = '<img src="cid:logo">';
const from = 'me@example.com';
const wire = async (input) => (await compose({ from, html: '<p>', ...input }).toBuffer()).toString();

test.each([
  [{ text: 't', attachments: [image] }, 'related(alternative(text/plain, text/html), image/png)'],
  [
    { text: 't', attachments: [pdf, image, image] },
    'mixed(related(alternative(text/plain, text/html), image/png), application/pdf)',
  ],
  [
    { text: 't', attachments: [image], layout: 'alternative' },
    'alternative(text/plain, related(text/html, image/png))',
  ],
  [{ attachments: [image] }, 'related(text/html, image/png)'],
  [{ text: 't' }, 'alternative(text/plain, text/html)'],
  [{}, 'text/html'],
  [{ html: undefined, text: 't' }, 'text/plain'],
  [{ attachments: [{ ...image, cid: 'log' }] }, 'mixed(text/html, image/png)'],
  [
    { html: '<img src="CID:a%40b">', attachments: [{ ...image, cid: '<a@b>' }] },
    'related(text/html, image/png)',
  ],
  [
    { html: '<img src="cid:logo(1).png">', attachments: [{ ...image, cid: 'logo(1).png' }] },
    'related(text/html, image/png)',
  ],
])('tree %#', async (input, tree) => {
  const message = compose({ from, html, ...input });
  const raw = await message.toBuffer();
  expect(await treeOf(raw)).toBe(tree);
  expect(message.size).toBe(raw.length);
  expect(message.root.contentType).toContain(tree.split('(')[0]);
});

test('related names the type of its root', async () => {
  expect(await wire({ html, text: 't', attachments: [image] })).toContain(
    'multipart/related; type="multipart/alternative"',
  );
  expect(await wire({ html, attachments: [image] })).toContain('multipart/related; type="text/html"');
});

test('relates what a stylesheet part uses', async () => {
  const baseDir = folder({ 'a.css': 'p{background:url(a.png)}', 'a.png': png() });
  const email = await embed('<link rel=stylesheet href=a.css>', { baseDir, mode: 'all' });
  expect(await treeOf(await wire(email))).toBe('related(text/html, image/png, text/css)');
});

test('an @inline cid with no part is an error, except in prose', async () => {
  expect(() => compose({ html: '<img src="cid:abc@inline">', attachments: [pdf] })).toThrow(
    /\.\.\.email\.attachments/,
  );
  expect(await wire({ html: 'It is cid:abc@inline' })).toContain('abc@inline');
});

describe('a cid with no attachment', () => {
  const input = { html: '\n<img src="cid:ok">', attachments: [{ ...image, cid: 'ok.png' }] };

  test('is a warning that names the unused one, unless it is allowed', () => {
    const onWarning = vi.fn();
    compose({ ...input, onWarning, allowMissingParts: true });
    compose({ html, attachments: [image], onWarning });
    compose({ ...input, onWarning });
    expect(onWarning.mock.calls).toMatchObject([
      [{ code: 'MISSING_PART', url: 'cid:ok', line: 2, message: expect.stringContaining('"ok.png"') }],
    ]);
  });

  test('is printed once when there is no onWarning', () => {
    const emitWarning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    onTestFinished(() => emitWarning.mockRestore());
    for (const name of ['Al', 'Beatrice']) compose({ ...input, html: name + input.html });
    expect(emitWarning).toHaveBeenCalledTimes(1);
    expect(() => compose({ html, onWarning: true })).toThrow('"onWarning"');
  });
});

test('Content-Location is for downloads, on request, and never repeated', async () => {
  const load = ({ search }) => png(search.length);
  const source =
    '<img src="https://u:p@example.com/a.png?1"><img src="https://example.com/a.png?22"><img src="db:1">';
  const email = await embed(source, { load, remote: false });
  expect((await wire({ ...email, contentLocation: true })).match(/^Content-Location.*/gm)).toEqual([
    'Content-Location: https://example.com/a.png',
  ]);
  expect(await wire(email)).not.toContain('Content-Location');
});

describe('headers', () => {
  test('addresses, as people type them', async () => {
    const message = compose({
      html,
      from: { name: 'Zoë "Z" Ünal', address: 'zoe@bücher.example' },
      to: '"Doe, Jo" <jo@example.com>, Roe, Al <al@example.com>; x@example.com (Xi)',
      cc: ['Team: a@example.com, B <b@example.com>;', 'jo@example.com'],
      bcc: 'hidden@example.com',
    });
    const raw = await message.toBuffer();
    expect(await readMail(raw)).toMatchObject({
      from: { name: 'Zoë "Z" Ünal', address: 'zoe@xn--bcher-kva.example' },
      to: [{ name: 'Doe, Jo' }, { name: 'Roe, Al' }, { name: 'Xi', address: 'x@example.com' }],
      cc: [
        { name: 'Team', group: [{ address: 'a@example.com' }, { name: 'B' }] },
        { address: 'jo@example.com' },
      ],
    });
    expect(message.envelope.to.map((address) => address.split('@')[0])).toEqual([
      'jo',
      'al',
      'x',
      'a',
      'b',
      'hidden',
    ]);
    expect(String(raw)).not.toContain('hidden');
  });

  test('a standard header among the custom ones is written once, and Bcc never', async () => {
    const message = compose({
      from,
      html,
      headers: { Subject: 'S', bcc: 'hidden@example.com', 'X-Tag': ['a', 'b'] },
    });
    expect(String(await message.toBuffer()).match(/^(?:subject|bcc|x-tag):.*/gim)).toEqual([
      'Subject: S',
      'X-Tag: a',
      'X-Tag: b',
    ]);
    expect(message.envelope.to).toEqual(['hidden@example.com']);
  });

  test.each([
    { to: 'Jo :( <a@example.com>, Al :) <b@example.com>' },
    { to: 'Team: a@example.com;, b@example.com <b@example.com>' },
    { to: 'a@example.com', bcc: [], headers: { Bcc: 'b@example.com' } },
  ])('%j loses no recipient', (input) => {
    expect(compose({ html, ...input }).envelope.to).toEqual(['a@example.com', 'b@example.com']);
  });

  test('list headers keep their structure', async () => {
    const raw = await wire({
      headers: { 'List-Id': 'Café <l.example.com>', 'List-Help': '<https://example.com/é>' },
    });
    expect(raw).toContain(
      'List-Id: =?UTF-8?B?Q2Fmw6k=?= <l.example.com>\r\nList-Help: <https://example.com/%C3%A9>',
    );
  });

  test('a long unsubscribe URL stays a URL', async () => {
    const value = `<https://example.com/u?t=?${'x'.repeat(300)}?=>`;
    expect(await wire({ headers: [{ key: 'List-Unsubscribe', value }] })).toContain(
      `List-Unsubscribe: ${value}\r\n`,
    );
  });

  test('with no sender it is a draft', async () => {
    expect(await wire({ from: undefined })).toContain('X-Unsent: 1');
    expect(await wire({})).not.toContain('X-Unsent');
  });

  test('boundary, date and messageId make it reproducible', async () => {
    const input = { text: '--b\n--b=_alt', boundary: 'b', date: new Date(0), messageId: 'id@example.com' };
    expect(await wire(input)).toBe(await wire(input));
    expect(await wire(input)).toContain(
      'Date: Thu, 01 Jan 1970 00:00:00 +0000\r\nMessage-ID: <id@example.com>',
    );
    expect((await readMail(await wire(input))).text.trim()).toBe(input.text);
  });

  const attack = 'x"\r\nEvil: 1\0\n';
  test.each([
    { subject: attack },
    { to: { name: attack, address: from } },
    { headers: { 'X-A': attack, 'X-B': { prepared: true, value: attack }, References: attack } },
    { attachments: [{ ...pdf, filename: attack }] },
  ])('%j stays text', async (input) => expect(await wire(input)).not.toMatch(/^Evil|\0/m));

  test.each([
    [{ to: `${from}${attack}` }, 'INVALID_ADDRESS'],
    [{ to: 'Jo' }, 'INVALID_ADDRESS'],
    [{ to: 'a@example.com Bob <b@example.com>' }, 'INVALID_ADDRESS'],
    [{ to: 'a,'.repeat(200_000) }, 'INVALID_ADDRESS'],
    [{ attachments: [{ path: new URL('file://host/a') }] }, 'INVALID_ATTACHMENT'],
    [{ to: '<a@example.com> <b@example.com>' }, 'INVALID_ADDRESS'],
    [{ to: 'zoë@example.com' }, 'INVALID_ADDRESS'],
    [{ headers: { [attack]: 'x' } }, 'INVALID_HEADER'],
    [{ headers: { 'Content-Type': 'text/plain' } }, 'INVALID_HEADER'],
    [{ messageId: attack }, 'INVALID_HEADER'],
    [{ date: 'soon' }, 'INVALID_HEADER'],
    [{ attachments: [{ ...pdf, contentType: `text/plain${attack}` }] }, 'INVALID_ATTACHMENT'],
    [{ attachments: [{ ...pdf, cid: attack }] }, 'INVALID_ATTACHMENT'],
    [{ attachments: [{ filename: 'a' }] }, 'INVALID_ATTACHMENT'],
    [{ attachments: [image, { ...pdf, cid: 'logo' }] }, 'INVALID_ATTACHMENT'],
    [{ boundary: attack }, 'INVALID_OPTION'],
    [{ layout: 'mixed' }, 'INVALID_OPTION'],
    [{ html: Promise.resolve() }, 'INVALID_OPTION'],
  ])('%j is refused', (input, code) => expect(wire(input)).rejects.toMatchObject({ code }));
});

describe('attachments', () => {
  test('come from strings, paths and streams', async () => {
    const path = join(folder({ 'Übersicht.xlsx': 'PK' }), 'Übersicht.xlsx');
    const attachments = [
      { path },
      { filename: 'a.csv', content: 'é\n' },
      { content: 'AAE=', encoding: 'base64' },
      { filename: 'b.txt', content: Readable.from('😀'.split('')) },
    ];
    const message = compose({ from, html, attachments });
    expect(message.size).toBeUndefined();
    expect(
      (await readMail(await message.toBuffer())).attachments.map((each) => [
        each.filename,
        each.mimeType.slice(0, 16),
        String(each.content),
      ]),
    ).toEqual([
      ['Übersicht.xlsx', 'application/vnd.', 'PK'],
      ['a.csv', 'text/csv', 'é\n'],
      ['attachment.bin', 'application/octe', '\0\x01'],
      ['b.txt', 'text/plain', '😀'],
    ]);
    await expect(message.toBuffer()).rejects.toMatchObject({ code: 'STREAM_CONSUMED' });
  });

  test('a message is never base64 as message/rfc822', async () => {
    const attachments = ['Subject: a\r\n\r\nb\r\n', 'Subject: é\n\nb'].map((content) => ({
      filename: 'a.eml',
      content,
    }));
    expect(await treeOf(await wire({ attachments }))).toBe(
      'mixed(text/html, message/rfc822, application/octet-stream)',
    );
  });

  test.each([
    ['LF', (content) => ({ filename: 'a.eml', content })],
    ['a path', (content) => ({ path: join(folder({ 'a.eml': content }), 'a.eml') })],
    ['bytes', (content) => ({ contentType: 'message/rfc822', content: new TextEncoder().encode(content) })],
  ])('a message with %s keeps its type', async (_, form) => {
    const raw = await wire({ attachments: [form('Subject: a\n\n\x1b$B\n')] });
    expect(await treeOf(raw)).toBe('mixed(text/html, message/rfc822)');
    expect(raw).toMatch(/Encoding: 7bit\r\n.*\r\n\r\nSubject: a\r\n\r\n.\$B\r\n/);
  });

  test('a message with an 8-bit body arrives as it is, and says so', async () => {
    const { inbox, url } = await smtpServer();
    const content = Buffer.from('Subject: a\r\n\r\nGr\xfc\xdfe\r\n', 'latin1');
    const message = compose({ from, to: from, text: 'Hi', attachments: [{ filename: 'a.eml', content }] });
    await createTransport(url).sendMail({ envelope: message.envelope, raw: message.stream() });
    const [{ raw }] = inbox;
    expect(await treeOf(raw)).toBe('mixed(text/plain, message/rfc822)');
    expect([raw.includes(content), raw.length, message.envelope.use8BitMime]).toEqual([
      true,
      message.size,
      true,
    ]);
    expect(String(raw).match(/^Content-Transfer-Encoding: 8bit/gm)).toHaveLength(2);
  });

  test.each([
    ['a long line', `Subject: a\n\n${'b'.repeat(999)}`],
    ['binary', 'Subject: a\n\n\0'],
    ['our boundary', 'Subject: a\n\n--b=_mix'],
    ['a stream', Readable.from(['Subject: a\n\nb'])],
  ])('a message that SMTP cannot carry as it is goes as a file, with a warning: %s', async (_, content) => {
    const onWarning = vi.fn();
    const raw = await wire({ attachments: [{ filename: 'a.eml', content }], boundary: 'b', onWarning });
    expect(await treeOf(raw)).toBe('mixed(text/html, application/octet-stream)');
    expect(onWarning.mock.calls).toMatchObject([[{ code: 'NOT_KEPT', url: 'a.eml' }]]);
  });

  test('a missing file fails before the first byte, and a changed one before the last', async () => {
    const path = join(folder(), 'a.pdf');
    const message = compose({ from, html, attachments: [{ path }] });
    await expect(message.stream()[Symbol.asyncIterator]().next()).rejects.toMatchObject({
      code: 'ATTACHMENT_UNREADABLE',
    });
    writeFileSync(path, 'one');
    expect(message.size).toBe((await message.toBuffer()).length);
    writeFileSync(path, 'longer');
    await expect(message.toBuffer()).rejects.toThrow(/changed/);
  });
});

describe('streaming', () => {
  test('reads a source only as fast as the message is read, and closes it on an early close', async () => {
    let read = 0;
    const content = new Readable({
      read() {
        read += 65_536;
        this.push(Buffer.alloc(65_536));
      },
    });
    const stream = compose({ from, html, attachments: [{ content }] }).stream();
    await once(stream, 'readable');
    await sleep(50);
    expect(read).toBeLessThan(1e6);
    stream.destroy();
    expect(content.destroyed).toBe(true);
  });

  test.each(['early', 'late'])("passes on a source's %s error, and closes the others", async (when) => {
    const [content, other] = [new PassThrough(), new PassThrough()];
    const message = compose({ from, html, attachments: [{ content }, { content: other }] });
    setTimeout(() => content.destroy(new Error('disk')), 10);
    if (when === 'early') await sleep(30);
    await expect(message.toBuffer()).rejects.toThrow('disk');
    expect(other.destroyed).toBe(true);
  });

  test('a source that closes early is an error, not a short file', async () => {
    const content = new PassThrough();
    content.write('half', () => setTimeout(() => content.destroy(), 10));
    await expect(wire({ attachments: [{ content }] })).rejects.toThrow(/premature/i);
  });
});

test('arrives over SMTP as it was written', async () => {
  const { inbox, url } = await smtpServer();
  const awkward = `.\r.dot\nFrom me \r\n${'é'.repeat(100_000)}\t\n.`;
  const message = compose({
    from,
    bcc: 'you@example.com',
    html: awkward + html,
    text: awkward,
    attachments: [image],
  });
  await createTransport(url).sendMail({ envelope: message.envelope, raw: message.stream() });
  expect(inbox[0].raw.equals(await message.toBuffer())).toBe(true);
  expect(inbox[0].to).toEqual(['you@example.com']);
  expect((await readMail(inbox[0].raw)).text.trimEnd()).toBe(awkward.replace(/\r\n?/g, '\n'));
});
