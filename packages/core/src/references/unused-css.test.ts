import { folder, png } from '@mailinlay/testing';
import { describe, expect, test } from 'vitest';
import { embed } from '../index.js';

const font = Buffer.from('wOF2....');
const face = '@font-face{font-family:"Old Sans";src:url(FONT)}';
const run = (html, { isThere, ...options }) => {
  const css = (text) => text.replace('FONT', 'f.woff2').replace('IMAGE', 'a.png');
  const baseDir = folder({ 'face.css': css(face), ...(isThere && { 'f.woff2': font, 'a.png': png() }) });
  return embed(css(html), { baseDir, remote: false, ...options });
};

describe.each([
  `<style>${face}</style><p>Old Sans`,
  `<style>${face}.gone{font-family:"Old Sans"}</style><p style="font-family:Arial">`,
  '<link rel=stylesheet href=face.css><p>',
  '<style>.gone{background:url(IMAGE)}</style><p class="here">',
  '<style>.gone{background:url(IMAGE)}</style><a href="{{link}}">Hi {{name}}</a><!-- <p class=gone> -->',
  '<style>@media(max-width:9px){.gone p,p#gone:hover{background:url(IMAGE)}}</style><p>',
  '<style>@keyframes spin{from{background:url(IMAGE)}}</style><p>',
])('CSS that cannot apply: %s', (html) => {
  test.each(['compatible', 'self-contained', 'all'])('stops no send in %s', async (mode) => {
    expect(
      (await run(html, { mode, onError: 'throw' })).attachments.map(({ filename }) => filename),
    ).not.toContain('a.png');
  });

  test('adds no part', async () => {
    expect(await run(html, { isThere: true })).toMatchObject({ attachments: [], warnings: [] });
  });
});

test.each([
  `<style>${face}</style><p style="font:12px/1 old sans,serif">`,
  `<style>${face}p{font-family:Arial,'Old Sans'}</style><p>`,
  `<style>${face}:root{--f:"Old Sans"}</style><p>`,
  `<style>${face}</style><font face="Old Sans">`,
  `<style>${face}</style><p style="font-family:{{font}}">`,
  '<link rel=stylesheet href=face.css><p style="font-family:&quot;Old Sans&quot;">',
  '<style>.gone,.here{background:url(IMAGE)}</style><p class="here">',
  '<style>u+#MessageViewBody p,[data-ogsc] p{background:url(IMAGE)}</style><p>',
  '<style>.dark{background:url(IMAGE)}</style><p class="{{theme}}">',
  ...[
    '<p>{{{content}}}',
    '<p><%= yield %>',
    '<p><?php echo $body ?>',
    '<p>{{ content_for_layout }}',
    '<p {{#if vip}}class="hero"{{/if}}>',
    '<p {{attributes}}>',
    '<!--[if mso]><div class="wide hero"><![endif]--><p>',
  ].map((body) => `<style>.hero{background:url(IMAGE)}</style>${body}`),
  '<style>@keyframes spin{from{background:url(IMAGE)}}p{-moz-animation:spin 1s}</style><p>',
  '<style>@keyframes spin{from{background:url(IMAGE)}}</style><p style="animation:1s spin infinite">',
])('CSS that may apply needs its file: %s', async (html) => {
  await expect(run(html, {})).rejects.toMatchObject({ code: 'FILE_NOT_FOUND' });
});

test('self-contained takes out a remote URL that nothing uses, without a request', async () => {
  const email = await run('<style>.gone{background:url(https://example.com/a.png)}</style><p>', {
    mode: 'self-contained',
  });
  expect(email).toMatchObject({ html: '<style>.gone{background:none}</style><p>', warnings: [] });
});

test('a local URL that nothing uses does not cost Roundcube the block of a repaired rule', async () => {
  const html = '<style>.gone{background:url(gone.png)}p{background:url(IMAGE)}</style><p>Hi</p>';
  const email = await run(html, { isThere: true });
  expect(email.html).toContain('.gone{background:none}');
  expect(email).toMatchObject({ attachments: [{ filename: 'a.png' }], warnings: [] });
});
