import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { cidOf, folder, png } from '@mailinlay/testing';
import { describe, expect, test } from 'vitest';
import { column, page, project, versions } from '../test/versions.js';
import { renderMjml } from './index.js';

const [a, b, c] = [png(1), png(2), png(3)];
const include = (path, more = '') => `<mj-include path="${path}" ${more}/>`;
const text = (words) => column(`<mj-text css-class="t">${words}</mj-text>`);
const style = (colour) => `<mj-style>.t { color: ${colour} }</mj-style>`;
const logo = column('<mj-image src="logo.png" />');
const cids = (html) => [...html.matchAll(/src="cid:([^"]+)/g)].map(([, cid]) => cid);

const parts = {
  'mail/text.mjml': text('Part'),
  'mail/style.mjml': style('blue'),
  'mail/whole.mjml': page(
    text('Whole') + include('deep/inner.mjml'),
    style('green') + include('a.css', 'type="css"'),
  ),
  'mail/deep/inner.mjml': page(text('Inner'), style('pink')),
  'mail/head.mjml':
    '<mjml><mj-head><mj-title>Title</mj-title><mj-attributes><mj-text color="red" /></mj-attributes></mj-head></mjml>',
  'mail/bare-head.mjml': `<mj-head>${style('teal')}</mj-head>`,
  'mail/bare-body.mjml': `<mj-body>${text('Body')}</mj-body>`,
  'mail/defaults.mjml': '<mj-text color="navy" />',
  'mail/open.mjml': '<mj-section><mj-column><mj-text>Open</mj-text>',
  'mail/a.css': '.t { margin: 1px }',
  'mail/a.html': '<table><tr><td>Open',
};

