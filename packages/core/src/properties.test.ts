import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { cidOf, folder, png, readMail } from '@mailinlay/testing';
import fc from 'fast-check';
import { simpleParser } from 'mailparser';
import { expect, test } from 'vitest';
import { compose, createMimeStream, embed, MailinlayError } from './index.js';
import { nameFor } from './rewrite/added-markup.js';

// For a long run: PROPERTY_RUNS=20000 PROPERTY_SEED=7 npx vitest run properties --testTimeout=0
fc.configureGlobal({
  numRuns: Number(process.env.PROPERTY_RUNS ?? 100),
  seed: Number(process.env.PROPERTY_SEED ?? 2387),
});
const check = (...args) => fc.assert(fc.asyncProperty(...args));

const [a, b] = [png(), png(0x1010e0)];
const dataUri = `data:image/png;base64,${b.toString('base64')}`;
const site = () => folder({ 'a.png': a, 'b c.png': b, 's.css': '@import "s.css";p{background:url(a.png)}' });
const mode = fc.constantFrom('compatible', 'self-contained', 'all');
const anyText = fc.oneof(
  fc.string({ unit: 'grapheme', maxLength: 120, size: 'max' }),
  fc.string({
    unit: fc.constantFrom(
      ...' "\\=?_;,.:<>@()%*\'aé😀\t',
      '=?UTF-8?B?YQ==?=',
      'From ',
      'x'.repeat(70),
      '--',
      '=_',
    ),
    maxLength: 30,
    size: 'max',
  }),
);
const lines = fc
  .array(fc.tuple(anyText, fc.constantFrom('', '\n', '\r\n', '\r')))
  .map((parts) => parts.flat().join(''));

// Each piece is its source and what must become of it. "@" marks a reference.
const reference = fc.constantFrom(['a.png', a], ['./b%20c.png?v=1', b], [dataUri, b]);
const piece = fc.oneof(
  anyText.map((text) => Array(2).fill(text.replaceAll('<', '&lt;').replaceAll('\ufeff', ''))),
  fc
    .constantFrom(
      '<div>',
      '</div>',
      '</td>',
      '<table><tr>',
      '\r\n',
      '<!-- <img src="x"> -->',
      '<img src="{{x}}">',
      '<a href="a.png">',
      '<script>"<img src=x>"</script>',
      '<img src="cid:x">',
    )
    .map((markup) => [markup, markup]),
  fc
    .tuple(
      fc.constantFrom(
        ['<img src="@">'],
        ["<IMG\nalt='>' SRC = '@' />"],
        ['<td background=@ >', '<td data-mailinlay="cell" style="background-image:url(@)" background=@ >'],
        ['<!--[if mso]><v:fill src="@"/></td><![endif]-->'],
        ['<img src="@" srcset="gone.png 2x">', '<img src="@">'],
        [
          '<th style="background:red url(&quot;@&quot;);top:0">',
          '<th background="@" data-mailinlay="cell" style="background:red url(&quot;@&quot;);top:0">',
        ],
      ),
      reference,
    )
    .map(([[source, result = source], [url, bytes]]) => [
      source.replace('@', url),
      result.replaceAll('@', `cid:${cidOf(bytes)}`),
    ]),
);
const pieces = fc
  .array(piece, { maxLength: 25, size: 'max' })
  .map((list) => [0, 1].map((side) => `<p>${list.map((each) => each[side]).join('')}`))
  .map(([source, result]) => [source, result + hiddenImagesFor(result)]);

