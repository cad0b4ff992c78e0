import { generateKeyPairSync } from 'node:crypto';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { compose, embed } from '@mailinlay/core';
import { cidOf, folder, httpServer, png, readMail, smtpServer, treeOf } from '@mailinlay/testing';
import juice from 'juice';
import { dkimVerify } from 'mailauth/lib/dkim/verify.js';
import nodemailer10 from 'nodemailer';
import nodemailer6 from 'nodemailer6';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { embedImages } from './index.js';

const [a, b] = [png(), png(0x1010e0)];
const html = '<p>Grüße</p><img src="a.png">';
const embedded = html.replace('a.png', `cid:${cidOf(a)}`);
const people = { from: 'me@example.com', to: 'you@example.com' };
const pdf = { filename: 'a.pdf', content: Buffer.from('%PDF') };
const RELATED = 'related(alternative(text/plain, text/html), image/png)';
const site = () => folder({ 'a.png': a, 'b.png': b, 'mail.html': html });

describe.each([
  [10, nodemailer10],
  [6, nodemailer6],
])('Nodemailer %i', (_, nodemailer) => {
  function setUp(options = {}, transport = {}, defaults = {}) {
    const baseDir = site();
    const warnings = [];
    const transporter = nodemailer.createTransport(
      { streamTransport: true, buffer: true, ...transport },
      defaults,
    );
    transporter.use(
      'compile',
      embedImages({ baseDir, onWarning: (warning) => warnings.push(warning), ...options }),
    );
    const send = async (mail) => (await transporter.sendMail({ ...people, ...mail })).message;
    return { send, baseDir, warnings };
  }

  test('writes once the headers that may stand only once', async () => {
    const { headers } = await readMail(
      await setUp().send({
        html,
        list: {
          unsubscribe: ['https://example.com/leave', 'mailto:leave@example.com'],
          help: 'help@example.com',
        },
        headers: {
          references: ['<1@example.com>', '<2@example.com>'],
          'X-Tag': ['a', 'b'],
          'List-Help': '<https://example.com/é>',
        },
      }),
    );
    const values = (name) => headers.filter(({ key }) => key === name).map(({ value }) => value);
    expect(values('list-unsubscribe')).toEqual(['<https://example.com/leave>, <mailto:leave@example.com>']);
    expect(values('references')).toEqual(['<1@example.com> <2@example.com>']);
    expect(values('list-help')).toEqual(['<https://example.com/%C3%A9>, <mailto:help@example.com>']);
    expect(values('x-tag')).toEqual(['a', 'b']);
  });

  test.each([false, true])(
    'gives the tree over SMTP from the first message on (pool: %s), and DKIM verifies',
    async (pool) => {
      const { host, port, inbox } = await smtpServer();
      const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 1024 });
      const dkim = {
        domainName: 'example.com',
        keySelector: 's',
        privateKey: privateKey.export({ type: 'pkcs1', format: 'pem' }),
      };
      const transporter = nodemailer.createTransport({ host, port, pool, dkim });
      onTestFinished(() => transporter.close());
      transporter.use('compile', embedImages({ baseDir: site() }));
      await Promise.all([1, 2, 3].map(() => transporter.sendMail({ ...people, html, subject: 'Hi' })));

      const resolver = async () => [
        [`v=DKIM1; p=${publicKey.export({ type: 'spki', format: 'der' }).toString('base64')}`],
      ];
      expect(inbox).toHaveLength(3);
      for (const { raw } of inbox) {
        expect(await treeOf(raw)).toBe(RELATED);
        expect(String(raw)).toContain('multipart/related; type="multipart/alternative"');
        expect(await readMail(raw)).toMatchObject({
          subject: 'Hi',
          attachments: [{ cid: cidOf(a), content: a, disposition: 'inline' }],
        });
        expect((await dkimVerify(raw, { resolver })).results[0].status.result).toBe('pass');
      }
    },
  );

  test.each([
    ['a Buffer', () => ({ html: Buffer.from(html) })],
    ['Latin-1 bytes', () => ({ html: Buffer.from(html, 'latin1') })],
    ['a stream', () => ({ html: Readable.from([html]) })],
    ['content', () => ({ html: { content: Readable.from([html]) } })],
    ['base64', () => ({ html: { content: Buffer.from(html).toString('base64'), encoding: 'base64' } })],
    ['a path', (baseDir) => ({ html: { path: join(baseDir, 'mail.html') } })],
    [
      'a data: URI',
      () => ({ html: { path: `data:text/html;base64,${Buffer.from(html).toString('base64')}` } }),
    ],
    [
      'an href',
      async () => ({ html: { href: (await httpServer((_, response) => response.end(html))).url } }),
    ],
    [
      'a raw part',
      () => ({
        html: {
          raw: 'Content-Type: text/html;\r\n charset=iso-8859-1\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n<p>Gr=FC=DFe</p><img src=3D"a.=\r\npng">',
        },
      }),
    ],
    ['an alternative', () => ({ alternatives: [{ contentType: 'text/html', content: html }] })],
    [
      'an alternative in its charset',
      () => ({
        alternatives: [
          {
            contentType: 'text/html; charset=macintosh',
            content: Buffer.from(html.replace('üß', '\x9f\xa7'), 'latin1'),
          },
        ],
      }),
    ],
    [
      'a raw stream among the alternatives',
      () => ({ alternatives: [{ raw: Readable.from([`Content-Type: text/html\r\n\r\n${html}`]) }] }),
    ],
    ['an alternative by its name', (baseDir) => ({ alternatives: { path: join(baseDir, 'mail.html') } })],
  ])('takes HTML as %s', async (_, form) => {
    const { send, baseDir } = setUp();
    const raw = await send(await form(baseDir));
    expect(await treeOf(raw)).toBe(RELATED);
    const mail = await readMail(raw);
    expect([mail.html.trim(), mail.text.trim()]).toEqual([embedded, 'Grüße']);
  });

  test.each([
    [{ attachments: pdf }, `mixed(${RELATED}, application/pdf)`],
    [{ attachments: [{ ...pdf, cid: 'unused' }] }, `mixed(${RELATED}, application/pdf)`],
    [{ embed: { layout: 'alternative' } }, 'alternative(text/plain, related(text/html, image/png))'],
    [{ embed: { text: false } }, 'related(text/html, image/png)'],
    [{ embed: false }, 'text/html'],
    [{ html: undefined, text: 'Hi' }, 'text/plain'],
    [{ html: '<p>Hi' }, 'alternative(text/plain, text/html)'],
    [{ amp: '<html amp4email>' }, 'alternative(text/plain, text/x-amp-html, related(text/html, image/png))'],
    [
      { icalEvent: 'BEGIN:VCALENDAR' },
      'mixed(alternative(text/plain, related(text/html, image/png), text/calendar), application/ics)',
    ],
  ])('%j gives %s', async (mail, tree) => {
    expect(await treeOf(await setUp().send({ html, ...mail }))).toBe(tree);
  });

  test("keeps the caller's text and attachments, and changes none of the caller's objects", async () => {
    const attachments = Object.freeze([Object.freeze({ cid: 'mine', filename: 'mine.png', content: b })]);
    const { send, warnings } = setUp({}, {}, { attachments });
    const mail = Object.freeze({
      html: Object.freeze({ content: `${html}<img src="cid:mine">` }),
      text: 'Mine',
    });
    for (const raw of [await send(mail), await send(mail)]) {
      expect(await treeOf(raw)).toBe('related(alternative(text/plain, text/html), image/png, image/png)');
      expect((await readMail(raw)).text.trim()).toBe('Mine');
    }
    expect(warnings).toEqual([]);
  });

  test('takes an Email that is embedded already, and keeps its opt-outs', async () => {
    const { send, baseDir } = setUp();
    const email = await embed(`${html}<img src="b.png" data-embed="false">`, { baseDir });
    expect(await treeOf(await send(email))).toBe(RELATED);
  });

  test('passes a raw message through', async () => {
    const message = compose({ ...people, html });
    const raw = await setUp().send({
      envelope: message.envelope,
      raw: message.stream(),
      html: '<img src="gone.png">',
    });
    expect(String(raw)).toBe(String(await message.toBuffer()));
  });

  test('works with the JSON transport', async () => {
    const json = JSON.parse(
      await setUp({}, { streamTransport: false, jsonTransport: true }).send({ html, embed: { mode: 'all' } }),
    );
    expect(json).toMatchObject({
      html: embedded,
      text: 'Grüße',
      attachments: [{ cid: cidOf(a), content: a.toString('base64') }],
    });
    expect(json).not.toHaveProperty('embed');
  });

  test('works with attachDataUrls', async () => {
    const raw = await setUp({}, { attachDataUrls: true }).send({
      html: `${html}<img src="data:image/png;base64,${b.toString('base64')}">`,
    });
    expect(await treeOf(raw)).toBe('related(alternative(text/plain, text/html), image/png, image/png)');
  });

  test('obeys disableFileAccess and disableUrlAccess, whatever the message says', async () => {
    const { url, host, requests } = await httpServer((_, response) => response.end(a));
    const { send, baseDir } = setUp(
      { privateHosts: [host] },
      { disableFileAccess: true, disableUrlAccess: true },
    );
    for (const html of ['<img src="a.png">', { path: join(baseDir, 'mail.html') }, { href: url }]) {
      await expect(send({ html, embed: { baseDir } })).rejects.toMatchObject({ code: 'ACCESS_DISABLED' });
    }
    const raw = await send({
      html: `<img src="${url}/a.png">`,
      embed: { remote: true, aliases: { [url]: baseDir }, load: () => a },
    });
    expect([await treeOf(raw), requests]).toEqual(['text/html', []]);
  });

  test('stops downloading on an abort', async () => {
    const controller = new AbortController();
    const { url, host, sockets } = await httpServer(() => controller.abort());
    const { send } = setUp({ privateHosts: [host], limits: { timeoutMs: 1e9 } });
    await expect(send({ html: `<img src="${url}">`, signal: controller.signal })).rejects.toThrow(/abort/i);
    await vi.waitFor(() => expect(sockets[0].destroyed).toBe(true));
  });

  test("fails the send, not the process, when one of the caller's streams fails while images load", async () => {
    const [content, text] = [new PassThrough(), new PassThrough()];
    const load = () => new Promise(() => content.destroy(new Error('disk')));
    await expect(
      setUp({ load }).send({ html: '<img src="db:1">', text, attachments: [{ content }] }),
    ).rejects.toThrow('disk');
    expect(text.destroyed).toBe(true);
  });

  test('resolves the references of an href against its final address', async () => {
    const { url } = await httpServer((request, response) =>
      request.url === '/old'
        ? response.writeHead(302, { location: '/new/' }).end()
        : response.end('<img src="i.png">'),
    );
    const raw = await setUp({ remote: false }).send({ html: { href: `${url}/old` } });
    expect((await readMail(raw)).html).toContain(`${url}/new/i.png`);
  });

  test('adds Content-Location on request', async () => {
    const { send } = setUp({ contentLocation: true, remote: false, load: () => b });
    const raw = await send({ html: `${html}<img src="https://example.com/b.png?key=1">` });
    expect(String(raw).match(/^Content-Location.*/gm)).toEqual([
      'Content-Location: https://example.com/b.png',
    ]);
  });

  test('fails the send for a missing file, and warns of a cid with no part', async () => {
    const { send, warnings } = setUp();
    await expect(send({ html: '<img src="gone.png">' })).rejects.toMatchObject({ code: 'FILE_NOT_FOUND' });
    await send({ html: '\n<img src="cid:gone">' });
    expect(warnings).toMatchObject([{ code: 'MISSING_PART', url: 'cid:gone', line: 2 }]);
  });

  test('gives onWarning the fields of the message', async () => {
    const onWarning = vi.fn();
    const mail = { html: `${html}<img src="cid:gone">`, to: 'jo@example.com', orderId: 7 };
    await setUp({ onWarning }).send(mail);
    await setUp().send({ ...mail, embed: { onWarning } });
    expect(onWarning.mock.calls).toMatchObject(Array(2).fill([{ code: 'MISSING_PART' }, mail]));
  });

  test.each([
    ['the plugin', (options) => setUp(options).send],
    ['a message', (options) => (mail) => setUp().send({ ...mail, embed: options })],
  ])('takes inlineCss, maxImageWidth, budget and onResource from %s', async (_, senderWith) => {
    const onResource = vi.fn();
    const options = { inlineCss: juice, maxImageWidth: 1, budget: { imageBytes: 1 }, onResource };
    const aliases = { 'https://example.com/': folder({ 'b.png': b }) };
    const mail = {
      to: 'jo@example.com',
      html: `<style>p{color:red}</style>${html}<img src="https://example.com/b.png">`,
    };
    const sent = await readMail(await senderWith({ ...options, aliases })(mail));
    expect(sent.html).toMatch(
      /<p style="color: red;">.*<img [^>]*width="1".*src="https:..example.com.b.png"/,
    );
    expect(onResource.mock.calls).toMatchObject([
      [{ url: 'a.png', outcome: 'embedded', cid: cidOf(a) }, mail],
      [{ url: 'https://example.com/b.png', outcome: 'linked', reason: 'over-budget' }, mail],
    ]);
  });

  test("a message's budget applies over the plugin's, key by key", async () => {
    const { send, warnings } = setUp({ budget: { imageBytes: 1 } });
    await send({ html, embed: { budget: { imageBytes: 1e6 } } });
    expect(warnings).toEqual([]);
    await send({ html, embed: { budget: { totalBytes: 1e6 } } });
    expect(warnings).toMatchObject([{ code: 'OVER_BUDGET' }]);
  });

  test("counts the caller's attachments towards 25 MB", async () => {
    const { send, warnings } = setUp({}, { streamTransport: false, jsonTransport: true });
    await send({ html, attachments: [{ filename: 'a.zip', content: Buffer.alloc(20e6) }] });
    expect(warnings).toMatchObject([{ code: 'MESSAGE_TOO_LARGE' }]);
  });

  test('with no onWarning, prints each warning once', async () => {
    const emitWarning = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    onTestFinished(() => emitWarning.mockRestore());
    const { send } = setUp({ onWarning: undefined });
    for (const name of ['Al', 'Beatrice'])
      await send({ html: `${name}<img src="cid:one"><img src="cid:two">` });
    expect(emitWarning).toHaveBeenCalledTimes(2);
  });
});

test('refuses bad options at set-up', () => {
  expect(() => embedImages({ layout: 'mixed' })).toThrow(/"layout"/);
});
