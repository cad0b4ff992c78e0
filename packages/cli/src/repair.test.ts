import { folder, png, readMail, smtpServer, treeOf } from '@mailinlay/testing';
import { expect, test } from 'vitest';
import { mailinlay, RELATED } from './command.test.helper.js';

const a = png();
const HEADERS = `Delivered-To: you@example.com
DKIM-Signature: v=1; d=example.com; b=AAAA
From: =?utf-8?q?J=C3=B6?= <jo@example.com>
Sender: robot@example.com
To: you@example.com
Cc: boss@example.com
Bcc: hidden@example.com
Resent-To: other@example.com
Subject: Your order
Date: Mon, 01 Jan 2024 10:00:00 +0000
Message-ID: <1@example.com>
In-Reply-To: <0@example.com>
List-Unsubscribe: <https://example.com/stop>
X-Tag: old`;

/** The image lies beside the HTML, not with it. */
const broken = `${HEADERS}
Content-Type: multipart/mixed; boundary=b

--b
Content-Type: text/html

<title>Other</title><p>Thanks</p><img src="cid:logo" alt="Logo">
--b
Content-Type: image/png
Content-ID: <logo>
Content-Transfer-Encoding: base64

${a.toString('base64')}
--b
Content-Type: application/pdf
Content-Disposition: attachment; filename="invoice.pdf"

%PDF
--b--
`;

const run = (args, stdin = broken, cwd = folder()) => mailinlay(cwd, args.split(' '), { stdin });
const headersOf = async (raw) =>
  Object.fromEntries((await readMail(raw)).headers.map(({ key, value }) => [key, value]));

test('build repairs what check explains, and keeps headers and attachments', async () => {
  expect((await run('check -')).status).toBe(1);
  const { stdout, stderr } = await run('build -');
  expect((await run('check -', stdout)).stdout).toContain('no problems');
  expect(stderr).toMatch(/Bcc.*1 embedded part, 1 attachment/s);
  expect(await treeOf(stdout)).toBe(`mixed(${RELATED}, application/pdf)`);
  expect(await readMail(stdout)).toMatchObject({
    from: { name: 'Jö', address: 'jo@example.com' },
    attachments: [{ content: a }, { filename: 'invoice.pdf' }],
  });
  const headers = await headersOf(stdout);
  for (const line of HEADERS.split('\n').filter((line) => !/^(?:DKIM|From|Bcc)/.test(line))) {
    const [name, value] = line.split(': ');
    expect(headers[name.toLowerCase()]).toBe(value);
  }
  expect(headers).not.toHaveProperty('dkim-signature');
});

test('a second repair changes nothing', async () => {
  const once = (await run('build -')).stdout;
  const withoutBoundaries = (raw) => raw.replace(/[\da-f]{32}=_/g, '');
  expect(withoutBoundaries((await run('build -', once)).stdout)).toBe(withoutBoundaries(once));
});

test('a flag replaces what the message has', async () => {
  const flags = '--from me@example.com --to new@example.com --subject New --header x-tag:new --text Words';
  const { stdout } = await run(`build - ${flags}`);
  const headers = await headersOf(stdout);
  expect(headers).toMatchObject({
    from: 'me@example.com',
    to: 'new@example.com',
    subject: 'New',
    'x-tag': 'new',
  });
  expect(stdout).not.toMatch(/robot@|X-Tag: old/);
  expect((await readMail(stdout)).text).toContain('Words');
});

test('it reads no file without --base-dir, even beside the message', async () => {
  const cwd = folder({ 'a.png': a, 'a.html': `${HEADERS}\nContent-Type: text/html\n\nHi<img src="a.png">` });
  const without = await run('build a.html', '', cwd);
  expect((await readMail(without.stdout)).attachments).toEqual([]);
  expect(without.stderr).toMatch(/"a.png".*--base-dir/);
  expect(await treeOf((await run('build a.html --base-dir .', '', cwd)).stdout)).toBe(RELATED);
});

test('a message with no HTML stays so', async () => {
  const { stdout } = await run('build -', `${HEADERS}\n\n1 < 2\n`);
  expect([await treeOf(stdout), (await readMail(stdout)).text]).toEqual(['text/plain', '1 < 2\n']);
});

test('a page saved as MHTML becomes a draft', async () => {
  const mhtml = broken
    .replace(
      HEADERS,
      'From: <Saved by Blink>\nSnapshot-Content-Location: file:///home/jo/a.html\nSubject: Page',
    )
    .replace('mixed', 'related')
    .replace('text/html', 'text/html\nContent-Location: https://example.com/page')
    .replace('cid:logo', 'logo.png')
    .replace('Content-ID: <logo>', 'Content-Location: https://example.com/logo.png');
  const { stdout } = await run('build - --no-remote', mhtml);
  expect(await headersOf(stdout)).toMatchObject({ subject: 'Page', 'x-unsent': '1' });
  expect(stdout).not.toContain('/home/jo');
  expect(await treeOf(stdout)).toContain(RELATED);
});

test('send takes recipients only from its flags', async () => {
  const { url, inbox } = await smtpServer();
  expect(await run(`send - --smtp ${url}`)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/--to/),
  });
  await run(`send - --smtp ${url} --to new@example.com`);
  expect(inbox).toMatchObject([{ to: ['new@example.com'] }]);
  expect(String(inbox[0].raw)).not.toMatch(/you@|boss@|hidden@|other@|<1@example/);
  expect(await readMail(inbox[0].raw)).toMatchObject({
    from: { address: 'jo@example.com' },
    subject: 'Your order',
  });
});
