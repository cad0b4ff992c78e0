import { cidOf, folder, httpServer, png } from '@mailinlay/testing';
import juice from 'juice';
import { describe, expect, test, vi } from 'vitest';
import { embed } from '../index.js';

const [a, b] = [png(), png(0x1010e0)];
const page = (head, body) => `<html><head>${head}</head>\n<body>${body}</body></html>`;
const LINK = '<link rel="stylesheet" href="css/mail.css">';
const site = (css, more) =>
  folder({ 'css/mail.css': css, 'img/a.png': a, 'css/b.png': b, 'b.png': a, ...more });

test('the inliner gets the stylesheets in <style>, with URLs that resolve from the page', async () => {
  const inlineCss = vi.fn((html) => html);
  const baseDir = site('@import "more/x.css" print;p{background:url(../img/a.png?v=1)}', {
    'css/more/x.css': 'b{background:url("../b.png")}',
  });
  const { attachments } = await embed(page(LINK, '<p><b>Hi'), { baseDir, inlineCss });
  expect(inlineCss.mock.calls).toEqual([
    [
      page(
        '<style>@media print{b{background:url("css/b.png")}}p{background:url(img/a.png?v=1)}</style>',
        '<p><b>Hi',
      ),
    ],
  ]);
  expect(attachments.map(({ content }) => content)).toEqual(expect.arrayContaining([a, b]));
});

test.each(['compatible', 'self-contained', 'all'])(
  'juice inlines a linked sheet and its image in %s',
  async (mode) => {
    const options = {
      baseDir: site('.hero{color:red;background:url(b.png)}.no{display:none}'),
      inlineCss: juice,
      mode,
    };
    const email = await embed(page(LINK, '<div class="hero">Hi</div><p class="no">Secret</p>'), options);
    expect(email.html).toContain(`style="color: red; background: url(cid:${cidOf(b)});"`);
    expect(email).toMatchObject({ text: 'Hi', attachments: [{ content: b }], warnings: [] });
    // juice writes an empty attribute without its quotes.
    expect((await embed(email.html, options)).html).toBe(email.html.replace('alt=""', 'alt'));
  },
);

test('a warning leads to the line that the author wrote', async () => {
  const baseDir = site(`${'i{top:0}\n'.repeat(9)}p{background:url(gone.png)}`);
  const body = '<p>Hi</p>\n\n<img src="lost.png">';
  const { warnings } = await embed(page(LINK, body), { baseDir, inlineCss: juice, onError: 'keep' });
  expect(warnings).toMatchObject([
    { url: 'gone.png', line: 1, message: expect.stringContaining('in "css/mail.css"') },
    { url: 'lost.png', line: 4, column: 11 },
  ]);
});

test('onResource tells of what the author wrote, once', async () => {
  const onResource = vi.fn();
  const baseDir = site('p{background:url(b.png)}.none{background:url(../img/a.png)}');
  await embed(page(LINK, '<p>One<p>Two'), { baseDir, inlineCss: juice, onResource });
  expect(onResource.mock.calls.flat()).toMatchObject([
    { url: 'css/mail.css', outcome: 'embedded' },
    { url: 'b.png', outcome: 'embedded', cid: cidOf(b) },
    { url: '../img/a.png', outcome: 'removed', reason: 'unused' },
  ]);
});

test('a downloaded stylesheet reaches no file by way of the inliner', async () => {
  const baseDir = site('');
  const { url, host } = await httpServer((_, response) =>
    response.end(`p{background:url(file://${baseDir}/b.png)}`),
  );
  const html = page(`<link rel="stylesheet" href="${url}/x.css">`, '<p>Hi');
  const email = await embed(html, {
    baseDir,
    privateHosts: [host],
    mode: 'self-contained',
    inlineCss: juice,
  });
  expect(email.attachments).toEqual([]);
  expect(email.warnings).toHaveLength(1);
});

