import { join } from 'node:path';
import { Readable } from 'node:stream';
import { compose } from '@mailinlay/core';
import { cidOf, folder, png, readMail, smtpServer, treeOf } from '@mailinlay/testing';
import { createTransport } from 'nodemailer';
import { describe, expect, test, vi } from 'vitest';
import { column, page, project, versions } from '../test/versions.js';
import { renderMjml } from './index.js';

const [a, b] = [png(1), png(2)];

const components = {
  image: page(column('<mj-image src="a.png" srcset="a.png 1x, b.png 2x" /><mj-image src="a.png" />')),
  section: page(
    '<mj-section background-url="a.png" /><mj-section full-width="full-width" background-url="b.png" />',
  ),
  wrapper: page(`<mj-wrapper background-url="a.png">${column('<mj-image src="b.png" />')}</mj-wrapper>`),
  hero: page(
    '<mj-hero background-url="a.png" background-width="8px" background-height="8px"><mj-image src="b.png" /></mj-hero>',
  ),
  carousel: page(
    column(
      '<mj-carousel left-icon="a.png" right-icon="b.png"><mj-carousel-image src="a.png" thumbnails-src="b.png" /></mj-carousel>',
    ),
  ),
  social: page(
    column('<mj-social><mj-social-element src="a.png" /><mj-social-element src="b.png" /></mj-social>'),
  ),
  accordion: page(
    column(`<mj-accordion icon-wrapped-url="a.png" icon-unwrapped-url="b.png"><mj-accordion-element>
    <mj-accordion-title>Q</mj-accordion-title></mj-accordion-element></mj-accordion>`),
  ),
  raw: page('<mj-raw><img src=" a.png"><!--[if mso]><v:fill src="b.png" /><![endif]--></mj-raw>'),
  styles: page(
    column('<mj-text css-class="x y">Hi</mj-text>'),
    `<mj-style>.x { background: url(a.png) }</mj-style><mj-style inline="inline">.y { background-image: url('b.png') }</mj-style>`,
  ),
  defaults: page(
    column('<mj-image /><mj-image mj-class="b" />'),
    '<mj-attributes><mj-image src="a.png" /><mj-class name="b" src="b.png" /></mj-attributes>',
  ),
};

describe.each(versions)('%s', (_, mjml) => {
  describe.each([false, true])('minify: %s', (minify) => {
    test.each(Object.entries(components))(
      'embeds the images of %s, also from an include',
      async (_, source) => {
        vi.spyOn(console, 'warn').mockImplementation(() => {});
        const { main, root } = project({
          'mail/main.mjml': page('<mj-include path="part/x.mjml" />'),
          'mail/part/x.mjml': source,
          'mail/part/a.png': a,
          'mail/part/b.png': b,
        });
        const options = { remote: false, mjml: (text, given) => mjml(text, { ...given, minify }) };
        for (const email of [
          await renderMjml(source, { ...options, baseDir: join(root, 'mail/part') }),
          await renderMjml(main, options),
        ]) {
          expect(email.attachments.map(({ filename, content }) => [filename, content]).sort()).toEqual([
            ['a.png', a],
            ['b.png', b],
          ]);
          expect(email.html).not.toMatch(/[ab]\.png|beside-/);
          expect(email.warnings.filter(({ code }) => code === 'MJML_VALIDATION')).toEqual([]);
        }
      },
    );
  });

  test('points every copy of a background at one part, whatever its name', async () => {
    const baseDir = folder({ "it's (1).png": a });
    const email = await renderMjml(page(`<mj-section background-url="it's (1).png" />`), {
      baseDir,
      mjml,
      mode: 'all',
    });
    expect(email.attachments).toHaveLength(1);
    expect(email.html.split(`cid:${cidOf(a)}`)).toHaveLength(5);
  });

  test("gives MJML's errors as warnings, with the line in the file that has them", async () => {
    const { main, root } = project({
      'mail/main.mjml': page(
        `\n<mj-include path="part/x.mjml" /><mj-section one="1" />\n\n<mj-section two="2" />`,
      ),
      'mail/part/x.mjml': `\r\r\n\n\n\n<mj-section three="3" />\n`,
    });
    const { warnings } = await renderMjml(main, { mjml });
    expect(warnings).toMatchObject([
      { code: 'MJML_VALIDATION', line: 6, message: expect.stringMatching(/line 6 of part\/x.mjml.*three/) },
      { code: 'MJML_VALIDATION', line: 2, message: expect.stringMatching(/\(line 2\).*one/) },
      { code: 'MJML_VALIDATION', line: 4 },
    ]);
    expect(JSON.stringify(warnings)).not.toContain(root);
    const strict = (text, given) => mjml(text, { ...given, validationLevel: 'strict' });
    await expect(renderMjml(main, { mjml: strict })).rejects.toMatchObject({ code: 'INVALID_MJML', line: 6 });
  });

  test('places a missing image in the MJML', async () => {
    const { main } = project({
      'mail/main.mjml': page('<!-- <mj-image src="gone.png" /> --><mj-include path="part/x.mjml" />'),
      'mail/part/x.mjml': column('\n\n<mj-image src="gone.png" />'),
    });
    const problem = {
      code: 'FILE_NOT_FOUND',
      url: 'gone.png',
      line: 3,
      column: 16,
      message: expect.stringContaining('"gone.png" (line 3 of part/x.mjml)'),
    };
    await expect(renderMjml(main, { mjml })).rejects.toMatchObject(problem);
    expect((await renderMjml(main, { mjml, onError: 'keep' })).warnings).toMatchObject([problem]);
  });

  test.each(['<p>Hi</p>', 'Hi', '<mjml></mjml>', 'emails/welcome.mjml'])('refuses %s', async (source) => {
    await expect(renderMjml(source, { mjml })).rejects.toMatchObject({ code: 'INVALID_MJML' });
  });
});

