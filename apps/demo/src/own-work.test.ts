import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folder, png } from '@mailinlay/testing';
import { createTransport } from 'nodemailer';
import { describe, expect, test } from 'vitest';
import { start } from './demo.test.helper.js';
import { LIMITS } from './limits.js';

const mail = (subject) => ({ from: 'a@example.com', to: 'b@example.com', subject, text: 'Hello' });
const eml = (subject, body = 'Hello', type = 'text/plain') =>
  `From: a@example.com\r\nSubject: ${subject}\r\nContent-Type: ${type}\r\n\r\n${body}\r\n`;
const own = (source) => ({ source, isOwn: true, optimize: false });
const list = async ({ call }) => (await call('GET', '/api/messages')).json;

describe('the drop folder', () => {
  test('gives the next run the same messages, with their origins and warnings', async () => {
    const drop = folder();
    const first = await start(drop);
    const { id, raw, warnings } = await first.arrive('html', { optimize: false });
    await createTransport(first.smtpUrl).sendMail(mail('By wire'));
    await first.call('PUT', '/api/messages/mine.eml', eml('Checked'));

    const second = await start(drop);
    expect(await list(second)).toEqual(await list(first));
    expect((await list(second)).map(({ origin }) => origin)).toEqual(['mine.eml', 'SMTP', 'HTML']);
    expect(warnings).toHaveLength(1);
    expect((await second.call('GET', `/api/messages/${id}`)).json.warnings).toEqual(warnings);
    expect((await second.call('GET', `/api/messages/${id}/eml`)).bytes.equals(raw)).toBe(true);
  });

  test("loses nobody's mail to samples, or to Clear", async () => {
    const older = Array.from({ length: LIMITS.messages + 2 }, (_, index) => [
      `20250101T0000${10 + index}000Z-number-${index}-0123abcd.eml`,
      eml(`Number ${index}`),
    ]);
    const drop = folder({ ...Object.fromEntries(older), 'broken.eml': '' });
    const demo = await start(drop);
    await demo.send('html', { source: '<p>My draft' });
    const { id } = (await demo.send('react')).json;
    // A saved sample that is sent here again is the visitor's.
    const saved = readFileSync(
      join(
        drop,
        readdirSync(drop).find((name) => name.includes('ticket')),
      ),
    );
    await createTransport(demo.smtpUrl).sendMail({ envelope: mail(''), raw: saved });
    const before = await list(demo);
    expect(before.slice(3).map(({ subject }) => subject)).toEqual(
      older.map((_, at) => `Number ${at}`).reverse(),
    );

    for (let count = 0; count < LIMITS.messages; count++) await demo.send('react', { optimize: false });
    expect((await list(await start(drop))).slice(LIMITS.messages)).toEqual(
      before.filter((each) => each.id !== id),
    );

    await demo.call('DELETE', '/api/messages');
    expect(await list(await start(drop))).toEqual([]);
    for (const [name, content] of older) expect(readFileSync(join(drop, name), 'utf8')).toBe(content);
  }, 60_000);

  test.each([
    ['Rechnung für März', 'rechnung-für-märz', 'rechnung-fur-marz'],
    ['请查收: "发票"', '请查收-发票', '___-__'],
    ['🎉', 'message', 'message'],
    ['𝒜'.repeat(300), '𝒜'.repeat(50), '_'.repeat(50)],
  ])('names a file after its subject (%#)', async (subject, name, plain) => {
    const drop = folder();
    const { call, send } = await start(drop);
    const { id } = (await send('html', { source: '<p>Hi', subject })).json;
    expect(readdirSync(drop)).toEqual([expect.stringContaining(`Z-${name}-`)]);
    expect((await call('GET', `/api/messages/${id}/eml`)).headers['content-disposition']).toBe(
      `attachment; filename="${plain}.eml"; filename*=UTF-8''${encodeURIComponent(name)}.eml`,
    );
  });
});

