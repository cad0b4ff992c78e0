import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { folder, png } from '@mailinlay/testing';
import { describe, expect, test } from 'vitest';
import { zip } from '../command.test.helper.js';
import { embedInput } from '../input/embed-input.js';

const [a, b] = [png(), png(1)];
const img = (src) => `Hi<img src="${src}">`;
const section = (src) => `<mj-section><mj-column><mj-image src="${src}"/></mj-column></mj-section>`;
const mjml = (body) => `<mjml><mj-body>${body}</mj-body></mjml>`;

const embed = async (input, options) => (await embedInput(input, { remote: false, ...options })).email;
const fromZip = (content, options) => embed({ name: 'mail.zip', content }, options);
const fromZipFile = (content, options) =>
  embed({ name: 'mail.zip', content, path: join(folder({ 'mail.zip': content }), 'mail.zip') }, options);
const images = async (email) => (await email).attachments.map(({ content }) => content);

describe.each([
  ['a zip', (files, options) => fromZip(zip(files), options)],
  ['a zip on disk', (files, options) => fromZipFile(zip(files), options)],
  ['a folder', (files, options) => embed({ name: 'mail', folder: folder(files) }, options)],
])('%s', (_, open) => {
  test.each([
    [
      'litter',
      { 'x/y/a.html': img('i/a.png'), 'x/y/i/a.png': a, '__MACOSX/x/y/._a.html': '\0', '._a.html': '\0' },
    ],
    ['images beside its folder', { 'html/a.htm': img('../i/a.png'), 'i/a.png': a }],
    ['two images of one name', { 'x/a.html': img('a.png'), 'x/a.png': a, 'a.png': b }],
    ['a path from the root', { 'x/a.html': img('/i/a.png'), 'x/i/a.png': a }],
    ['other letter case, and backslashes', { 'A.HTML': img('Img\\A.PNG'), 'img/a.png': a }],
    ['names in NFD', { 'gru\u0308n #1 %41.html': img('gr%C3%BCn.png?v=2'), 'gru\u0308n.png': a }],
    [
      'a stylesheet',
      {
        'a.html': '<link rel="stylesheet" href="c/a.css">',
        'c/a.css': 'p{background:url(a.png)}',
        'c/a.png': a,
      },
    ],
    ['HTML under another name', { 'mail.txt': `<html>${img('a.png')}`, 'README.txt': 'Hello', 'a.png': a }],
    [
      "Word's companions",
      { 'a.htm': img('a_files/a.png'), 'a_files/header.htm': '<html>', 'a_files/a.png': a },
    ],
    ['MJML at the top', { 'a.mjml': mjml(section('a.png')), 'a.png': a }],
    [
      'MJML that includes from a folder above',
      {
        'x/a.mjml': mjml('<mj-include path="../parts/top.mjml"/>'),
        'parts/top.mjml': section('a.png'),
        'parts/a.png': a,
        'a.png': b,
      },
    ],
    [
      'MJML and its includes',
      {
        'x/a.mjml': mjml('<mj-include path="./parts/top.mjml"/>'),
        'x/parts/top.mjml': mjml(section('a.png')),
        'x/parts/unused.mjml': section('a.png'),
        'x/parts/a.png': a,
      },
    ],
  ])('with %s', async (_, files) => expect(await images(open(files))).toEqual([a]));

  test('with several emails says which, and takes the one that is chosen', async () => {
    const files = {
      'x/one.html': img('a.png'),
      'x/two.mjml': mjml(section('b.png')),
      'x/a.png': a,
      'x/b.png': b,
    };
    await expect(open(files)).rejects.toThrow(/2 emails: "x\/one.html", "x\/two.mjml".*--entry/);
    expect(await images(open(files, { entry: './x/one.html' }))).toEqual([a]);
    expect(await images(open(files, { entry: 'TWO.mjml' }))).toEqual([b]);
    await expect(open(files, { entry: '../one.html' })).rejects.toThrow(
      /no file.*Choose among "x\/one.html"/,
    );
  });

  test.each([
    [{}, /no HTML or MJML email\./],
    [{ 'inner.zip': zip({ 'a.html': 'Hi' }) }, /only "inner.zip"/],
    [{ 'a.html': img('gone.png') }, /"gone.png".*no such file/],
    [{ 'a.html': img('a.txt'), 'a.txt': 'secret' }, /not an image/],
    [{ 'a.html': '# Hi' }, /Markdown/],
    [{ 'a.eml': 'Content-Type: text/html\n\n<html>Hi' }, /a saved message/],
  ])('%j is refused', (files, expected) => expect(open(files)).rejects.toThrow(expected));
});

test('nothing beside a zip or folder is read, unless baseDir allows it', async () => {
  const root = folder({ 'a.png': a, 'mail/a.html': img('../a.png'), 'linked/a.html': img('a.png') });
  symlinkSync('../a.png', join(root, 'linked/a.png'));
  const zipped = (src) => ({
    name: 'a.zip',
    path: join(root, 'a.zip'),
    content: zip({ 'a.html': img(src), '../a.png': b }),
  });
  const folders = ['mail', 'linked'].map((name) => ({ name, folder: join(root, name) }));
  for (const input of [zipped('../a.png'), zipped(`file://${root}/a.png`), ...folders]) {
    await expect(embed(input)).rejects.toMatchObject({ code: 'OUTSIDE_BASE_DIR' });
    expect(await images(embed(input, { baseDir: [root] }))).toEqual([a]);
  }
});

