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
