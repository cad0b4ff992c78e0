import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { folder, httpServer, png, treeOf } from '@mailinlay/testing';
import { strToU8, zipSync } from 'fflate';
import { createTransport } from 'nodemailer';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { start } from './demo.test.helper.js';
import { LIMITS } from './limits.js';
import { folderOf } from './samples/samples.js';

const props = (changes) =>
  JSON.stringify({
    ...JSON.parse(readFileSync(new URL('props.json', folderOf('react')), 'utf8')),
    ...changes,
  });
const mjml = (inner) =>
  `<mjml><mj-body><mj-section><mj-column>${inner}</mj-column></mj-section></mj-body></mjml>`;
const codes = (findings) => findings.map(({ code }) => code);

describe.each([
  ['html', 5],
  ['mjml', 4],
  ['react', 2],
])('the %s sample', (kind, images) => {
  test('arrives whole, with nothing to complain of', async () => {
    const { raw, mail, warnings, problems, tree } = await (await start()).arrive(kind);
    expect(await treeOf(raw)).toMatch(
      /^related\(alternative\(text\/plain, text\/html\)(, image\/(png|jpeg))+\)$/,
    );
    expect(mail.attachments).toHaveLength(images);
    expect(tree.children.filter(({ picture }) => picture)).toHaveLength(images);
    expect([...warnings, ...problems]).toEqual([]);
  });

  test('follows the layout, and gives no warning twice', async () => {
    const { raw, warnings } = await (await start()).arrive(kind, {
      layout: 'alternative',
      mode: 'all',
      optimize: false,
    });
    expect(await treeOf(raw)).toMatch(/^alternative\(text\/plain, related\(text\/html, image/);
    expect(new Set(warnings.map(({ code, url }) => code + url)).size).toBe(warnings.length);
  });
});

test('the options change what arrives', async () => {
  const { arrive } = await start();
  const [usual, plain] = [await arrive('html'), await arrive('html', { optimize: false })];
  expect(plain.warnings).toMatchObject([{ code: 'SVG_IMAGE', url: 'logo.svg', line: 16 }]);
  expect(usual.raw.length).toBeLessThan(plain.raw.length / 2);
  expect((await arrive('mjml')).mail.html).toContain('open.gif');
  expect((await arrive('mjml', { mode: 'self-contained' })).mail.html).not.toContain('open.gif');
  expect((await arrive('mjml')).mail.html).toContain('data-mailinlay');
  expect((await arrive('mjml', { mode: 'all' })).mail.html).not.toContain('data-mailinlay');
  expect((await arrive('mjml', { mode: 'all' })).mail.html).toMatch(/url\(['"]?cid:/);
});

test('an upload is used before the sample image of the same name, until it is removed', async () => {
  const { call, arrive } = await start();
  const changes = { source: '<img src="fire.png">', optimize: false };
  await call('PUT', '/api/uploads/fire.png', png());
  expect((await arrive('html', changes)).mail.attachments[0].content).toEqual(png());
  await call('DELETE', '/api/uploads/fire.png');
  const original = readFileSync(new URL('fire.png', folderOf('html')));
  expect((await arrive('html', changes)).mail.attachments[0].content).toEqual(original);
});

test('the comparison has the same images in three trees', async () => {
  const { call, draft } = await start();
  const { mixed, related, ours } = (await call('POST', '/api/compare', draft('html'))).json;
  const cids = ({ tree }) => tree.children.flatMap(({ cid }) => cid ?? []);
  expect([mixed, related, ours].map(({ tree }) => tree.contentType)).toEqual([
    'multipart/mixed',
    'multipart/related',
    'multipart/related',
  ]);
  expect(cids(ours)).toHaveLength(5);
  expect([cids(mixed), cids(related)]).toEqual([cids(ours), cids(ours)]);
  expect(mixed.problems.map(({ severity }) => severity)).toContain('error');
  expect(related.problems).toHaveLength(1);
  expect(related.text).toBeUndefined();
  expect(codes(ours.problems)).toEqual([]);
});

test('the inbox and the drop folder keep the newest messages, and other files stay', async () => {
  const drop = folder({ 'mine.eml': 'keep' });
  const { call, send } = await start(drop);
  for (let count = 0; count <= LIMITS.messages; count++)
    await send('html', { source: '<p>Hi', subject: `../Number ${count}` });
  const { json: listed } = await call('GET', '/api/messages');
  expect(listed).toHaveLength(LIMITS.messages);
  expect(listed[0].subject).toBe(`../Number ${LIMITS.messages}`);
  const files = readdirSync(drop);
  expect(files).toHaveLength(LIMITS.messages + 1);
  expect(files).toContain('mine.eml');
  expect(files.join()).not.toContain('number-0-');
});

describe('a zip', () => {
  const zip = (source) =>
    zipSync({ 'x/a.html': strToU8(source), 'x/b.html': strToU8('B'), 'x/a.png': png() });

  test('with several emails offers them, and sends the one that is chosen', async () => {
    const { call } = await start();
    const body = zip('<title>Spring</title>Hi<img src="a.png" alt=""><img src="gone.png" alt="">');
    expect((await call('PUT', '/api/exports/a.zip', body)).json.choices).toEqual(['x/a.html', 'x/b.html']);
    const { id } = (await call('PUT', '/api/exports/a.zip?entry=x/a.html', body)).json;
    const { subject, origin, warnings, tree } = (await call('GET', `/api/messages/${id}`)).json;
    expect([subject, origin, codes(warnings)]).toEqual(['Spring', 'a.zip', ['FILE_NOT_FOUND']]);
    expect(tree.children[1].filename).toBe('a.png');
  });

  test('reaches neither the disk nor the network, whatever it is called', async () => {
    const { call } = await start();
    const outside = folder({ 'secret.png': png(1) });
    const server = await httpServer((_, response) => response.end(png()));
    const body = zip(
      `<img src="${outside}/secret.png"><img src="../secret.png"><img src="${server.url}/a.png">`,
    );
    for (const name of [outside, outside.split('/')[1], '..']) {
      const path = `/api/exports/${encodeURIComponent(name)}?entry=a.html`;
      const { id } = (await call('PUT', path, body)).json;
      expect(await treeOf((await call('GET', `/api/messages/${id}/eml`)).bytes)).not.toContain('image');
    }
    expect(server.sockets).toEqual([]);
  });
});

describe('guards', () => {
  test.each([
    [{ host: 'elsewhere.example' }],
    [{ host: 'localhost.elsewhere.example:PORT' }],
    [{ host: 'localhost:1' }],
    [{ origin: 'https://elsewhere.example' }],
    [{ origin: 'http://127.0.0.1:1' }],
    [{ origin: 'null' }],
    [{ 'sec-fetch-site': 'cross-site' }],
    [{ 'sec-fetch-site': 'same-site' }],
  ])('a request with %j is refused', async (given) => {
    const { call, draft, port } = await start();
    const headers = JSON.parse(JSON.stringify(given).replace('PORT', String(port)));
    expect((await call('GET', '/api/messages', undefined, headers)).status).toBe(403);
    expect((await call('POST', '/api/send', draft('html'), headers)).status).toBe(403);
    expect((await call('GET', '/api/messages')).json).toEqual([]);
  });

  test('localhost is our own name, and a link from elsewhere opens the page', async () => {
    const { call, port } = await start();
    const own = { host: `localhost:${port}`, origin: `http://localhost:${port}` };
    expect((await call('GET', '/api/setup', undefined, own)).status).toBe(200);
    const page = await call('GET', '/', undefined, { 'sec-fetch-site': 'cross-site' });
    expect(page.status).toBe(200);
    expect(page.headers['content-security-policy']).toContain("frame-ancestors 'none'");
  });

  test.each([
    '/../vitest.config.js',
    '/..%2fmain.js',
    '/../main.js',
    '/package.json',
    '//',
    '/api/%',
    '/x.js',
  ])('the path %s gives no file', async (path) => {
    expect((await (await start()).call('GET', path)).status).toBe(404);
  });

  test.each([
    ['PUT', '/api/uploads/big.png', LIMITS.imageBytes],
    ['PUT', '/api/messages/big.eml', LIMITS.messageBytes],
    ['POST', '/api/send', LIMITS.draftBytes],
  ])('%s %s has a cap', async (method, path, cap) => {
    const { status, json } = await (await start()).call(method, path, Buffer.concat([png()], cap + 1));
    expect([status, json.code]).toEqual([413, 'UPLOAD_LIMIT']);
  });

  test('the number of uploads has a cap, also when they come at once', async () => {
    const { call } = await start();
    const names = Array.from({ length: LIMITS.images + 3 }, (_, index) => `${index}.png`);
    const answers = await Promise.all(names.map((name) => call('PUT', `/api/uploads/${name}`, png())));
    expect(answers.filter(({ status }) => status === 413)).toHaveLength(3);
    expect((await call('GET', '/api/uploads')).json).toHaveLength(LIMITS.images);
  });

  test('the SMTP server takes mail from other programs, up to a cap', async () => {
    const { call, smtpUrl } = await start();
    const transporter = createTransport(smtpUrl);
    const mail = { from: 'a@example.com', to: 'b@example.com', subject: 'From outside' };
    const text = `${'x'.repeat(63)}\n`.repeat(LIMITS.messageBytes / 64);
    await expect(transporter.sendMail({ ...mail, text })).rejects.toMatchObject({ responseCode: 552 });
    await transporter.sendMail({ ...mail, text: 'Small' });
    expect((await call('GET', '/api/messages')).json).toMatchObject([{ subject: 'From outside' }]);
  });

  test.each([
    ['../up.png', png()],
    ['..\\up.png', png()],
    ['..', png()],
    ['a\0.png', png()],
    [`${'é'.repeat(150)}.png`, png()],
    ['page.png', '<script>alert(1)</script>'],
  ])('the upload %j is refused', async (name, content) => {
    const { call } = await start();
    expect((await call('PUT', `/api/uploads/${encodeURIComponent(name)}`, content)).json.code).toBe(
      'INVALID_UPLOAD',
    );
    expect((await call('GET', '/api/uploads')).json).toEqual([]);
  });

  test.each([
    ['html', 'secret.png', (path) => `<img src="${path}">`],
    ['html', 'secret.css', (path) => `<link rel="stylesheet" href="${path}"><p>Hi`],
    ['html', 'secret.png', (path) => `<base href="${path}"><img src="secret.png">`],
    ['mjml', 'secret.png', (path) => mjml(`<mj-image src="${path}" />`)],
    ['mjml', 'secret.mjml', (path) => mjml(`<mj-include path="${path}" />`)],
    ['mjml', 'secret.css', (path) => mjml(`<mj-include path="${path}" type="html" />`)],
    ['mjml', 'secret.css', (path) => mjml(`<mj-include path="${path}" type="css" />`)],
    ['react', 'secret.png', (poster) => props({ poster })],
  ])('%s cannot reach an outside %s (%#)', async (kind, name, write) => {
    const { call, send } = await start();
    const outside = folder({
      'secret.png': png(),
      'secret.css': '.classified { color: red }',
      'secret.mjml': '<mj-text>classified</mj-text>',
    });
    const path = join(outside, name);
    for (const spelling of [path, pathToFileURL(path).href, relative(fileURLToPath(folderOf(kind)), path)]) {
      const { status, bytes } = await send(kind, { source: write(spelling) });
      expect(status, spelling).toBe(400);
      expect(String(bytes)).not.toContain('classified');
    }
    expect((await call('GET', '/api/messages')).json).toEqual([]);
  });

  test('an uploaded SVG cannot draw an outside file', async () => {
    const { call, send } = await start();
    const href = pathToFileURL(join(folder({ 'secret.png': png(0xff0000) }), 'secret.png'));
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"><rect width="8" height="8"/><image href="${href}" width="8" height="8"/></svg>`;
    const [uploaded] = (await call('PUT', '/api/uploads/frame.svg', svg)).json;
    const sent = (await send('html', { source: '<img src="frame.svg">' })).json;
    for (const { thumbnail } of [uploaded, sent]) {
      const { channels } = await sharp(Buffer.from(thumbnail.split(',')[1], 'base64')).stats();
      expect(channels[0].max).toBeLessThan(50);
    }
  });

  test('a draft cannot bring options or objects of its own', async () => {
    const { send } = await start();
    const outside = folder({ 'secret.png': png() });
    const path = join(outside, 'secret.png');
    expect((await send('html', { source: { path } })).json.code).toBe('INVALID_DRAFT');
    expect((await send('html', { kind: '../..' })).json.code).toBe('INVALID_DRAFT');
    expect((await send('react', { source: props({ poster: { src: path } }) })).json.code).toBe(
      'INVALID_PROPS',
    );
    const widened = await send('html', { source: '<img src="secret.png">', baseDir: outside });
    expect(widened.json.code).toBe('FILE_NOT_FOUND');
  });

  test('no download is even tried', async () => {
    const { arrive } = await start();
    const server = await httpServer((_, response) => response.end(png()));
    const url = `${server.url}/photo.png`;
    const sources = {
      html: `<img src="${url}">`,
      mjml: mjml(`<mj-image src="${url}" />`),
      react: props({ poster: url }),
    };
    for (const [kind, source] of Object.entries(sources)) {
      const { mail, warnings } = await arrive(kind, { source });
      expect(mail.html).toContain(url);
      // An attempt would be stopped as private, and leave a warning of its own.
      expect(codes(warnings)).toEqual(['NOT_HOSTED']);
    }
    expect(server.sockets).toEqual([]);
  });
});
