import { sniff, xmlText } from '../../common/media-type.js';
import { END_OF_IMAGE, isOnePixelImage, jpegSegments } from './pixel-size.js';

// biome-ignore lint/suspicious/noControlCharactersInRegex: XML 1.0 §2.2 allows none of these
const NOT_IN_XML = /[\x01-\x08\x0b\x0c\x0e-\x1f]/;
const SVG_END = /<\/(?:[\w.-]+:)?svg\s*>(?![^<]*<[^!?])/;
const EMPTY_SVG = /<(?:[\w.-]+:)?svg(?:\s[^<]*)?\/>\s*$/;

const hasLength = (bytes: Buffer, declared: number) => bytes.length >= declared;

const CHECKS: Readonly<Record<string, (bytes: Buffer) => boolean>> = {
  png: pngIsWhole,
  gif: gifIsWhole,
  jpg: jpegIsWhole,
  svg: svgIsWhole,
  avif: boxesAreWhole,
  heic: boxesAreWhole,
  ico: iconIsWhole,
  webp: (bytes) => hasLength(bytes, bytes.readUInt32LE(4) + 8),
  bmp: (bytes) => hasLength(bytes, bytes.readUInt32LE(2)),
  woff: (bytes) => hasLength(bytes, bytes.readUInt32BE(8)),
  woff2: (bytes) => hasLength(bytes, bytes.readUInt32BE(8)),
};

/** False if the structure of an image or font breaks off before its end. Nothing is decoded. */
export function isWhole(content: Buffer): boolean {
  try {
    return CHECKS[sniff(content)?.extension ?? '']?.(content) ?? true;
  } catch {
    // A read went past the last byte.
    return false;
  }
}

/** Whether readers would miss a part of it. A spacer GIF is often pared down to its header on purpose. */
export function isCutShort(content: Buffer): boolean {
  return !isWhole(content) && !(sniff(content)?.extension === 'gif' && isOnePixelImage(content));
}

function pngIsWhole(bytes: Buffer): boolean {
  let chunk = 8;
  while (bytes.toString('latin1', chunk + 4, chunk + 8) !== 'IEND') chunk += 12 + bytes.readUInt32BE(chunk);
  return true;
}

function jpegIsWhole(bytes: Buffer): boolean {
  for (const { marker } of jpegSegments(bytes)) if (marker === END_OF_IMAGE) return true;
  return false;
}

/** GIF89a §15 to §27: extensions and images, each a run of sub-blocks, and then the trailer. */
function gifIsWhole(bytes: Buffer): boolean {
  const [EXTENSION, IMAGE, TRAILER] = [0x21, 0x2c, 0x3b];
  const paletteSize = (flags: number) => (flags & 0x80 ? 6 << (flags & 7) : 0);
  let index = 13 + paletteSize(bytes.readUInt8(10));
  while (bytes[index] === EXTENSION || bytes[index] === IMAGE) {
    index += bytes[index] === IMAGE ? 11 + paletteSize(bytes.readUInt8(index + 9)) : 2;
    while (bytes[index] !== 0) index += 1 + bytes.readUInt8(index);
    index++;
  }
  return bytes[index] === TRAILER;
}

function svgIsWhole(bytes: Buffer): boolean {
  const text = xmlText(bytes);
  return !NOT_IN_XML.test(text) && (SVG_END.test(text) || EMPTY_SVG.test(text));
}

/** ISO/IEC 14496-12 §4.2. A size of 0 or 1 is not given in these four bytes. */
function boxesAreWhole(bytes: Buffer): boolean {
  let box = 0;
  while (box < bytes.length) {
    const size = bytes.readUInt32BE(box);
    if (size < 8) return true;
    box += size;
  }
  return box === bytes.length;
}

function iconIsWhole(bytes: Buffer): boolean {
  const entries = Array.from({ length: bytes.readUInt16LE(4) }, (_, index) => 6 + 16 * index);
  return entries.every((at) => hasLength(bytes, bytes.readUInt32LE(at + 8) + bytes.readUInt32LE(at + 12)));
}
