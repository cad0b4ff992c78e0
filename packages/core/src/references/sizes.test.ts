import { cidOf, folder, png } from '@mailinlay/testing';
import { expect, test, vi } from 'vitest';
import { embed } from '../index.js';

const FILES = {
  'a.png': png(1, 100, 50),
  'a2.png': png(2, 200, 100),
  'a3.png': png(3, 300, 150),
  'shot.png': png(4, 1500, 10),
};

async function run(html, options) {
  const all = { baseDir: folder(FILES), remote: false, ...options };
  const email = await embed(html, all);
  expect(email.warnings).toEqual([]);
  expect((await embed(email.html, all)).html).toBe(email.html);
  const shown = Object.entries(FILES).reduce(
    (text, [name, bytes]) => text.replaceAll(`cid:${cidOf(bytes)}`, name),
    email.html,
  );
  return { ...email, shown };
}

test.each([
  ['<img@ src="a2.png" style="width:100px">', ' width="100"'],
  ['<img@ src="a2.png" style="width:75pt;height:50px">', ' width="100"'],
  ['<img@ src="a2.png" style="width:100%;max-width:120px">', ' width="120"'],
  ['<img@ src="a2.png" style="max-width:120px">', ' width="120"'],
  ['<style>.logo{width:90px}img{width:10px}</style><img@ class="logo" src="a2.png">', ' width="90"'],
  ['<img@ src="a2.png" style="height:40px">', ' height="40"'],
  ['<img@ src="a.png" style="max-width:120px">', ''],
  ['<img@ src="a2.png" style="width:50%">', ''],
  ['<img@ src="a2.png" style="max-width:120px;max-height:10px">', ''],
  ['<img@ src="a2.png" width="50" style="width:100px">', ''],
  ['<style>@media (min-width:480px){img{width:90px}}</style><img@ src="a2.png">', ''],
  ['<img@ src="a2.png" style="{{#if small}}width:10px{{/if}}">', ''],
  ['<img@ src="https://cdn.example.com/a.png" style="width:100px">', ''],
])('%s gains "%s"', async (layout, attribute) => {
  expect((await run(layout.replace('<img@', '<img'))).shown).toBe(
    layout.replace('<img@', `<img${attribute}`),
  );
});

test.each([
  ['<img srcset="a2.png 2x">', '<img src="a2.png" width="100">'],
  [
    '<img srcset="a2.png 2x" style="width:auto">',
    '<img src="a2.png" width="100" style="width:100px!important;width:auto">',
  ],
  ['<img srcset="a2.png 2x" width="auto" height="auto">', '<img src="a2.png" width="100" height="auto">'],
  [
    '<img srcset="a2.png 200w" sizes="(max-width:9px) 5px, 80px">',
    '<img src="a2.png" width="80" sizes="(max-width:9px) 5px, 80px">',
  ],
  ['<img src="a.png" srcset="a2.png 2x, a3.png 3x" width="100">', '<img src="a2.png" width="100">'],
  [
    '<img src="a.png" srcset="a.png 100w, a2.png 200w, a3.png 300w" width="150">',
    '<img src="a3.png" width="150">',
  ],
  [
    '<img src="a.png" srcset="a2.png 2x" style="width:100px">',
    '<img width="100" src="a2.png" style="width:100px">',
  ],
  ['<img src="a.png" srcset="a2.png 2x">', '<img src="a.png">'],
  ['<img src="a.png" srcset="gone.png 2x" width="100">', '<img src="a.png" width="100">'],
  [
    '<img src="a.png" srcset="https://cdn.example.com/a2.png 2x" width="100">',
    '<img src="a.png" width="100">',
  ],
])('%s becomes %s', async (html, expected) => {
  expect(await run(html, { onError: 'throw' })).toMatchObject({ shown: expected, attachments: [{}] });
});

test.each([
  ['<img src="shot.png">', '<img width="600" style="max-width:100%" src="shot.png">', 600],
  [
    '<img src="shot.png" style="max-width:100%">',
    '<img width="600" src="shot.png" style="max-width:100%">',
    600,
  ],
  ['<img src="a.png">', '<img src="a.png">', 600],
  ['<img src="shot.png" width="900">', '<img src="shot.png" width="900">', 900],
  ['<img src="shot.png" height="10">', '<img src="shot.png" height="10">', undefined],
])('maxImageWidth makes %s into %s', async (html, expected, displayWidth) => {
  const transform = vi.fn();
  expect((await run(html, { maxImageWidth: 600, transform })).shown).toBe(expected);
  expect(transform.mock.calls[0][0].displayWidth).toBe(displayWidth);
});

test.each([0, -1, '600', Number.NaN])('maxImageWidth cannot be %j', async (maxImageWidth) => {
  await expect(embed('Hi', { maxImageWidth })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
});

test.each([
  ['.x{background:url(a.png) center/cover}', false],
  ['.x{background:linear-gradient(red,rgb(0 0 0/50%)),url(a.png) center/cover}', false],
  ['.x{background-image:url(a.png)}p{background-size:contain}', false],
  ['@media (max-width:480px){.x{background-image:url(a.png);background-size:100%}}', false],
  ['.x::before{background:url(a.png) 0 0/20px}', false],
  ['.x{background:url(a.png)}', true],
  ['p{background-size:cover}.x{background:url(a.png)}', true],
])('a transform is told whether %s shows its image pixel for pixel', async (css, keepSize) => {
  const transform = vi.fn();
  await run(`<style>${css}</style><p class="x">Text</p>`, { transform });
  expect(transform.mock.calls[0][0].keepSize).toBe(keepSize);
});

test.each([
  ['', ' width="100"'],
  [' width="50"', ''],
])('a dense source before <img%s> gets "%s"', async (size, added) => {
  const { shown } = await run(`<picture><source srcset="a2.png 2x"><img src="a.png"${size}></picture>`);
  expect(shown).toBe(`<picture><source${added} srcset="a2.png"><img src="a.png"${size}></picture>`);
});

test('an image that the budget links keeps its size in each message', async () => {
  const baseUrl = 'https://cdn.example.com/';
  const options = { baseDir: folder(FILES), baseUrl, budget: { imageBytes: 1 }, maxImageWidth: 600 };
  for (const _ of ['first', 'second']) {
    const { html } = await embed('<img srcset="a2.png 2x"><img src="shot.png">', {
      ...options,
      remote: () => false,
    });
    expect(html).toBe(
      `<img src="${baseUrl}a2.png" width="100"><img width="600" style="max-width:100%" src="${baseUrl}shot.png">`,
    );
  }
});

test("a candidate's width does not overrule a media query", async () => {
  const css = '<style>img{width:70px}@media (max-width:480px){img{width:auto}}</style>';
  expect((await run(`${css}<img srcset="a2.png 2x">`)).shown).toBe(`${css}<img src="a2.png" width="70">`);
});