test.each(['PLAIN', 'LOGIN', 'CRAM-MD5'])('a client may log in with %s', async (method) => {
  const demo = await start();
  const { hostname: host, port } = new URL(demo.smtpUrl);
  const auth = { user: 'me', pass: 'anything', method };
  await createTransport({ host, port: Number(port), auth, forceAuth: true }).sendMail(mail('Logged in'));
  expect(await list(demo)).toMatchObject([{ subject: 'Logged in' }]);
});

describe("the visitor's own draft", () => {
  const upload = ({ call }, name, content) =>
    call('PUT', `/api/uploads/${encodeURIComponent(name)}`, content);
  const images = ({ mail }) => mail.attachments.map(({ content }) => content);

  test.each([
    'images/my héro.png',
    '../../assets/My%20H%C3%A9ro.PNG?v=2',
    '/static/my héro.png',
    'images\\my héro.png',
    'http://localhost:3000/img/my%20héro.png',
    'file:///C:/Users/me/my%20héro.png',
  ])('finds an upload as %s', async (src) => {
    const demo = await start();
    await upload(demo, 'my héro.png', png());
    expect(images(await demo.arrive('html', own(`<img src="${src}">`)))).toEqual([png()]);
  });

  test('tells files of one name apart by their folders, and has its stylesheets and includes', async () => {
    const demo = await start();
    await upload(demo, 'older/en/flag.png', png(3));
    await upload(demo, 'site/en/flag.png', png(1));
    await upload(demo, 'site/de/flag.png', png(2));
    await upload(demo, 'site/css/main.css', 'p { color: peru }');
    await upload(demo, 'site/de/footer.mjml', '<mj-image src="flag.png" />');
    const html = await demo.arrive(
      'html',
      own('<link rel="stylesheet" href="css/main.css"><p><img src="en/flag.png">'),
    );
    expect(images(html)).toEqual([png(1)]);
    expect(html.mail.html).toContain('peru');
    const column = '<mj-column><mj-include path="de/footer.mjml" /></mj-column>';
    const mjml = await demo.arrive(
      'mjml',
      own(`<mjml><mj-body><mj-section>${column}</mj-section></mj-body></mjml>`),
    );
    expect(images(mjml)).toEqual([png(2)]);
  });

  test("is told of every file that it lacks, and gets none of the sample's", async () => {
    const { send } = await start();
    const { json } = await send(
      'html',
      own('<img src="logo.svg">\n<img src="../a.png">\n<img src="C:\\b.png">'),
    );
    expect(json.missing).toEqual([
      { url: 'logo.svg', line: 1 },
      { url: '../a.png', line: 2 },
      { url: 'C:\\b.png', line: 3 },
    ]);
    expect(json.message).toMatch(/^3 files are missing.*Add images.*drive letter/);
  });

  test('is taken for what it is, whatever its tab', async () => {
    const { arrive, send } = await start();
    const mjml = await arrive('html', own('<mjml><mj-body><mj-text>One</mj-text></mj-body></mjml>'));
    expect([mjml.origin, mjml.mail.html.includes('<mj-')]).toEqual(['MJML', false]);
    expect((await arrive('mjml', own('<p>One</p>'))).origin).toBe('HTML');
    expect((await send('react', { source: '<Html />' })).json.message).toContain('HTML tab');
    const markdown = '# Hello\n\n![Logo](logo.png)\n\n- [One](https://example.com)\n';
    expect((await send('html', own(markdown))).json.message).toContain('Markdown');
    expect((await send('html', own(eml('Whole')))).json.message).toContain('.eml');
  });
});

test('a repair is called one only if it is', async () => {
  const { call } = await start();
  const repair = async ({ id }) => (await call('POST', `/api/messages/${id}/repair`)).json;
  const remote = eml('Remote', '<p>Hi</p><img src="https://example.com/a.png" alt="">', 'text/html');
  const withText = await repair((await call('PUT', '/api/messages/a.eml', remote)).json);
  expect([withText.origin, (await repair(withText)).origin]).toEqual(['Partly repaired', 'Not repaired']);
});
