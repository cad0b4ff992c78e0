import { cidOf, folder, png, readMail, treeOf } from '@mailinlay/testing';
import { simpleParser } from 'mailparser';
import { describe, expect, test } from 'vitest';
import { compose, embed } from '../index.js';
import { placeAttachments } from '../internal.js';

const [a, b] = [png(), png(0x1010e0)];
const site = () => folder({ 'a.png': a, 'b.png': b, 's.css': 'p{background:url(b.png)}' });
const cidsIn = (parts) => parts.map(({ cid }) => cid);
const place = (html, ...cids) =>
  placeAttachments({ html, attachments: cids.map((cid) => ({ cid, filename: 'a.png', content: a })) });

describe("a caller's cid", () => {
  test.each([
    ['<img src="cid:a&#x3D;b@x">', 'a=b@x'],
    ['<img src="cid:a&amp;b&amp;c">', 'a&b&c'],
    ['<img src="&#99;id&colon;a">', 'a'],
    ['<img src=" CID:a%2Bb ">', 'a+b'],
    ['<img src="cid:50%off%">', '50%off%'],
    ['<img src="cid:&lt;a@x&gt;">', '<a@x>'],
    ['<img src="cid:logo">', 'cid:logo'],
    ['<img src="cid:cid:logo">', 'cid:logo'],
    ['<img src="cid:Logo">', 'logo'],
    ['<img src="cid:a,b">', 'a,b'],
    ['<img srcset="x.png 1x, cid:a 2x">', 'a'],
    ['<p style="background:url(&quot;cid:a (1)&quot;)">', 'a (1)'],
    ['<style>p{background:url(cid:a\\=b)}</style>', 'a=b'],
    ['<svg><use href="cid:icons#up"/></svg>', 'icons'],
    ['<a href="cid:terms&#64;x">Terms</a>', 'terms@x'],
    ['<object data="cid:a&#x3D;b"></object>', 'a=b'],
    ['<!--[if mso]><o:OLEObject data="cid:a"/><![endif]-->', 'a'],
    [`<p style="filter:progid:AlphaImageLoader(src='cid:a')">`, 'a'],
    ['<img src="cid:badge-{{level}}">', 'badge-gold'],
  ])('%s uses %s', (html, cid) => expect(place(html, cid).inline).toHaveLength(1));

  test.each([
    ['<img src="cid:logo2">', 'logo'],
    ['<a data-x="cid:logo.png">', 'logo'],
    ['<p>Write cid:logo there.</p>', 'logo'],
    ['<!-- <img src="cid:logo"> -->', 'logo'],
    ['<img src="cid:badge-{{level}}">', 'logo'],
  ])('%s does not use %s', (html, cid) => expect(cidsIn(place(html, cid).attached)).toEqual([cid]));

  test('is told from a longer one', () => {
    expect(place('<img src="cid:logo (1)"><img src="cid:logo">', 'logo', 'logo (1)').inline).toHaveLength(2);
    expect(place('<img src="cid:logo (1)">', 'logo', 'logo (1)')).toMatchObject({
      inline: [{ cid: 'logo (1)' }],
      attached: [{ cid: 'logo' }],
      missing: [],
    });
  });

  test('may stand in its headers, or be used by its stylesheet', () => {
    const attachments = [
      { content: a, headers: { 'content-id': '<a>' } },
      { content: b, cid: 'b' },
      { content: 'p{background:url(cid:b)}', filename: 's.css', cid: 's' },
    ];
    const html = '<link rel=stylesheet href="cid:s"><img src="cid:a">';
    expect(cidsIn(placeAttachments({ html, attachments }).inline)).toEqual(['a', 'b', 's']);
  });
});

describe('a part of ours', () => {
  const both = () => embed('<img src="a.png">[<img src="b.png">]', { baseDir: site() });

  test.each([
    ['as it is', (email) => email],
    ['after JSON', (email) => JSON.parse(JSON.stringify(email))],
    ['after structuredClone', structuredClone],
  ])('is dropped once the HTML does not use it, %s', async (_, copy) => {
    const email = copy(await both());
    const raw = await compose({ ...email, html: email.html.replace(/\[.*\]/, ''), text: false }).toBuffer();
    expect(await treeOf(raw)).toBe('related(text/html, image/png)');
    expect((await readMail(raw)).attachments[0].content).toEqual(a);
  });

  test('is dropped with the stylesheet that used it, and from a message with no HTML', async () => {
    const email = await embed('<link rel=stylesheet href=s.css><p>Hi', { baseDir: site(), mode: 'all' });
    expect(placeAttachments(JSON.parse(JSON.stringify(email))).inline).toHaveLength(2);
    expect(placeAttachments({ ...email, html: '<p>Hi' })).toMatchObject({ inline: [], attached: [] });
    expect(compose({ ...email, html: undefined }).root.contentType).toBe('text/plain');
  });

  test.each(['%40', '&#64;', '&commat;'])('stays when a sanitiser writes its @ as %s', async (at) => {
    const email = await both();
    expect(placeAttachments({ ...email, html: email.html.replaceAll('@', at) }).inline).toHaveLength(2);
  });

  test('stays when the caller attaches it on purpose, as does a cid that only looks like ours', async () => {
    const [part] = (await both()).attachments;
    const attachments = [
      { ...part, contentDisposition: 'attachment' },
      { cid: 'logo@inline', content: b },
    ];
    expect(placeAttachments({ html: '<p>', attachments }).attached).toHaveLength(2);
  });

  test('that a reply quotes without its bytes is an error that names both causes, and can be allowed', async () => {
    const html = `<p>Thanks</p><blockquote>${(await both()).html}</blockquote>`;
    expect(() => compose({ html })).toThrow(/\.\.\.email\.attachments.*reply.*allowMissingParts/);
    expect((await readMail(await compose({ html, allowMissingParts: true }).toBuffer())).html).toContain(
      html,
    );
  });
});

test.each([
  ['embedded again', (html) => embed(html)],
  ['as it is', (html) => ({ html, attachments: [] })],
])("mailparser's HTML, %s, and its attachments carry each image once", async (_, prepare) => {
  const first = await embed('<img src="a.png"><img src="cid:mine">', { baseDir: site() });
  const files = [
    { cid: 'mine', content: b },
    { filename: 'copy.png', content: a },
    { filename: 'gmail.png', content: a, cid: 'f_1', contentDisposition: 'attachment' },
  ];
  const parsed = await simpleParser(
    await compose({ ...first, attachments: [...first.attachments, ...files] }).toBuffer(),
  );
  const email = await prepare(parsed.html);
  const { inline, attached } = placeAttachments({
    ...email,
    attachments: [...email.attachments, ...parsed.attachments],
  });
  expect(cidsIn(inline)).toEqual(email.attachments.length > 0 ? [cidOf(a), cidOf(b)] : []);
  expect(attached.map(({ filename }) => filename)).toEqual(['copy.png', 'gmail.png']);
});

test.each([
  [{ filename: 'photo.png', content: Buffer.from('\xff\xd8\xff\xe0', 'latin1') }, /^photo\.jpe?g$/],
  [{ filename: 'photo.JPEG', contentType: 'image/jpeg', content: a }, /^photo\.JPEG$/],
  [{ filename: 'v1.2 logo', content: a }, /^v1\.2 logo\.png$/],
  [{ filename: 'a.pdf', contentType: 'application/octet-stream', content: a }, /^a\.pdf$/],
])('matchExtensions %#', (attachments, name) => {
  expect(placeAttachments({ attachments }, { matchExtensions: true }).attached[0].filename).toMatch(name);
});
