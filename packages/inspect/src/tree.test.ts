import { Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { formatTree, inspect } from './index.js';
import { both, image, leaf, mail, multipart, pdf, related, text } from './messages.test.helper.js';
import { LOGO, RED } from './samples.test.helper.js';

describe('tree', () => {
  const eml = mail(multipart('mixed', related(both(), image()), pdf));

  test('gives decoded sizes, as plain data', async () => {
    const result = await inspect(eml);
    expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
    expect(result.tree.size).toBe(5 + LOGO.length + RED.length + 4);
    expect(result.tree.children[1]).toStrictEqual({
      contentType: 'application/pdf',
      size: 4,
      filename: 'a.pdf',
      disposition: 'attachment',
      children: [],
    });
    expect(formatTree(result.tree).split('\n')).toEqual([
      `multipart/mixed  ${31 + RED.length} B`,
      `├─ multipart/related  ${27 + RED.length} B`,
      '│  ├─ multipart/alternative  27 B',
      '│  │  ├─ text/plain  5 B',
      '│  │  └─ text/html  22 B',
      `│  └─ image/png  ${RED.length} B  cid:logo@x`,
      '└─ application/pdf  4 B  attachment  a.pdf',
    ]);
  });

  test.each([
    ['bytes', new Uint8Array(Buffer.from(eml))],
    ['a stream of single bytes', Readable.from([...Buffer.from(eml)].map((byte) => Uint8Array.of(byte)))],
    ['LF line ends', eml.replaceAll('\r\n', '\n')],
    ['CR line ends', eml.replaceAll('\r\n', '\r')],
    ['an mbox line', `From a@example.com Mon Jan  5 10:00:00 2026\n${eml}`],
    ['a byte-order mark and a blank line', `\ufeff\r\n${eml}`],
    ['no last line end', eml.trimEnd()],
    ['an epilogue', `${eml}Scanned for viruses.`],
  ])('is the same with %s', async (_, variant) => {
    expect(await inspect(variant)).toEqual(await inspect(eml));
  });

  test('opens attached messages, encoded or in a digest', async () => {
    const digest = multipart('digest', `\r\n${mail(text)}`, leaf('message/rfc822', mail(text)));
    const message = { contentType: 'message/rfc822', size: 5, children: [{ contentType: 'text/plain' }] };
    expect((await inspect(mail(digest))).tree.children).toMatchObject([message, message]);
  });

  test('nothing from the message can steer a terminal', async () => {
    const name = "Content-Disposition: attachment; filename*=utf-8''%1B%5B2J%0A%C2%9B%E2%80%AEa";
    const part = leaf('a/\x1bb', 'x', name, 'Content-ID: <\x07>');
    const { tree, problems } = await inspect(
      mail(related(both('<img src="cid:\x1b\u202e"><img src="\u202e.png">'), part)),
    );
    expect(problems).toHaveLength(4);
    expect(formatTree(tree).split('\n')).toHaveLength(5);
    const shown = formatTree(tree).replaceAll('\n', '') + problems.map(({ message, url }) => message + url);
    expect(shown).not.toMatch(/[\p{Cc}\u202e]/u);
  });
});
