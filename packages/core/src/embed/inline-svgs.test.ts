import { cidOf, folder, png } from '@mailinlay/testing';
import { expect, test, vi } from 'vitest';
import { embed } from '../index.js';

const image = png();
const src = `src="cid:${cidOf(image)}"`;
const shape = '<path d="M0 0h1v1z"/>';
const svg = (attributes, body = shape) => `<svg ${attributes}>${body}</svg>`;
const sized = 'width=20 height=20';
const transform = () => image;

test('an inline SVG is given to the transform as a file, and becomes an img', async () => {
  const draw = vi.fn(transform);
  const html = `<p>${svg('class=qr viewbox="0 0 2 1" width=80 style="margin:4px;fill:red"', `<title>A&nbsp;&amp; B</title><lineargradient id=g />${shape}`)}!`;
  const email = await embed(html, { transform: draw });
  expect(email).toMatchObject({
    html: `<p><img ${src} alt="A\u00a0&amp; B" width="80" height="40" class="qr" style="margin:4px;fill:red">!`,
    attachments: [{ content: image }],
    warnings: [],
  });
  const [[{ content, displayWidth }]] = draw.mock.calls;
  expect(displayWidth).toBe(80);
  expect(String(content)).toMatch(
    /^<svg xmlns="http:.* viewBox="0 0 2 1".* style="fill:red".*<linearGradient id="g"><\/linearGradient><path/,
  );
});

test('a fluid one stays fluid', async () => {
  const { html } = await embed(svg('width=256 height=256 viewBox="0 0 9 9" style="height:auto;width:100%"'), {
    transform,
  });
  expect(html).toBe(`<img ${src} alt="" width="256" height="256" style="height:auto;width:100%">`);
});

test.each([
  [svg(sized, '<path fill="currentColor"/>'), 'currentColor'],
  [svg(sized, '<path fill="var(--brand)"/>'), 'variable'],
  [svg(sized, '<use href="#icon"/>'), 'elsewhere'],
  [svg(sized, '<use href="icons.svg#icon"/>'), 'another file'],
  [svg(sized, '<text>Hi</text>'), 'font'],
  [svg(sized, `<a href="#">${shape}</a>`), 'link'],
  [svg(sized, '<path d="{{path}}"/>'), 'template'],
  [svg(sized, '<text font-family="Arial" font-size="9">%%name%%</text>'), 'template'],
  [svg(`${sized} style="overflow:visible"`), 'overflow'],
  [`${svg(sized, `<style>.note{color:red}</style>${shape}`)}<p class=note>`, 'outside it'],
  [svg('width=2em height=2em'), 'size'],
  [`<style>.box path{fill:red}</style><p class=box>${svg(sized)}`, 'CSS'],
  [`<p style="fill:red">${svg(sized)}`, 'CSS'],
])('%s stays, with a warning that says why', async (html, reason) => {
  expect(await embed(html, { transform })).toMatchObject({
    html,
    attachments: [],
    warnings: [{ code: 'INLINE_SVG', message: expect.stringContaining(reason) }],
  });
});

test.each([
  ['<path id="star"/>', '<use href="#star"/>'],
  [`<style>.star{fill:red}</style>${shape}`, '<path class="star"/>'],
])('a drawing that another needs stays with it: %s', async (lender, borrower) => {
  const html = svg(sized, lender) + svg(sized, borrower);
  expect(await embed(html, { transform })).toMatchObject({ html, attachments: [] });
});

test('copies of one drawing need nothing of each other', async () => {
  const copy = svg(sized, '<style>.a{fill:red}</style><path id="p" class="a"/><use href="#p"/>');
  expect((await embed(copy + copy, { transform })).html).not.toContain('<svg');
});

test("the page's rules for images do not resize it or give it a line of its own", async () => {
  const { html } = await embed(`<style>img{width:100%;display:block}</style>${svg(sized)}`, { transform });
  expect(html).toContain('style="width:20px;display:inline;"');
});

test.each([undefined, () => undefined, () => Promise.reject(new Error('no'))])(
  'one that no transform draws stays, with a warning %#',
  async (transform) => {
    const html = `<p>\n${svg(sized)}`;
    expect(await embed(html, { transform })).toMatchObject({
      html,
      warnings: [{ code: 'INLINE_SVG', line: 2 }],
    });
  },
);

