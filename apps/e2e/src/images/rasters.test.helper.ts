import { chunk, join, LINEAR, photo, uint32, withChunks } from './samples.test.helper.js';

const [png, jpeg, gif, webp] = await Promise.all(
  ['png', 'jpeg', 'gif', 'webp'].map((type) => photo().toFormat(type).toBuffer()),
);
const p3 = await photo().withIccProfile('p3').png().toBuffer();
const WIDE = chunk('cHRM', uint32(31_270, 32_900, 70_800, 29_200, 17_000, 79_700, 13_100, 4600));
const spoilt = (bytes) => join(bytes.subarray(0, -1), [bytes.at(-1) ^ 1]);
const beforeEnd = (extra) => join(png.subarray(0, -12), extra, png.subarray(-12));
const scan = jpeg.indexOf(Buffer.from([0xff, 0xda]));

/** Each must be sent, and look in Chromium as it did. Those marked `true` must be shrunk as well. */
export const RASTERS = [
  ['png', 'gAMA', withChunks(png, LINEAR), true],
  ['png', 'gAMA and cHRM', withChunks(png, chunk('gAMA', uint32(45_455)), WIDE), true],
  ['png', 'gAMA in grey', withChunks(await photo().toColourspace('b-w').png().toBuffer(), LINEAR), true],
  ['png', 'gAMA in 16 bits', withChunks(await photo().toColourspace('rgb16').png().toBuffer(), LINEAR), true],
  ['png', 'gAMA under sRGB', withChunks(png, chunk('sRGB', [0]), LINEAR), true],
  ['png', 'gAMA under a profile', withChunks(p3, LINEAR), true],
  ['png', 'gAMA too late to count', beforeEnd(LINEAR), true],
  ['png', 'gAMA with a bad CRC', withChunks(png, spoilt(LINEAR)), true],
  ['png', 'cICP', withChunks(png, chunk('cICP', [9, 13, 0, 1])), true],
  ['png', 'cICP over a profile', withChunks(p3, chunk('cICP', [9, 8, 0, 1])), false],
  ['png', 'an orientation', await photo().withMetadata({ orientation: 6 }).png().toBuffer(), true],
  ['png', 'a bad CRC in its pixels', join(spoilt(png.subarray(0, -12)), png.subarray(-12)), false],
  ['png', 'no IEND', png.subarray(0, -12), true],
  ['png', 'trailing junk', join(png, 'and then some junk'), true],
  ['jpeg', 'an orientation', await photo().withMetadata({ orientation: 5 }).jpeg().toBuffer(), true],
  ['jpeg', 'junk between segments', join(jpeg.subarray(0, scan), [0, 0, 0], jpeg.subarray(scan)), true],
  ['jpeg', 'junk for an end marker', join(jpeg.subarray(0, -2), Buffer.alloc(99)), true],
  ['jpeg', 'trailing junk', join(jpeg, 'junk'), true],
  ['gif', 'no trailer', gif.subarray(0, -1), false],
  ['gif', 'no end to its frame', gif.subarray(0, -2), false],
  ['gif', 'a canvas of 640 × 480', join(gif.subarray(0, 6), [0x80, 2, 0xe0, 1], gif.subarray(10)), false],
  ['webp', 'trailing junk', join(webp, 'junk'), true],
  ['webp', 'a profile', await photo().withIccProfile('p3').webp().toBuffer(), true],
  [
    'avif',
    'an orientation',
    await photo().withMetadata({ orientation: 6 }).avif({ effort: 0 }).toBuffer(),
    true,
  ],
];
