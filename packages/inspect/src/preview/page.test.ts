import { describe, expect, test } from 'vitest';
import { inspect } from '../index.js';
import {
  attached,
  both,
  html,
  image,
  leaf,
  mail,
  multipart,
  related,
  text,
} from '../messages.test.helper.js';
import { BLUE, bodies, dataUrl, LOGO, RED } from '../samples.test.helper.js';

describe('preview', () => {
  test('resolves cid: and Content-Location', async () => {
    const page = html(
      `${LOGO}<p style="background:url('../b.png')">`,
      'Content-Location: https://example.com/mail/',
    );
    const located = leaf('image/png', BLUE, 'Content-Location: https://example.com/\r\n b.png');
    expect(await bodies(mail(related(page, image(), located)))).toEqual([
      `<img src="${dataUrl(RED)}"><p style="background:url('${dataUrl(BLUE)}')">`,
    ]);
  });

  test('resolves the cids of a stylesheet, even one that imports itself', async () => {
    const sheet = leaf('text/css', '@import "cid:css";p{background:url(cid:logo@x)}', 'Content-ID: <css>');
    const [body] = await bodies(mail(related(both('<link rel=stylesheet href="cid:css">'), sheet, image())));
    expect(atob(/^<style media="all">@import "data:text\/css.*?,(.*)";/.exec(body)[1])).toBe(
      `@import "data:,";p{background:url(${dataUrl(RED)})}`,
    );
  });

  test.each([
    ['linked', (index) => `<link rel=stylesheet href="cid:css" media="(min-width:${index}px)">`],
    ['imported', () => '<style>@import "cid:css";</style>'],
  ])('a stylesheet that is %s 1,400 times does not multiply the page', async (_, use) => {
    const css = 'p{color:red}'.repeat(8000);
    const uses = Array.from({ length: 1400 }, (_, index) => use(index)).join('');
    const eml = mail(related(both(uses), leaf('text/css', css, 'Content-ID: <css>')));
    const { previewHtml } = await inspect(eml);
    expect(previewHtml.includes(btoa(css))).toBe(true);
    expect(previewHtml.length).toBeLessThan(4 * eml.length);
  });

  test('keeps the order of text and images, and each attached message apart', async () => {
    const pieces = [
      leaf('text/plain', '<one>'),
      image(),
      html('two'),
      attached(related(both(), image('<logo@x>', BLUE))),
    ];
    const [outer, inner] = await bodies(mail(multipart('mixed', ...pieces)));
    expect(outer).toMatch(/&lt;one>.*<img src="data:image\/png.*two$/s);
    expect(inner).toBe(`<img src="${dataUrl(BLUE)}">`);
  });

  test.each([
    ['charset=iso-8859-1', Buffer.from('caf\xe9', 'latin1'), 'café'],
    ['charset=koi8-r', Buffer.from('cdc9d2', 'hex'), 'мир'],
    ['charset=Shift_JIS', Buffer.from('93fa967b', 'hex'), '日本'],
    ['charset=ISO-2022-JP', '\x1b$BF|K\\\x1b(B', '日本'],
    ['charset=unheard-of', 'café', 'café'],
    ['format=flowed; delsp=yes', 'un \r\nbroken', 'unbroken'],
  ])('reads text with %s', async (parameters, bytes, expected) => {
    expect((await bodies(mail(leaf(`text/plain; ${parameters}`, bytes))))[0]).toContain(expected);
  });

  test('shows the subject and file names as text', async () => {
    const file = leaf('application/pdf; name="<img src=x>.pdf"', '%PDF');
    const { previewHtml } = await inspect(
      mail(multipart('mixed', text, file), '=?utf-8?Q?=C3=A9</title><script>?='),
    );
    expect(previewHtml).toContain('<h1>é&lt;/title>&lt;script></h1>');
    expect(previewHtml).toContain('&lt;img src=x>.pdf (4 B)');
    expect(previewHtml).not.toMatch(/<script|<img/);
  });

  test('has a policy and a sandbox, and no tag that connects ahead of them', async () => {
    const tags =
      '<LINK/rel=preconnect href=//a><meta\nhttp-equiv=refresh><base href=//a><iframe src=//a></iframe><form action=//a><set attributeName=href to=//a><script>';
    const eml = mail(html(`"></iframe>${tags}<svg><style>${tags}</style></svg><a href="//a">`));
    expect((await inspect(eml)).previewHtml).toMatch(/default-src 'none'.*<iframe [^>]*sandbox="" /s);
    const [body] = await bodies(eml);
    expect(body).not.toMatch(/<(?:link|meta|base|iframe|form|set|script)\b/i);
    expect(body).toMatch(/<a href=about:srcdoc#/);
  });

  test('text that would take gigabytes to escape is left out', async () => {
    expect(await bodies(mail(html('&'.repeat(3_000_000))))).toEqual(['']);
  });

  test('an image that is used without end does not make an endless page', async () => {
    const large = Buffer.concat([RED, Buffer.alloc(1024 ** 2)]);
    const { previewHtml } = await inspect(mail(related(both(LOGO.repeat(5000)), image('<logo@x>', large))));
    expect(previewHtml.length).toBeLessThan(140 * 1024 ** 2);
    expect(previewHtml.includes('too large to show')).toBe(true);
  });
});
