import { composeAround } from '@mailinlay/core/internal';
import { folder } from '@mailinlay/testing';
import { simpleParser } from 'mailparser';
import { expect, test } from 'vitest';
import { repairEmail } from '../internal.js';
import { both, html, image, leaf, mail, multipart, pdf, related, text } from '../messages.test.helper.js';
import { BLUE, dataUrl, found, LOGO, RED } from '../samples.test.helper.js';

const rebuilt = ({ headers, saved }) => composeAround({ headers }, saved.tree()).stream();
const codes = ({ warnings }) => warnings.map(({ code }) => code);

test.each([
  multipart('mixed', both(), image()),
  related(both(), image(), pdf),
  related(image(), both()),
  multipart('alternative', html('Hi'), text),
  html('Hi'),
  related(both('<img src="CID:logo%40x">'), image('logo@x', RED, 'image/jpeg')),
  related(both('<img src="cid:logo@x" srcset="cid:logo@x 2x">'), image()),
  related(both('<table><tr><td style="background:url(cid:logo@x)">Hi</td></tr></table>'), image()),
  related(both('<link rel=stylesheet href="cid:a">'), leaf('text/css', 'p{color:red}', 'Content-ID: <a>')),
  related(both('<img src="a.png">'), leaf('image/png', RED, 'Content-Location: a.png')),
  both(`<img src="${dataUrl(RED)}">`),
  multipart('mixed', leaf('text/plain', `<p>Hi ${LOGO}</p>`), image()),
  multipart('alternative', leaf('text/plain', '<p>Hi</p>'), html('<p>Hi</p>')),
])('what inspect finds is repaired (%#)', async (root) => {
  expect(await found(mail(root))).not.toEqual([]);
  const email = await repairEmail(mail(root), {});
  expect([codes(email), await found(rebuilt(email))]).toEqual([[], []]);
});

test('the options apply to its parts, and to what it lacks', async () => {
  const eml = mail(related(both(`${LOGO}<img src="a.png">`), image()));
  expect(codes(await repairEmail(eml, {}))).toEqual(['NO_BASE_DIR']);
  const email = await repairEmail(eml, { baseDir: folder({ 'a.png': RED }), transform: () => BLUE });
  expect(email).toMatchObject({ attachments: [{ content: BLUE }], files: [], warnings: [] });
});

test('the headers that still hold are kept', async () => {
  const fields = [
    'Received: from a by b;\r\n Mon, 5 Jan 2026 10:00:00 +0000',
    'DKIM-Signature: v=1; b=abc',
    'From: =?utf-8?q?Zo=C3=AB?= <zoe@example.com>',
    'To: undisclosed-recipients: ;',
    'Subject: =?utf-8?q?Caf=C3=A9?=',
    'Date: Mon, 5 Jan 2026 10:00:00 +0000',
    'Message-ID: <2@example.com>',
    'In-Reply-To: <1@example.com>',
    'List-Unsubscribe: <https://example.com/u?a=b>',
    'X-Note: café',
    'X-Note: =?utf-8?q?th=C3=A9?=',
    `X-Long: ${'a'.repeat(2000)}`,
  ];
  const email = await repairEmail(`${fields.join('\r\n')}\r\n${both('Hi')}\r\n`, {});
  const sent = await simpleParser(rebuilt(email));
  expect(sent).toMatchObject({
    from: { value: [{ name: 'Zoë', address: 'zoe@example.com' }] },
    subject: 'Café',
    date: new Date('2026-01-05T10:00:00Z'),
    messageId: '<2@example.com>',
    inReplyTo: '<1@example.com>',
  });
  const lines = sent.headerLines.map(({ line }) => line.replace(/\r?\n/g, ''));
  expect(lines).toEqual(expect.arrayContaining([fields[3], fields[8], fields[10]]));
  expect(lines.filter((line) => /^(?:received|x-note|dkim)/i.test(line))).toHaveLength(3);
  expect(codes(email)).toEqual(['INVALID_HEADER']);
});

test('what a new message cannot keep is reported', async () => {
  const root = multipart('signed', html('Hi'), leaf('application/pgp-signature', '0'));
  expect(codes(await repairEmail(mail(root), {}))).toEqual(['NOT_KEPT']);
});

test('text alone can stay so', async () => {
  expect(await repairEmail(mail(multipart('mixed', text, pdf)), {})).toMatchObject({ isTextOnly: true });
});

test('an invitation among the alternatives is no attached file', async () => {
  const body = multipart('alternative', text, html('Hi'), leaf('text/calendar; method=REQUEST', 'BEGIN'));
  const { files } = await repairEmail(mail(multipart('mixed', body, pdf)), {});
  expect(files).toMatchObject([{ filename: 'a.pdf' }]);
});

test.each([
  ['Content-Type: text/csv; name=a.csv\r\none,two\r\nNote: three', 'one,two\r\nNote: three'],
  ['Content-Type: text/csv; name=a.csv\r\none,two\r\n\r\nthree', 'one,two\r\n\r\nthree'],
  ['Content-Type: text/csv; name=a.csv\r\nContent-Transfer-Encoding: base64\r\nb25l', 'one'],
  ['Content-Type: text/csv;\r\nname=a.csv\r\n\r\none', 'one'],
  ['Content-Type: text/csv; name="a\r\nb.csv"\r\n\r\none', 'one'],
  ['Content-Type: text/csv; name=a.csv', ''],
])('a part with a malformed header keeps its body (%#)', async (part, body) => {
  for (const others of [
    [part, pdf],
    [pdf, part],
  ]) {
    const email = await repairEmail(mail(multipart('mixed', both(), image(), ...others)), {});
    const { attachments } = await simpleParser(rebuilt(email));
    expect(attachments).toHaveLength(3);
    const { content } = attachments.find(({ contentType }) => contentType === 'text/csv');
    // mailparser may read an empty body as a line end.
    expect(String(content).trimEnd()).toBe(body);
  }
});