describe('an entry of a zip', () => {
  /** The zip with one name's bytes replaced, which leaves the UTF-8 flag unset. */
  function named(bytes, src) {
    const stand = 'Q'.repeat(bytes.length);
    const content = zip({ 'a.html': img(src), [`${stand}.png`]: a }).toString('latin1');
    return Buffer.from(content.replaceAll(stand, bytes.toString('latin1')), 'latin1');
  }

  test.each([
    ['UTF-8 with no flag', Buffer.from('größe'), 'größe.png'],
    ['CP437', Buffer.from('677294e165', 'hex'), 'größe.png'],
    ['CP866', Buffer.from('abaea3ae', 'hex'), 'лого.png'],
    ['Shift_JIS, with a byte like a backslash', Buffer.from('955c8e86', 'hex'), '表紙.png'],
    ['GBK that is also valid UTF-8', Buffer.from('cdbcc6ac31', 'hex'), '图片1.png'],
    ['CP850', Buffer.from('70726f6d6f87c66f', 'hex'), 'promoção.png'],
    ['CP852', Buffer.from('bea28886', 'hex'), 'żółć.png'],
    ['CP857', Buffer.from('6461a7', 'hex'), 'dağ.png'],
    ['CP775', Buffer.from('d0d8756f6c6173', 'hex'), 'ąžuolas.png'],
    ['CP737', Buffer.from('a2a69ae6abaca7a6', 'hex'), 'λογότυπο.png'],
    ['CP862', Buffer.from('8c858285', 'hex'), 'לוגו.png'],
    ['CP720', Buffer.from('ace39fa9', 'hex'), 'شعار.png'],
    ['CP874', Buffer.from('c3d9bb', 'hex'), 'รูป.png'],
    ['Big5, with a byte like a backslash', Buffer.from('a55cafe0', 'hex'), '功能.png'],
    ['CP949', Buffer.from('b7ceb0ed', 'hex'), '로고.png'],
    ['a path with backslashes', Buffer.from('img\\a'), 'img/a.png'],
    ['a path from the root', Buffer.from('/img/a'), 'img/a.png'],
  ])('may be named in %s', async (_, bytes, src) =>
    expect(await images(fromZip(named(bytes, src)))).toEqual([a]),
  );

  test('may lie beside the email in a folder whose name is in a code page too', async () => {
    const content = zip({ 'QQQQ/a.html': img('图片.PNG'), 'QQQQ/ZZZZ.png': a }).toString('latin1');
    const inGbk = content.replaceAll('QQQQ', '\xd3\xca\xbc\xfe').replaceAll('ZZZZ', '\xcd\xbc\xc6\xac');
    expect(await images(fromZip(Buffer.from(inGbk, 'latin1')))).toEqual([a]);
  });

  test('may lie 200 folders deep, in another letter case', async () => {
    const path = `${'d/'.repeat(200)}a.png`;
    expect(await images(fromZip(zip({ 'a.html': img(path.toUpperCase()), [path]: a })))).toEqual([a]);
  });

  /** A zip whose image has a field of its central header changed (APPNOTE §4.3.12). */
  function changed(offset, value, image = a) {
    const content = zip({ 'a.html': img('a.png'), 'a.png': image });
    content.writeUInt16LE(value, content.lastIndexOf('PK\x01\x02') + offset);
    return content;
  }
  const large = Buffer.concat([a, Buffer.alloc(60_000)]);

  test.each([
    ['is encrypted', changed(8, 1), /encrypted.*password/],
    ['is in bzip2', changed(10, 12), /method 12/],
    ['has a wrong checksum', changed(16, 0), /damaged/],
    ['grows past its size', changed(24, 100, large), /damaged/],
    ['declares a gigabyte', changed(26, 0x4000), /over 25 MB/],
    ['is a link', changed(40, 0o120777), /symbolic link/],
    ['is cut short', changed(8, 0).subarray(0, -30), /damaged or cut short/],
  ])('that %s is refused', (_, content, expected) => expect(fromZip(content)).rejects.toThrow(expected));

  test('that nothing uses is never unpacked', async () => {
    const content = zip({ 'a.html': img('a.png'), 'a.png': a, 'design.psd': 'x' });
    content.writeUInt16LE(0x4000, content.lastIndexOf('PK\x01\x02') + 26);
    expect(await images(fromZip(content))).toEqual([a]);
  });

  test('counts towards the limit of the whole message', async () => {
    const content = zip({ 'a.html': img('a.png') + img('b.png'), 'a.png': a, 'b.png': large });
    await expect(fromZip(content, { limits: { totalBytes: 50_000 } })).rejects.toThrow('limits.totalBytes');
  });

  test('that is refused still counts towards what a zip may unpack', async () => {
    const names = Array.from({ length: 9 }, (_, at) => `${at}.png`);
    const content = zip({
      ...Object.fromEntries(names.map((name) => [name, 'x'])),
      'a.html': names.map(img).join(''),
    });
    // A central header has the size 22 bytes before the name.
    for (const name of names) content.writeUInt32LE(24 * 1024 ** 2, content.lastIndexOf(name) - 22);
    const { warnings } = await fromZip(content, { onError: 'keep' });
    expect(warnings.at(-1).message).toMatch(/"8.png".*more than 200 MB/);
  });

  test('is one of at most 10,000', async () => {
    const files = Object.fromEntries(
      Array.from({ length: 10_001 }, (_, at) => [`f${at}`, ['', { level: 0 }]]),
    );
    await expect(fromZip(zip(files))).rejects.toMatchObject({ code: 'INPUT_TOO_LARGE' });
  });
});
