import { crc32 } from 'node:zlib';

// sharp drops metadata only by encoding anew, which can make a file heavier. This drops it from the
// file as it is, and leaves the pixels and the colour profile alone.

/** Without EXIF, XMP, IPTC, comments and trailers, any of which can say where a photo was taken. */
export function withoutMetadata(content: Buffer, contentType: string, orientation: number): Buffer {
  const exif = orientation > 1 ? orientationOnly(orientation) : undefined;
  const strip = contentType === 'image/jpeg' ? stripJpeg : contentType === 'image/png' ? stripPng : stripGif;
  return Buffer.concat([...strip(content, exif)]);
}

/** sharp says that bare pixels are 25.4 to the inch, and classic Outlook sizes an image by that. */
export function withoutDensity(png: Buffer): Buffer {
  const chunks = [...pngChunks(png)].filter(({ type }) => type !== 'pHYs');
  return Buffer.concat([png.subarray(0, 8), ...chunks.map(({ bytes }) => bytes)]);
}

export function isAnimatedPng(png: Buffer): boolean {
  for (const { type } of pngChunks(png)) if (type === 'acTL') return true;
  return false;
}

/** A TIFF header and one directory, whose one entry is the orientation (Exif 2.32 §4.6.2). */
function orientationOnly(orientation: number): Buffer {
  const exif = Buffer.from('4d4d002a00000008' + '0001' + '011200030000000100000000' + '00000000', 'hex');
  exif.writeUInt16BE(orientation, 18);
  return exif;
}

/** ITU-T T.81 §B.1.1. Of the application segments, only these bear on how the pixels look. */
const JPEG_KEPT = /^(?:JFIF\0|ICC_PROFILE\0|Adobe)/;
const [APP0, APP1, APP15, COMMENT, END_OF_IMAGE] = [0xe0, 0xe1, 0xef, 0xfe, 0xd9];

function* stripJpeg(jpeg: Buffer, exif: Buffer | undefined): Generator<Buffer> {
  let [keptFrom, pending] = [0, exif];
  for (let at = jpeg.indexOf(0xff, 2); at >= 0 && at + 2 <= jpeg.length; at = jpeg.indexOf(0xff, at)) {
    const marker = jpeg.readUInt8(at + 1);
    if (marker === END_OF_IMAGE) return yield jpeg.subarray(keptFrom, at + 2);
    // Stuffing, padding and restart markers have no length.
    if (marker < 0xc0 || marker === 0xff || (marker >= 0xd0 && marker <= 0xd8) || at + 4 > jpeg.length) {
      at++;
      continue;
    }
    const end = at + 2 + jpeg.readUInt16BE(at + 2);
    const isMetadata = marker === COMMENT || (marker >= APP0 && marker <= APP15);
    if (isMetadata && !JPEG_KEPT.test(jpeg.toString('latin1', at + 4, at + 16))) {
      yield jpeg.subarray(keptFrom, at);
      keptFrom = end;
      if (pending && marker === APP1) {
        yield* [Buffer.from([0xff, APP1, 0, pending.length + 8]), Buffer.from('Exif\0\0'), pending];
        pending = undefined;
      }
    }
    at = end;
  }
  yield jpeg.subarray(keptFrom);
}

/** PNG §11: the critical chunks, and those for transparency, colour, density and animation. */
const PNG_KEPT = /^(?:[A-Z]...|tRNS|cHRM|gAMA|iCCP|sBIT|sRGB|cICP|mDCV|cLLI|bKGD|pHYs|acTL|fcTL|fdAT)$/;

function* stripPng(png: Buffer, exif: Buffer | undefined): Generator<Buffer> {
  yield png.subarray(0, 8);
  for (const { type, bytes } of pngChunks(png)) {
    if (PNG_KEPT.test(type)) yield bytes;
    else if (type === 'eXIf' && exif) {
      const body = Buffer.concat([Buffer.from(type), exif]);
      yield* [uint32(exif.length), body, uint32(crc32(body))];
    }
  }
}

export function* pngChunks(png: Buffer): Generator<{ type: string; bytes: Buffer }> {
  for (let at = 8, type = ''; at + 8 <= png.length && type !== 'IEND'; ) {
    const end = at + 12 + png.readUInt32BE(at);
    type = png.toString('latin1', at + 4, at + 8);
    yield { type, bytes: png.subarray(at, end) };
    at = end;
  }
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

/** GIF89a §24 and §26: a comment, or an application block that is not the loop count or a colour profile. */
const GIF_METADATA = /^!(?:\xfe|\xff.(?!NETSCAPE|ANIMEXTS|ICCRGBG1))/s;
const [EXTENSION, IMAGE, TRAILER] = [0x21, 0x2c, 0x3b];

function* stripGif(gif: Buffer): Generator<Buffer> {
  const paletteSize = (flags = 0) => (flags & 0x80 ? 6 << (flags & 7) : 0);
  let at = 13 + paletteSize(gif[10]);
  yield gif.subarray(0, at);
  while (gif[at] === EXTENSION || gif[at] === IMAGE) {
    let end = gif[at] === EXTENSION ? at + 2 : at + 11 + paletteSize(gif[at + 9]);
    for (let size = gif[end++]; size; size = gif[end++]) end += size;
    if (!GIF_METADATA.test(gif.toString('latin1', at, at + 11))) yield gif.subarray(at, end);
    at = end;
  }
  yield gif.subarray(at, gif[at] === TRAILER ? at + 1 : undefined);
}