/** A cell's image, and one that only VML uses, gain a hidden img at the end. No other does. */
function hiddenImagesFor(html) {
  const urlsIn = (pattern) => Array.from(html.matchAll(pattern), ([, url]) => url);
  const onCells = urlsIn(/background="?(cid:\w+@inline)/g);
  const inImages = urlsIn(/<img\s(?:alt='>' )?src ?= ?["'](cid:\w+@inline)/gi);
  const onlyInVml = urlsIn(/<v:fill src="(cid:[^"]+)"/g).filter((url) => !inImages.includes(url));
  const images = [...new Set([...onCells, ...onlyInVml])].map(
    (url) =>
      `<img id="${nameFor(url)}" src="${url}" alt="" width="0" height="0" style="display:none!important">`,
  );
  const rule =
    '<style>:where(.moz-text-html [data-mailinlay=cell]){background-image:revert-layer!important;& {background-image:revert-layer!important}}</style>';
  return images.length > 0
    ? `<!--[if !mso]><!-->${images.join('')}${onCells.length > 0 ? rule : ''}<!--<![endif]-->`
    : '';
}

test('nothing changes but references and repairs, and a second pass changes nothing', async () => {
  const baseDir = site();
  await check(pieces, async ([source, expected]) => {
    const email = await embed(source, { baseDir });
    expect(email.html).toBe(expected);
    expect(await embed(email.html, { baseDir })).toMatchObject({
      html: email.html,
      text: email.text,
      attachments: [],
    });
  });
});

const name = anyText.map((text) => text.replace(/\s+/g, ' ').trim()).filter(Boolean);
const fields = fc.record({
  subject: name,
  from: fc.record({
    name: name.filter((text) => !/@|=\?|^["']/.test(text)),
    address: fc.constant('me@example.com'),
  }),
  headers: fc.record({ 'X-Note': anyText }),
  text: lines.map((text) => `a${text}z`),
  html: lines.map((text) => `<p>${text}</p>`),
  attachments: fc.array(
    fc.record({
      filename: name,
      content: fc.uint8Array({ maxLength: 300, size: 'max' }),
      contentType: fc.constant('application/pdf'),
    }),
    { maxLength: 3 },
  ),
  layout: fc.constantFrom('related', 'alternative'),
});

test('headers, text, file names and bytes come back equal through two other parsers', async () => {
  const lf = (text) => text.replace(/\r\n?/g, '\n').trimEnd();
  await check(fields, async (input) => {
    const raw = await compose(input).toBuffer();
    const [postal, parsed] = [await readMail(raw), await simpleParser(raw, { skipTextToHtml: true })];
    for (const mail of [postal, { ...parsed, from: parsed.from.value[0] }]) {
      expect([mail.subject, mail.from.name, lf(mail.text), lf(mail.html)]).toEqual([
        input.subject,
        input.from.name,
        lf(input.text),
        lf(input.html),
      ]);
      expect(mail.attachments.map(({ content }) => [...content])).toEqual(
        input.attachments.map(({ content }) => [...content]),
      );
      // mailparser decodes a file name twice when it looks like an encoded word.
      for (const [index, { filename }] of input.attachments.entries()) {
        if (!filename.includes('=?')) expect(mail.attachments[index].filename).toBe(filename);
      }
    }
  });
});

test('every line is 7-bit, ends in CRLF and fits, the size is exact, and no boundary is inside a part', async () => {
  await check(
    fields,
    fc.constantFrom(undefined, 'a', '--', '=_'),
    fc.boolean(),
    async (input, boundary, isBare) => {
      const message = compose({ ...input, boundary, ...(isBare && { text: undefined, attachments: [] }) });
      const raw = (await message.toBuffer()).toString('latin1');
      expect(raw.length).toBe(message.size);
      expect(raw).toMatch(/^(?:[\t -~]{0,998}\r\n)+$/);
      for (const part of raw.split(/^--.*=_(?:mix|rel|alt)/m))
        expect(part.slice(part.indexOf('\r\n\r\n'))).not.toMatch(/.{77}|[ \t]\r/);
      for (const word of raw.slice(0, raw.indexOf('\r\n\r\n')).match(/=\?UTF-8\?B\?[^?]*\?=/g) ?? [])
        expect(word.length).toBeLessThanOrEqual(75);
      for (let node = message.root; node.children; node = node.children[0]) {
        expect(raw.split(`\n--${node.boundary}`)).toHaveLength(node.children.length + 2);
      }
    },
  );
});

test('the output is the same however the input is cut', async () => {
  const options = { baseDir: site(), boundary: 'b', date: new Date(0), messageId: 'a@example.com' };
  const cut = (whole, sizes) => {
    const chunks = [];
    for (let at = 0; at < whole.length; at += chunks.at(-1).length)
      chunks.push(whole.slice(at, at + sizes[chunks.length % sizes.length]));
    return Readable.from(chunks);
  };
  const sizes = fc.array(fc.integer({ min: 1, max: 130 }), { minLength: 1 });
  await check(
    pieces,
    fc.uint8Array({ maxLength: 999, size: 'max' }),
    sizes,
    fc.boolean(),
    async ([html], content, sizes, asBytes) => {
      const email = await embed(html, options);
      const whole = await compose({
        ...options,
        ...email,
        attachments: [...email.attachments, { content, filename: 'a.bin' }],
      }).toBuffer();
      const stage = createMimeStream({
        ...options,
        attachments: [{ content: cut(content, sizes), filename: 'a.bin' }],
      });
      expect(String(await pipeline(cut(asBytes ? Buffer.from(html) : html, sizes), stage, buffer))).toBe(
        String(whole),
      );
    },
  );
});

test('mutated HTML, CSS, srcset and data URIs give a result or a MailinlayError', async () => {
  const baseDir = site();
  const seeds = fc.constantFrom(
    `<base href="x/"><link rel=stylesheet href=s.css><style>@import url("s.css") layer(a) print;@font-face{src:url(a.png)}.a td{background:image-set("a.png" 1x)}</style>`,
    `<picture><source srcset="a.png 1x, ${dataUri} 2x"><img srcset="a.png, //example.com/b 9w" data-embed=true></picture>`,
    `<div class=a style="background:url(&quot;a.png&quot;) 0 0/cover"><table background=a.png style='background:#fff url(a.png)'><tr><td><ol><li><a href="tel:1">x`,
    `<meta charset=gbk><!--[if mso]><v:fill src="file:///a.png"/><![endif]--><img src="${dataUri}" hidden><link rel=preload as=image href=a.png>`,
  );
  const splinter = fc.oneof(
    fc.constantFrom(
      ...'"\'<>()\\&;:,%/{}#?= \n\0\ud800',
      'url(',
      '/*',
      '-->',
      '&#0;',
      '\\0',
      '%00',
      '%ff',
      '../',
      '[',
      'http://[',
      '__proto__',
      'constructor',
    ),
    fc.string({ maxLength: 3 }),
  );
  const mutations = fc.array(fc.tuple(fc.nat(999), fc.nat(12), splinter), { minLength: 1, maxLength: 6 });
  const onError = fc.constantFrom(undefined, 'keep', 'remove');
  await check(
    fc.array(seeds, { minLength: 1, maxLength: 2 }),
    mutations,
    mode,
    onError,
    fc.boolean(),
    async (parts, changes, mode, onError, asBytes) => {
      const html = changes.reduce(
        (text, [at, length, insert]) =>
          text.slice(0, at % text.length) + insert + text.slice((at % text.length) + length),
        parts.join(''),
      );
      const options = { baseDir, mode, onError, remote: false, transform: () => undefined };
      const email = await embed(asBytes ? Buffer.from(html, 'latin1') : html, options).catch(
        (error) => error,
      );
      if (email instanceof Error) expect(email).toBeInstanceOf(MailinlayError);
      else {
        const everything = [email.html, ...email.attachments.map(({ content }) => content)].join();
        for (const { cid } of email.attachments) expect(everything).toContain(`cid:${cid}`);
      }
    },
  );
});
