import { describe, expect, test } from 'vitest';
import { inspect, readEmail } from '../index.js';
import { isMail } from '../internal.js';
import { both, image, leaf, mail, multipart, related, text } from '../messages.test.helper.js';
import { found, RED } from '../samples.test.helper.js';

const FROM_LINE = 'From jo@example.com Mon Jan  5 10:00:00 2026\n';
const PLIST = '<?xml version="1.0"?>\n<!DOCTYPE plist>\n<plist version="1.0"><dict/></plist>\n';
const emlx = (eml) => `${String(Buffer.byteLength(eml)).padEnd(10)}\n${eml}${PLIST}`;
const rich = mail(related(both(), image())).replaceAll('\r\n', '\n');
const plain = 'From: a@example.com\nContent-Type: text/plain; charset=utf-8\n\nCafé\n';

describe.each([
  ['a line of spaces before it', (eml) => `${' '.repeat(300)}\r\n${eml}`],
  ['spaces before its first field', (eml) => `\ufeff\n\t  ${eml}`],
  ['an mbox of one', (eml) => ` \n${FROM_LINE}${eml}`],
  ['an .emlx', emlx],
  ['an .emlx with other line ends', (eml) => emlx(eml).replaceAll('\n', '\r\n')],
])('%s', (_, wrap) => {
  test.each([rich, plain])('is read as the message itself (%#)', async (eml) => {
    expect(isMail(Buffer.from(wrap(eml)))).toBe(true);
    expect(await found(wrap(eml))).toEqual([]);
    expect(await readEmail(wrap(eml))).toEqual(await readEmail(eml));
  });
});

test('a number before other text is no .emlx', () => {
  expect(isMail(Buffer.from('12\n<p>Hello there</p>'))).toBe(false);
});

test('a .partial.emlx says where its attachments are', async () => {
  const stub = leaf('image/png', '', 'Content-ID: <logo@x>', 'X-Apple-Content-Length: 92');
  const { problems } = await inspect(emlx(mail(related(both(), stub))));
  expect(problems).toMatchObject([{ code: 'TRUNCATED', message: expect.stringContaining('.partial.emlx') }]);
});

describe('a mailbox', () => {
  test.each([
    [FROM_LINE, rich],
    [FROM_LINE, plain],
    ['From - Mon Jan 05 10:00:00 2026\r\n', plain],
    ['From 1790000000000000000@xxx Mon Jan 05 10:00:00 +0000 2026\r\n', rich],
    ['From \r\n', rich],
  ])('of several is reported, and its first is read (%#)', async (line, first) => {
    const mbox = [first, plain, rich].map((eml) => line + eml).join('\n');
    const { problems } = await inspect(mbox);
    expect(problems).toMatchObject([{ code: 'SEVERAL_MESSAGES', message: expect.stringContaining('of 3') }]);
    expect(await readEmail(mbox)).toMatchObject({
      html: (await readEmail(first)).html,
      warnings: [{ code: 'SEVERAL_MESSAGES' }],
    });
  });

  test.each([
    `${plain}\nFrom Monday at 10:00 we are closed.\nSorry\n`,
    mail(multipart('mixed', text, `Content-Type: text/x-patch\r\n\r\n${FROM_LINE}From: a@example.com\n`)),
  ])('of one may hold a line that starts with "From" (%#)', async (eml) => {
    expect(await found(FROM_LINE + eml)).toEqual([]);
  });
});

describe('uuencode', () => {
  const read = (encoding, body) =>
    readEmail(
      mail(
        multipart(
          'mixed',
          text,
          `Content-Type: application/pdf\r\nContent-Transfer-Encoding: ${encoding}\r\n\r\n${body}`,
        ),
      ),
    );

  // As Python's binascii.b2a_uu writes them.
  test.each([
    ['x-uuencode', 'begin 644 a.pdf\r\n%)5!$1BT`\r\n`\r\nend\r\n', '%PDF-'],
    ['X-UUE', '\nbegin 0644 a b.pdf\n#0V%T\n!(0  \n \nend\n', 'Cat!'],
    ['uuencode', '$80\n', 'a\0\0\0'],
  ])('%s is decoded', async (encoding, body, bytes) => {
    expect((await read(encoding, body)).files[0].content).toEqual(Buffer.from(bytes));
  });

  test('an image in it is no problem', async () => {
    const sixBits = (base64) =>
      base64.replace(/./g, (digit) =>
        String.fromCharCode(32 + (Buffer.from(`AAA${digit}`, 'base64')[2] ?? 0)),
      );
    const lines = RED.toString('base64')
      .match(/.{1,60}/g)
      .map((line) => String.fromCharCode(32 + Buffer.byteLength(line, 'base64')) + sixBits(line));
    const part = `Content-Type: image/png\r\nContent-ID: <logo@x>\r\nContent-Transfer-Encoding: x-uuencode\r\n\r\nbegin 644 a.png\r\n${lines.join('\r\n')}\r\nend`;
    const eml = mail(related(both(), part));
    expect(await found(eml)).toEqual([]);
    expect((await readEmail(eml)).attachments[0].content).toEqual(RED);
  });
});
