import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { folder, httpServer, png } from '@mailinlay/testing';
import { generate } from 'selfsigned';
import { expect, test } from 'vitest';

// What shows only in a process of its own: memory, exiting, and the environment. These run the built package.

const core = new URL('../dist/index.js', import.meta.url);

/** Runs a script that prints a result, and gives that result once the process has exited by itself. */
async function inChild(script, env = {}) {
  const source = `import { compose, embed } from '${core}';
    const outcome = (promise) => promise.then(({ attachments }) => attachments.length, (error) => error.code ?? error.stack);
    ${script}`;
  const args = ['--max-old-space-size=400', '--input-type=module', '--eval', source];
  const { stdout } = await promisify(execFile)(process.execPath, args, {
    env: { ...process.env, ...env },
    timeout: 55_000,
  });
  return stdout.trim();
}

// At these sizes, quadratic work would not end.
test.each([
  ["'x'.repeat(51 * 2 ** 20)", 'HTML_TOO_LARGE'],
  ["(async function* () { for (;;) yield Buffer.alloc(65536, 'x'); })()", 'HTML_TOO_LARGE'],
  ["'<b>'.repeat(1e7)", 'TOO_MANY_ELEMENTS'],
  ["'x</b>'.repeat(1e7)", 'TOO_MANY_ELEMENTS'],
  ["'<style>p{background:' + 'url(a)'.repeat(8e6)", 'TOO_MANY_ELEMENTS'],
  ["'<img srcset=\"' + 'a, '.repeat(1e7) + '\">'", 'TOO_MANY_ELEMENTS'],
  ["Array.from({ length: 1e5 }, (_, n) => '<img src=' + n + '.png>').join('')", 'TOO_MANY_RESOURCES'],
  ["'<style>' + 'a{'.repeat(6e6)", 'TOO_MANY_ELEMENTS'],
  ["'<img src=a.png>'.repeat(1e5)", '1'],
  [
    "'<img src=a.png><style>li,ol{list-style:' + 'a '.repeat(1e6) + '}</style>' + '<ol><li>x</ol>'.repeat(3e4)",
    '1',
  ],
  ["'<img src=a.png><img src=http:' + '/'.repeat(1e6) + '[>'", '1'],
  [
    "'<style>' + '.a .a .a .a .a td{background-color:red}'.repeat(9000) + '</style><p class=a>' + '<b>'.repeat(400) + '<td style=background:url(a.png)>'.repeat(2e4)",
    '1',
  ],
  ["'<img src=a.png><p style=' + 'opacity:0;'.repeat(1e5) + 'opacity:1>x'", '1'],
  [
    "'<img src=a.png><style>@keyframes ' + 'a'.repeat(1e6) + '{' + 'to{background:url(a.png)}'.repeat(3e4) + '}</style>'",
    '1',
  ],
  ["'<div>'.repeat(1e5) + '<img src=a.png>' + '</b>'.repeat(1e6)", '1'],
  ['\'<table><tr><td style="background:url(a.png)">x<ul><li><a href=x:y>\'.repeat(3e4)', '1'],
  ["'<img src=a.png ' + 'a b src '.repeat(3e6) + '>'", '1'],
  ...['url(', 'url("', "url('a'x", 'image-set(', '/*', '@import ', '{', '\\\\', ' ', ',', ';'].map((run) => [
    `'<img src=a.png><style>a{background:url(a.png)}' + ${JSON.stringify(run)}.repeat(5e5) + 'x</style><td class=a style="background:url(a.png) ' + ${JSON.stringify(run.replaceAll('"', '&quot;'))}.repeat(5e5) + 'x">'`,
    '1',
  ]),
  ...['<!--[if', '<!--[if mso]>', '{{', ',', ' ', '&', '\u200c', '<', 'cid:', 'data:', '%', '/'].map(
    (run) => [
      `((run) => '<img src=a.png><img src="#' + run + '" alt="' + run + '" srcset="#' + run + '"><a href="x:' + run + '">' + run)(${JSON.stringify(run)}.repeat(5e5))`,
      '1',
    ],
  ),
])('%s gives %s in a small heap', async (html, expected) => {
  const baseDir = JSON.stringify(folder({ 'a.png': png() }));
  const script = `const sent = embed(${html}, { baseDir: ${baseDir} }).then((email) => compose(email).size && email);
    console.log(await outcome(sent));`;
  expect(await inChild(script)).toBe(expected);
});

// Each would take a power of its size. The mail goes out with its image, and with at most twice its HTML.
test.each([
  "'<style>' + 'a,'.repeat(2e4) + 'a{' + Array.from({ length: 1e4 }, (_, n) => '@media (width:' + n + 'px){background:url(a.png)}').join('') + '}</style><a>Hi'",
  "'<style>a{background:url(a.png)}' + 'a,'.repeat(2e3) + 'a{' + 'b{display:none;background:none}'.repeat(9e3) + '}</style><a>Hi<b>'",
])('%s is sent with a warning, and without repairs', async (html) => {
  const script = `const html = ${html};
    const email = await embed(html, { baseDir: ${JSON.stringify(folder({ 'a.png': png() }))} });
    console.log(JSON.stringify({ ...email, attachments: email.attachments.length, html: undefined, isRepaired: /mailinlay/.test(email.html), growth: email.html.length / html.length }));`;
  const { warnings, growth, ...email } = JSON.parse(await inChild(script));
  expect(email).toEqual({ text: 'Hi', attachments: 1, isRepaired: false });
  expect(warnings.map(({ code }) => code)).toContain('TOO_COMPLEX');
  expect(growth).toBeLessThan(2);
});

test('exits by itself after downloads, failures, an abort and an early close', async () => {
  const { url, host } = await httpServer((request, response) => {
    if (request.url === '/ok') response.end(png());
    if (request.url === '/busy') response.writeHead(503, { 'retry-after': '300' }).end();
    if (request.url === '/trickle') response.write(png());
  });
  const script = `const get = (path, options) => outcome(embed(('<img src="${url}' + path + '">'), { privateHosts: ['${host}'], onError: 'throw', limits: { timeoutMs: 1e6 }, ...options }));
    const queued = Array.from({ length: 30 }, (_, n) => '/silent' + n);
    const results = [await get('/ok'), await get('/trickle', { limits: { timeoutMs: 100 } })];
    results.push(...new Set(await Promise.all(['/busy', '/trickle', ...queued].map((path) => get(path, { signal: AbortSignal.timeout(300) })))));
    for await (const chunk of compose({ html: 'a', attachments: [{ path: process.execPath }] }).stream()) if (chunk.length > 9999) break;
    console.log(results.join());`;
  expect(await inChild(script)).toBe('1,TIMEOUT,ABORTED');
});

test('HTTPS needs a trusted certificate, whatever the environment says', async () => {
  const extensions = [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }];
  const { cert, private: key } = await generate([{ name: 'commonName', value: 'test' }], {
    extensions,
    algorithm: 'sha256',
  });
  const { url, host } = await httpServer((_, response) => response.end(png()), { cert, key });
  const script = `console.log(await outcome(embed('<img src="${url.slice('https:'.length)}">', { privateHosts: ['${host}'], onError: 'throw' })));`;
  expect(await inChild(script, { NODE_TLS_REJECT_UNAUTHORIZED: '0' })).toBe('DOWNLOAD_FAILED');
  expect(await inChild(script, { NODE_EXTRA_CA_CERTS: join(folder({ 'ca.pem': cert }), 'ca.pem') })).toBe(
    '1',
  );
});
