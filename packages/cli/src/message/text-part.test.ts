import { join } from 'node:path';
import { folder, png } from '@mailinlay/testing';
import { expect, test } from 'vitest';
import { textPart } from './text-part.js';

const read = (value) => textPart(value, () => {});

test.each([
  'body.html',
  'my body.HTM',
  'mail/body.hbs',
  './body',
  '../texts/',
  'C:\\mail\\body',
  'a b c d.txt',
])('%j is a missing file', (value) => expect(read(value)).rejects.toMatchObject({ code: 'FILE_NOT_FOUND' }));

test.each([
  'Thanks.',
  'N/A',
  'v1.2',
  'example.com',
  'Write to jo@example.org',
  'Read it at https://example.com/notes.txt',
  'To read this, please open index.html',
  'Hi,\nsee notes.txt',
])('%j is the text', async (value) => expect((await read(value)).text).toBe(value));

test('a file is decoded, and what is not text is refused', async () => {
  const root = folder({ wide: Buffer.from('\ufeffGrüße', 'utf16le'), image: png() });
  expect((await read(join(root, 'wide'))).text).toBe('Grüße');
  await expect(read(join(root, 'image'))).rejects.toThrow('not plain text');
  await expect(read(root)).rejects.toThrow('it is a folder');
});
