import { dirname } from 'node:path';
import { folder, png } from '@mailinlay/testing';
import { describe, expect, test } from 'vitest';
import { column, page, project, versions } from '../test/versions.js';
import { embedMjml } from './index.js';

const logo = column('<mj-image src="logo.png" />');

describe.each(versions)('%s', (_, mjml) => {
  /** As a caller of embedMjml compiles a file. */
  function compile(source, files = {}, options = {}) {
    const { path } = project({ ...files, 'mail/main.mjml': source });
    return [mjml(source, { filePath: path, ignoreIncludes: false, ...options }), { baseDir: dirname(path) }];
  }

  test("embeds the result, and gives MJML's errors as warnings", async () => {
    const email = await embedMjml(mjml(page(`${logo}\n<mj-section odd="1" />`)), {
      baseDir: folder({ 'logo.png': png() }),
    });
    expect(email.attachments).toMatchObject([{ filename: 'logo.png', content: png() }]);
    expect(email.warnings).toMatchObject([{ code: 'MJML_VALIDATION', line: 2 }]);
  });

  test('places a missing image in the MJML', async () => {
    const failure = embedMjml(mjml(page(`\n\n${logo}`)), { baseDir: folder() });
    await expect(failure).rejects.toMatchObject({
      code: 'FILE_NOT_FOUND',
      line: 3,
      message: expect.stringContaining('(line 3)'),
    });
  });

  test('finds an image beside its include, and names the include in a warning', async () => {
    const files = {
      'mail/a/x.mjml': `${logo}\n<mj-section odd="1" />`,
      'mail/a/logo.png': png(1),
      'mail/logo.png': png(2),
    };
    const email = await embedMjml(...compile(page('<mj-include path="a/x.mjml" />'), files));
    expect(email.attachments).toMatchObject([{ content: png(1) }]);
    expect(email.warnings[0].message).toContain('line 2 of a/x.mjml');
  });

  test('does not guess between two images of one name', async () => {
    const files = { 'mail/a/x.mjml': logo, 'mail/a/logo.png': png(1), 'mail/logo.png': png(2) };
    const failure = embedMjml(...compile(page(`<mj-include path="a/x.mjml" />${logo}`), files));
    await expect(failure).rejects.toMatchObject({ code: 'AMBIGUOUS_PATH', url: 'logo.png' });
  });

  test('finds an image beside included HTML', async () => {
    const files = { 'mail/a/x.html': '<img src="logo.png">', 'mail/a/logo.png': png() };
    const email = await embedMjml(...compile(page('<mj-include path="a/x.html" type="html" />'), files));
    expect(email.attachments).toMatchObject([{ content: png() }]);
  });

  test('takes one path in two folders when it leads to one image', async () => {
    const part = column('<mj-image src="../logo.png" />');
    const files = { 'mail/a/x.mjml': part, 'mail/b/x.mjml': part, 'mail/logo.png': png() };
    const email = await embedMjml(
      ...compile(page('<mj-include path="a/x.mjml" /><mj-include path="b/x.mjml" />'), files),
    );
    expect(email.attachments).toMatchObject([{ content: png() }]);
  });

  test.each([
    ['the body', page('<mj-include path="gone.mjml" />')],
    ['the head', page(logo, '<mj-include path="gone.css" type="css" />')],
    ['mj-attributes', page(logo, '<mj-attributes><mj-include path="gone.mjml" /></mj-attributes>')],
    ['mj-text', page(column('<mj-text><mj-include path="gone.mjml" /></mj-text>'))],
  ])('notices an include that was dropped in %s', async (_, source) => {
    const failure = embedMjml(...compile(source, {}, { validationLevel: 'skip', keepComments: false }));
    await expect(failure).rejects.toMatchObject({ code: 'INCLUDE_DROPPED' });
  });

  test('notices a dropped include from the HTML alone', async () => {
    const { html } = await compile(page('<mj-include path="gone.mjml" />'))[0];
    await expect(embedMjml({ html })).rejects.toMatchObject({ code: 'INCLUDE_DROPPED' });
  });
});

test("names the cause when it is not given MJML's result", async () => {
  await expect(embedMjml(page(logo))).rejects.toThrow('use renderMjml');
  await expect(embedMjml(versions[1][1]('no MJML'))).rejects.toMatchObject({ code: 'INVALID_MJML' });
});
