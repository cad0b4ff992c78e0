import { expect, test } from 'vitest';
import { encodeQuotedPrintable } from './quoted-printable.js';

const encode = (text) => Buffer.concat([...encodeQuotedPrintable(text)]).toString('latin1');

test.each([
  ['a=b', 'a=3Db'],
  ['a  \nb\t', 'a =20\r\nb=09'],
  ['a\rb\r\nc\n', 'a\r\nb\r\nc\r\n'],
  ['.a\nFrom me.', '=2Ea\r\n=46rom me.'],
  ['é€😀\ud800\0', '=C3=A9=E2=82=AC=F0=9F=98=80=EF=BF=BD=00'],
  [`${'x'.repeat(75)}\n${'x'.repeat(74)} \n`, `${'x'.repeat(75)}\r\n${'x'.repeat(74)}=\r\n=20\r\n`],
])('%j', (text, expected) => expect(encode(text)).toBe(expected));

test.each(['x \r\n', '😀', '€', '\n', '=', 'From. '])(
  'is right wherever %j meets the end of a block',
  (piece) => {
    for (let shift = 0; shift < piece.length; shift++) {
      const text = 'x'.repeat(shift) + piece.repeat(200_000 / piece.length);
      const encoded = encode(text);
      const decoded = decodeURIComponent(encoded.replaceAll('=\r\n', '').replaceAll('=', '%'));
      expect(decoded === text.replace(/\r?\n/g, '\r\n')).toBe(true);
      expect(encoded.search(/^.{77}|[ \t]\r|^\.|^From/m)).toBe(-1);
    }
  },
);

test('escapes the same characters at every place in a run', () => {
  for (const code of [...Array(0x180).keys()].filter((code) => code !== 10 && code !== 13)) {
    const character = String.fromCharCode(code);
    const escaped = Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '=$&');
    const written = /[\t -<>-~]/.test(character) ? character : escaped;
    for (const before of ['x', 'xx', 'xxx', 'xxxx'])
      expect(encode(`${before}${character}xxxx`)).toBe(`${before}${written}xxxx`);
  }
});