test('an opt-out holds for the elements that its rules go onto', async () => {
  const html = page('<style class="out">p{background:url(b.png)}</style>', '<p>Hi');
  expect((await embed(html, { baseDir: site(''), inlineCss: juice, exclude: '.out' })).attachments).toEqual(
    [],
  );
});

test.each([
  [() => undefined, 'INVALID_OPTION'],
  ['juice', 'INVALID_OPTION'],
  [() => Promise.reject(new Error('no')), 'INLINE_CSS_FAILED'],
])('a bad inliner is an error %#', async (inlineCss, code) => {
  await expect(embed('Hi', { inlineCss })).rejects.toMatchObject({
    code,
    message: expect.stringContaining('inlineCss'),
  });
});

describe('a stylesheet that costs Gmail some CSS', () => {
  const css = (characters) => 'p{top:0}'.repeat(characters / 8);
  const own = `<style>${css(9000)}</style>`;
  const run = (html, sheet, options) => embed(html, { baseDir: site(sheet), ...options });

  test.each([
    [page('', LINK), 'p{top:0}', 'in the body'],
    [`<p>Hi</p>${LINK}`, 'p{top:0}', 'in the body'],
    [page(LINK, 'Hi'), css(17_000), 'drops it'],
    [page(own + LINK, 'Hi'), css(9000), 'drops it'],
    [page(LINK + own, 'Hi'), css(9000), 'a later <style>'],
    [page(LINK, 'Hi'), 'p{top:0', 'syntax error'],
  ])('gets a warning, unless there is an inliner %#', async (html, sheet, words) => {
    const warning = { code: 'GMAIL_STYLES', url: 'css/mail.css', message: expect.stringContaining(words) };
    expect((await run(html, sheet)).warnings).toMatchObject([warning]);
    expect((await run(html, sheet, { inlineCss: (same) => same })).warnings).toEqual([]);
  });

  test.each([page(LINK + own, 'Hi'), `${LINK}<p>Hi</p>`, page(own + own, 'Hi')])(
    'and no other does %#',
    async (html) => {
      expect((await run(html, css(4000))).warnings).toEqual([]);
    },
  );
});

test.each([
  '<i {% if a %}class="a" {% endif %} title="{% t "x" %}">{% if a<b %}Hi{% endif %}</i>',
  '<i title="<?php echo $a->b("x"); ?>" <?= $more ?>>Hi</i>',
  '<i *|IF:A|*class="a" *|END:IF|*>Hi</i>',
])('juice leaves the tags of %s whole', async (template) => {
  const { html } = await embed(`<style>p{margin:0}</style><p>${template}</p>`, { inlineCss: juice });
  expect(html).toBe(`<p style="margin: 0;">${template}</p>`);
});

test.each([
  ['print', false],
  ['(prefers-color-scheme: dark)', false],
  ['(min-width: 480px)', false],
  ['screen', true],
])('a linked sheet for %s is inlined: %s', async (media, isInlined) => {
  const link = LINK.replace('>', ` media="${media}">`);
  const { html } = await embed(page(link, '<p>Hi</p>'), { baseDir: site('p{color:red}'), inlineCss: juice });
  expect(html).toContain('color: red');
  expect(html.includes('<p style=')).toBe(isInlined);
});

test.each([
  [LINK, '<p class="{{#if a}}x{{/if}}">', true],
  [LINK, '<p {% if a %}class="x"{% endif %}>', true],
  [`{{#if a}}${LINK}{{/if}}`, '<p class="x">', true],
  [LINK, '{{#if a}}<p class="x">{{name}}</p>{{/if}}', false],
  ['', '<p class="{{kind}}">', false],
])('CSS that a template chooses gets a warning: %s %s', async (head, body, isWarned) => {
  const { warnings } = await embed(page(head, body), { baseDir: site('.x{top:0}'), inlineCss: juice });
  expect(warnings.map(({ code }) => code)).toEqual(isWarned ? ['STYLES_IN_TEMPLATE'] : []);
});
