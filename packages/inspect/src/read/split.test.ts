import { describe, expect, test } from 'vitest';
import { formatTree, inspect } from '../index.js';
import { attached, both, image, mail, multipart, pdf, related, text } from '../messages.test.helper.js';
import { found, RED } from '../samples.test.helper.js';

describe('files that are not whole messages', () => {
  test.each([
    ['', 'empty'],
    ['<!doctype html><p>From: me</p>', 'HTML'],
    [RED, 'header fields'],
    ['Dear Jo,\nFrom: me', 'header fields'],
    ['name: x\ndate: 2026\n', 'header fields'],
    ['{"from": "a@example.com"}', 'header fields'],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), '.msg'],
    ['inbox/message.eml', 'file name'],
    [undefined, 'a string, bytes or a stream'],
  ])('NOT_MAIL (%#)', async (input, hint) => {
    await expect(inspect(input)).rejects.toMatchObject({
      name: 'MailinlayError',
      code: 'NOT_MAIL',
      message: expect.stringContaining(hint),
    });
  });

  test('a message cut at any byte is TRUNCATED, and has no other error', async () => {
    const eml = mail(multipart('mixed', related(both(), image()), pdf)).trimEnd();
    for (let length = 'From:'.length; length < eml.length; length++) {
      const errors = (await found(eml.slice(0, length))).filter((each) => each.startsWith('error'));
      expect(errors, `at ${length}`).toEqual(['error TRUNCATED']);
    }
  });

  test.each([
    'Content-Type: text/html\r\n\r\n<html><body><p>Hel',
    'Content-Type: text/html\r\n\r\n<p><img alt="a"\r\n',
    'Content-Transfer-Encoding: base64\r\n\r\nSGVsbG8gd',
    'Content-Transfer-Encoding: quoted-printable\r\n\r\ncaf=C',
  ])('one part that is cut is TRUNCATED (%#)', async (eml) => {
    expect(await found(`From: a@example.com\r\n${eml}`)).toEqual(['error TRUNCATED']);
  });

  test('a bounce may return the start of a message', async () => {
    const report = multipart('report', text, attached(related(both(), image())).slice(0, -80));
    expect(await found(mail(report))).toEqual(['warning TRUNCATED']);
  });

  const nested = (wrap, depth) => Array.from({ length: depth }).reduce((inner) => wrap(inner), text);
  test.each([
    ['nested multiparts', () => nested((inner) => multipart('mixed', inner), 5000)],
    ['nested messages', () => nested(attached, 5000)],
    ['parts', () => multipart('mixed', ...Array(20_000).fill(text))],
    ['header fields', () => `${'X-A: b\r\n'.repeat(300_000)}${text}`],
    ['elements', () => both('<div>'.repeat(300_000))],
  ])('too many %s are TOO_COMPLEX', async (_, make) => {
    const { problems, tree } = await inspect(mail(make()));
    expect(problems[0]).toMatchObject({ severity: 'error', code: 'TOO_COMPLEX' });
    expect(formatTree(JSON.parse(JSON.stringify(tree)))).not.toBe('');
  });

  test('an endless stream is refused', async () => {
    const endless = async function* () {
      while (true) yield Buffer.alloc(1024 ** 2 * 16);
    };
    await expect(inspect(endless())).rejects.toMatchObject({ code: 'INPUT_TOO_LARGE' });
  });

  test('a flood of one fault is cut short', async () => {
    const { problems } = await inspect(
      mail(both(Array.from({ length: 150 }, (_, n) => `<img src=${n}>`).join(''))),
    );
    expect(problems).toHaveLength(100);
    expect(problems[99].message).toContain('50 more');
  });
});
