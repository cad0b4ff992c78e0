import { expect, test } from 'vitest';
import { flat, optimized, photo, shownAt, withChunk } from '../samples.test.helper.js';

test.each([
  [100_000, true],
  [45_455, false],
])('a shrunk PNG carries a gAMA of %i only if it changes the tones: %s', async (gamma, isCarried) => {
  const value = Buffer.alloc(4);
  value.writeUInt32BE(gamma);
  const result = await optimized(
    withChunk(await photo(300, 200).png().toBuffer(), 'gAMA', value),
    shownAt(20),
  );
  const chunk = Buffer.concat([Buffer.from('gAMA'), value]);
  expect([result.width, result.content.includes(chunk)]).toEqual([40, isCarried]);
});

test.each([
  ['HDR', '00090010', 'image/avif', [{ code: 'IMAGE_FORMAT', message: expect.stringContaining('HDR') }]],
  ['sRGB', '0001000d', 'image/png', []],
])('an AVIF that says it is %s', async (_, codePoints, contentType, warnings) => {
  const avif = await flat('#c0403080').withIccProfile('p3').avif({ effort: 0 }).toBuffer();
  // sharp writes no such box, so this one takes the place of the profile.
  const at = avif.indexOf('colr');
  avif.write('colrnclx', at);
  avif.write(`${codePoints}000680`, at + 8, 'hex');
  expect(await optimized(avif)).toMatchObject({ contentType, warnings });
});