test.each([
  svg(`${sized} class=keep`),
  svg('style="display:none"'),
  svg('', `<symbol id=a>${shape}</symbol>`),
])('%s is left in silence', async (html) => {
  expect(await embed(html, { transform, exclude: '.keep' })).toMatchObject({ html, warnings: [] });
});

test('the view that a fragment names in an SVG file is not lost in silence', async () => {
  const baseDir = folder({ 'icons.svg': svg('xmlns="http://www.w3.org/2000/svg"') });
  const { warnings } = await embed('<img src="icons.svg#star">', { baseDir, transform });
  expect(warnings).toMatchObject([{ code: 'SVG_IMAGE', message: expect.stringContaining('#fragment') }]);
});

test('an image inside one that is drawn is no part of its own', async () => {
  const html = svg(sized, `<image href="data:image/png;base64,${png(1).toString('base64')}"/>`);
  expect((await embed(html, { transform })).attachments).toMatchObject([{ content: image }]);
});

test('an SVG file is drawn once for each shape of box that it is shown in', async () => {
  const baseDir = folder({ 'a.svg': svg('xmlns="http://www.w3.org/2000/svg"') });
  const boxes = [
    'width=80 height=20',
    'width=40 height=10',
    'width=40 height=40',
    'width=9 height=1 style="width:100%"',
  ];
  const draw = vi.fn(({ displayWidth }) => png(displayWidth));
  const email = await embed(boxes.map((box) => `<img src="a.svg" ${box}>`).join(''), {
    baseDir,
    transform: draw,
  });
  expect(draw.mock.calls.map(([{ displayWidth, displayHeight }]) => [displayWidth, displayHeight])).toEqual([
    [80, 20],
    [40, 40],
    [9, undefined],
  ]);
  expect(email.html.match(/(?<=cid:)[^"]+/g)).toEqual([80, 80, 40, 9].map((width) => cidOf(png(width))));
});

const fileOf = async (html, more = {}) => {
  const draw = Object.assign(vi.fn(transform), more);
  const email = await embed(html, { transform: draw });
  return { ...email, file: String(draw.mock.calls[0]?.[0].content) };
};

test.each([
  '<p style="color:red">',
  '<font color=red>',
  '<style>p{color:red} @media (prefers-color-scheme:dark){p{color:#fff}}</style><p><b style="color:inherit">',
])('currentColor is the colour that the page states: %s', async (page) => {
  const { file, warnings } = await fileOf(page + svg(sized, '<path fill="currentColor"/>'));
  expect([file, warnings]).toEqual([expect.stringContaining('style="color:red"'), []]);
});

test("the img is placed by the rules that placed the drawing, and by the drawing's own", async () => {
  const own = `<style>:where(.chart){display:block;height:auto;height:intrinsic;max-width:100%}</style>${shape}`;
  const { html } = await fileOf(
    `<style>p > svg{margin:2px}</style><p>${svg(`${sized} class=chart viewBox="0 0 1 1"`, own)}`,
  );
  expect(html).toContain('style="display:block;height:auto;max-width:100%;margin:2px;"');
});

test('a rule for all shapes does not tie a drawing to the page, and one for all fonts does', async () => {
  const withRule = (rule) => `<p>${svg(sized, `<style>*{${rule}}</style>${shape}`)}${svg(sized)}`;
  expect((await fileOf(withRule('stroke-linejoin:round'))).html).not.toContain('<svg');
  expect((await fileOf(withRule('font-family:serif'))).attachments).toEqual([]);
});

test.each([
  [svg(sized, '<path fill="currentColor"/>'), 'currentColor', 'width="20"'],
  [svg('width=2em height=2em'), 'size', 'width="32"'],
  [`<p style="font-family:arial">${svg(sized, '<text>Hi</text>')}`, 'font', 'font-family:arial'],
  [`<p style="fill:red">${svg(sized)}`, 'CSS', 'fill:red'],
])("with svg: 'always', %s is drawn, with a warning", async (html, reason, inFile) => {
  expect(await fileOf(html, { svg: 'always' })).toMatchObject({
    file: expect.stringContaining(inFile),
    attachments: [{ content: image }],
    warnings: [{ code: 'SVG_IMAGE', message: expect.stringContaining(reason) }],
  });
});

test.each([
  svg(sized, '<path d="{{path}}"/>'),
  svg(sized, '<path id="star"/>') + svg(sized, '<use href="#star"/>'),
])("even with svg: 'always', %s stays", async (html) => {
  expect(await fileOf(html, { svg: 'always' })).toMatchObject({ html, warnings: [{ code: 'INLINE_SVG' }] });
});