test('reaches an SMTP server with its images', async () => {
  const { url, inbox } = await smtpServer();
  const { main } = project({ 'mail/main.mjml': components.wrapper, 'mail/a.png': a, 'mail/b.png': b });
  const message = compose({
    ...(await renderMjml(main, { text: 'Hi' })),
    from: 'a@example.com',
    to: 'b@example.com',
  });
  await createTransport(url).sendMail({ envelope: message.envelope, raw: message.stream() });
  expect(await treeOf(inbox[0].raw)).toBe(
    'related(alternative(text/plain, text/html), image/png, image/png)',
  );
  expect((await readMail(inbox[0].raw)).attachments.map(({ content }) => content)).toEqual([a, b]);
});

test('takes a string, bytes and a stream alike', async () => {
  const source = page(column('<mj-text>Grüße</mj-text>'));
  const expected = await renderMjml(source);
  expect(expected.text).toContain('Grüße');
  expect(await renderMjml(Buffer.from(`\ufeff${source}`, 'utf16le'))).toEqual(expected);
  expect(await renderMjml(Readable.from([Buffer.from(source)]))).toEqual(expected);
});

test("passes MJML's options on, and honours those about files", async () => {
  const { root, path } = project({
    'mail/x.mjml': column('<mj-text>NAME</mj-text>'),
    'common/y.mjml': column('<mj-text>Bye</mj-text>'),
  });
  const source = page('<mj-include path="x.mjml" /><mj-include path="../common/y.mjml" />');
  const mjml = {
    fonts: {},
    filePath: path,
    includePath: join(root, 'common'),
    preprocessors: [(text) => text.replace('NAME', 'Jo')],
  };
  const email = await renderMjml(source, { mjml });
  expect(email.text).toMatch(/Jo\s+Bye/);
  expect(email.html).not.toContain('fonts.googleapis.com');
});

test('names bad input', async () => {
  await expect(renderMjml(' ')).rejects.toThrow('The MJML is empty');
  await expect(renderMjml(page(''), { mjml: 'minify' })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  await expect(renderMjml(page(''), { signal: AbortSignal.abort() })).rejects.toMatchObject({
    code: 'ABORTED',
  });
});

test('says what to install when MJML is missing', async () => {
  vi.doMock('mjml', () => {
    throw new Error('Cannot find package');
  });
  await expect(renderMjml(page('')).finally(() => vi.doUnmock('mjml'))).rejects.toMatchObject({
    code: 'MISSING_DEPENDENCY',
    message: expect.stringContaining('npm install mjml'),
  });
});