describe.each(versions)('%s', (_, mjml) => {
  test.each([
    ['a fragment, twice', page(include('text.mjml') + text('Main') + include('./text.mjml'))],
    ['nested documents with heads', page(include('whole.mjml'), style('red'))],
    ['a head, where there is none', page(include('whole.mjml'))],
    ['includes in the head', page(text('Main'), include('style.mjml') + include('head.mjml') + style('red'))],
    [
      'an include in mj-attributes',
      page(text('Main'), `<mj-attributes>${include('defaults.mjml')}</mj-attributes>`),
    ],
    ['includes straight in mjml', `<mjml>${include('bare-head.mjml')}${include('bare-body.mjml')}</mjml>`],
    ['CSS', page(text('Main'), include('a.css', 'type="css"') + style('red'))],
    ['inline CSS', page(include('a.css', 'type="css" css-inline="inline"') + text('Main'))],
    ['HTML', page(include('a.html', 'type="html"') + text('Main'))],
    ['an end tag', page(`<mj-include path="text.mjml"></mj-include>${text('Main')}`)],
    ['elements that are left open', page(include('open.mjml') + text('Main'))],
    ['an include in a comment', page(`<!-- ${include('gone.mjml')} -->${text('Main')}`)],
  ])('gives the HTML that MJML gives for %s', async (_, source) => {
    const { main, path } = project({ ...parts, 'mail/main.mjml': source });
    const own = await mjml(source, { filePath: path, ignoreIncludes: false });
    expect(await renderMjml(main, { mjml })).toMatchObject({ html: own.html, warnings: [] });
  });

  test('finds an image beside its include, or else in baseDir', async () => {
    const { main, root } = project({
      'mail/main.mjml': page(
        include("Ünï (1)'s 100%/x.mjml") + include('页 脚/x.mjml') + include('none/x.mjml') + logo,
      ),
      "mail/Ünï (1)'s 100%/x.mjml": logo,
      "mail/Ünï (1)'s 100%/logo.png": a,
      'mail/页 脚/x.mjml': logo,
      'mail/页 脚/logo.png': b,
      'mail/none/x.mjml': logo,
      'assets/logo.png': c,
    });
    const email = await renderMjml(main, { mjml, baseDir: join(root, 'assets') });
    expect(cids(email.html)).toEqual([a, b, c, c].map(cidOf));
    expect(email.attachments.map(({ filename }) => filename)).toEqual(['logo.png', 'logo.png', 'logo.png']);
  });

  test('finds the images of included CSS and HTML', async () => {
    const { main } = project({
      'mail/main.mjml': page(include('css/a.css', 'type="css"') + include('html\\a.html', 'type="html"')),
      'mail/css/a.css': '/* </mj-style> */ .t { background: url("../img/a.png") }',
      'mail/html/a.html': '<img class="t" src="a.png">',
      'mail/img/a.png': a,
      'mail/html/a.png': b,
    });
    expect((await renderMjml(main, { mjml })).attachments.map(({ content }) => content)).toEqual([a, b]);
  });

  test('leaves the path of an image that is not embedded as it was written', async () => {
    const { main } = project({
      'mail/main.mjml': page(include('part/x.mjml')),
      'mail/part/x.mjml': column('<mj-image css-class="skip" src="./a.png" />\n<mj-image src="bad.png" />'),
      'mail/part/a.png': a,
      'mail/part/bad.png': 'text',
    });
    const email = await renderMjml(main, { mjml, exclude: '.skip img', onError: 'keep' });
    expect(email.html.match(/src="[^"]*"/g)).toEqual(['src="./a.png"', 'src="bad.png"']);
    expect(email.warnings).toMatchObject([
      {
        url: 'bad.png',
        line: 2,
        column: 16,
        message: expect.stringContaining('"bad.png" (line 2 of part/x.mjml)'),
      },
    ]);
  });

  test.each([
    ['a byte-order mark and CRLF', (source) => `\ufeff${source.replaceAll('\n', '\r\n')}`],
    ['UTF-16', (source) => Buffer.from(`\ufeff${source}`, 'utf16le')],
    ['windows-1252', (source) => Buffer.from(source, 'latin1')],
  ])('reads files saved with %s', async (_, save) => {
    const files = {
      'mail/main.mjml': page(
        text('Café\nnoir') +
          include('é.mjml') +
          include('a.html', 'type="html"') +
          include('a.css', 'type="css"'),
      ),
      'mail/é.mjml': text('Grüße\naus Köln'),
      'mail/a.html': '<p>Señor\n</p>',
      'mail/a.css': '.t::after {\ncontent: "à" }',
    };
    const saved = Object.fromEntries(Object.entries(files).map(([name, source]) => [name, save(source)]));
    expect(await renderMjml(project(saved).main, { mjml })).toEqual(
      await renderMjml(project(files).main, { mjml }),
    );
  });

  test.each([
    [include('gone.mjml'), 'FILE_NOT_FOUND'],
    [include('../secret.mjml'), 'OUTSIDE_BASE_DIR'],
    [include('%2e%2e/secret.mjml'), 'OUTSIDE_BASE_DIR'],
    [include('out.mjml'), 'OUTSIDE_BASE_DIR'],
    [include('.env'), 'WRONG_TYPE'],
    [include('.env', 'type="html"'), 'WRONG_TYPE'],
    [include('.env', 'type="css"'), 'WRONG_TYPE'],
    [include('env.html', 'type="html"'), 'WRONG_TYPE'],
    [include('folder.mjml'), 'WRONG_TYPE'],
    [include('https://example.com/a.mjml'), 'UNSUPPORTED_URL'],
    [include('loop.mjml'), 'CIRCULAR_INCLUDE'],
    [include('main.mjml'), 'CIRCULAR_INCLUDE'],
    [include('up.mjml'), 'OUTSIDE_BASE_DIR'],
    ['<mj-include />', 'INVALID_MJML'],
    [text(include('loop.mjml')), 'INCLUDE_DROPPED'],
  ])('refuses %s with %s', async (source, code) => {
    const { main, root } = project({
      'mail/main.mjml': page(source),
      'mail/.env': 'KEY=secret',
      'mail/loop.mjml': include('loop.mjml'),
      'mail/up.mjml': column('<mj-image src="../secret.png" />'),
      'mail/folder.mjml/a': '',
      'secret.mjml': text('secret'),
      'secret.png': a,
    });
    symlinkSync(join(root, 'secret.mjml'), join(root, 'mail/out.mjml'));
    symlinkSync(join(root, 'mail/.env'), join(root, 'mail/env.html'));
    await expect(renderMjml(main, { mjml })).rejects.toMatchObject({ code });
  });
});

test('reads the includes of a string from baseDir, and none without it', async () => {
  const { root, path } = project({ ...parts, 'mail/main.mjml': page(`\n${include('text.mjml')}`) });
  const source = readFileSync(path, 'utf8');
  expect((await renderMjml(source, { baseDir: join(root, 'mail') })).text).toContain('Part');
  await expect(renderMjml(source)).rejects.toMatchObject({ code: 'NO_BASE_DIR', url: 'text.mjml', line: 2 });
});

test('works in a folder that is a symlink', async () => {
  const { root } = project({
    'mail/main.mjml': page(include('a/x.mjml')),
    'mail/a/x.mjml': logo,
    'mail/a/logo.png': a,
  });
  const current = join(folder(), 'current');
  symlinkSync(join(root, 'mail'), current);
  expect(cids((await renderMjml(pathToFileURL(join(current, 'main.mjml')))).html)).toEqual([cidOf(a)]);
});

test('stops includes that multiply', async () => {
  const levels = Array.from({ length: 30 }, (_, n) => [`${n}.mjml`, include(`${n + 1}.mjml`).repeat(2)]);
  const baseDir = folder({ ...Object.fromEntries(levels), '30.mjml': '' });
  const source = page(include('0.mjml'));
  await expect(renderMjml(source, { baseDir })).rejects.toMatchObject({ code: 'TOO_MANY_RESOURCES' });
  await expect(renderMjml(source, { baseDir, limits: { htmlBytes: 500 } })).rejects.toMatchObject({
    code: 'HTML_TOO_LARGE',
  });
});

test('names an include whose encoding is unclear', async () => {
  const cyrillic = Buffer.from(text('\xcf\xf0\xe8\xe2\xe5\xf2'), 'latin1');
  const { main } = project({ 'mail/main.mjml': page(include('x.mjml')), 'mail/x.mjml': cyrillic });
  expect((await renderMjml(main)).warnings).toMatchObject([
    { code: 'BAD_ENCODING', message: expect.stringContaining('x.mjml') },
  ]);
});

test('a filePath with a dot in its name may be a folder', async () => {
  const { root } = project({
    'mail.v2/part.mjml': column('<mj-image src="%sale%.png"/>'),
    'mail.v2/%sale%.png': png(),
  });
  const email = await renderMjml(page('<mj-include path="part.mjml"/>'), {
    mjml: { filePath: `${root}/mail.v2` },
    remote: false,
  });
  expect(email.attachments).toMatchObject([{ content: png() }]);
});

test.each([{ exclude: 'img' }, { budget: { imageBytes: 1 } }])(
  'an image beside its include gets its own address under baseUrl, with %j',
  async (options) => {
    const { main } = project({
      'mail/main.mjml': page(include('parts/x.mjml')),
      'mail/parts/x.mjml': logo,
      'mail/parts/logo.png': a,
    });
    const email = await renderMjml(main, {
      baseUrl: 'https://cdn.example.com/m/',
      text: (html) => html,
      remote: false,
      ...options,
    });
    expect(email.html).toContain('src="https://cdn.example.com/m/parts/logo.png"');
    expect(email.leftAlone).toEqual(['https://cdn.example.com/m/parts/logo.png']);
    expect(email.text).toBe(email.html);
  },
);
