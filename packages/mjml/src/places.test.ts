import { join } from 'node:path';
import { folder } from '@mailinlay/testing';
import { expect, test } from 'vitest';
import { column, page } from '../test/versions.js';
import { renderMjml } from './index.js';

test('a URL that reads like a place does not move the warning', async () => {
  const url = 'line 9, column 9): (a).png';
  const { warnings } = await renderMjml(page(column(`\n<mj-image src="./${url}" />`)), {
    baseDir: folder(),
    onError: 'keep',
  });
  expect(warnings).toMatchObject([{ url: `./${url}`, line: 2 }]);
  expect(warnings[0].message).toContain(`"./${url}" (line 2): `);
});

test('when it keeps going, each fault comes with the file that has it', async () => {
  const baseDir = folder({
    'parts/a.mjml': '<mj-image src="gone.png" />\n<mj-include path="lost.mjml" />',
    'parts/b.mjml': '\n\n<mj-image src="gone.png" />\n<mj-text colour="red">a</mj-text>',
    'css/c.css': '\n  p{background:url(gone.png)}',
  });
  const includes = ['parts/a', 'parts/b', 'lost'].map((name) => `<mj-include path="${name}.mjml" />`);
  const link = '<mj-text><link rel="stylesheet" href="css/c.css"><p>a</p></mj-text>';
  const { warnings } = await renderMjml(page(column(includes.join('') + link)), { baseDir, keepGoing: true });
  const told = warnings.map(({ code, fatal, source }) => [code, fatal, source?.file, source?.line]);
  expect(told).toEqual([
    ['FILE_NOT_FOUND', true, join(baseDir, 'parts/a.mjml'), 2],
    ['FILE_NOT_FOUND', true, undefined, undefined],
    ['MJML_VALIDATION', undefined, join(baseDir, 'parts/b.mjml'), 4],
    ['FILE_NOT_FOUND', true, join(baseDir, 'parts/a.mjml'), 1],
    ['FILE_NOT_FOUND', true, join(baseDir, 'parts/b.mjml'), 3],
    ['GMAIL_STYLES', undefined, undefined, undefined],
    ['FILE_NOT_FOUND', true, join(baseDir, 'css/c.css'), 2],
  ]);
});
