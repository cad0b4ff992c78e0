import { MailinlayError } from '@mailinlay/core';
import sharp, { type Metadata } from 'sharp';
import { isOpaque, type Pixels, toJpeg, toPng } from '../encode.js';
import { checkPixels, isDense, isDouble, type Job, usefulWidth } from '../job.js';
import { isWideOrHdr, tonesOf, withTones } from './colour.js';
import { mended, reasonOf, warnOfDamage } from './damage.js';
import { isAnimatedPng, withoutMetadata } from './metadata.js';
import { isPhoto } from './photo.js';
import { open, pixelsOf, readHeader, takesBackground } from './read.js';

/** A smaller gain is not worth another generation of loss. */
const WORTHWHILE = 0.9;
/** Up to this many times the weight of a JPEG, a PNG is a drawing or text, which JPEG would smudge. */
const DRAWING = 1.5;
/** A PNG with fewer bits for each pixel has no grain: it is a gradient, on which JPEG would show bands. */
const PHOTO_BITS = 1;
/** At each of these, white stays white. At 50 it becomes a grey that shows against the page. */
const QUALITY = { usual: 80, densePhoto: 70, doublePhoto: 55 };
const LOWER_QUALITIES = [70, 60, 50, 40, 30, 20, 10];
const JPEG_MAX_SIDE = 65_500;

/** A PNG, JPEG or GIF keeps its format and never gets heavier, unless an option asks for that. */
export async function lighten(given: Job): Promise<Buffer | undefined> {
  const { content, contentType } = given;
  const header = await readHeader(given).catch((error: unknown) => {
    // sharp reads all of a GIF for its header, so that fails for a fault in the last frame.
    if (contentType !== 'image/gif' || error instanceof MailinlayError) throw error;
    warnOfDamage(given, error);
  });
  if (!header) return undefined;
  const job = await mended(given);
  const { orientation = 1, space } = header;
  const original = withoutMetadata(content, contentType, orientation);
  // Not every client turns an image as its EXIF says, or knows CMYK.
  const mustChange = orientation > 1 || space === 'cmyk';
  const isShrunk = header.autoOrient.width > usefulWidth(job);
  const isFilled = await takesBackground(job, header);
  const limit = mustChange ? content.length : original.length * (isShrunk ? 1 : WORTHWHILE);
  try {
    for await (const candidate of candidates(job, header, { mustChange, isShrunk, isFilled })) {
      if (isFilled || candidate.length <= limit) return candidate;
    }
  } catch (error) {
    job.signal.throwIfAborted();
    warnOfDamage(job, error);
  }
  return original.length < content.length ? original : undefined;
}

/** Best first. */
async function* candidates(
  job: Job,
  header: Metadata,
  { mustChange, isShrunk, isFilled }: Readonly<Record<'mustChange' | 'isShrunk' | 'isFilled', boolean>>,
): AsyncGenerator<Buffer> {
  const { format, width, height, pages = 1 } = header;
  if (format === 'gif') {
    // sharp crops a canvas of a few sizes to the first frame, and browsers do not.
    const isCropped = width < job.content.readUInt16LE(6) || height < job.content.readUInt16LE(8);
    if ((isShrunk || isFilled) && !isCropped && width * height * pages <= job.maxPixels)
      yield await toGif(job, isFilled);
    return;
  }
  if (format === 'png') {
    const tones = tonesOf(job.content, header.hasProfile);
    // sharp would read only the first frame, or follow a profile that browsers overrule.
    if (isAnimatedPng(job.content) || (header.hasProfile && tones.length > 0)) return;
    const pixels = await pixelsOf(job, header);
    const png = await toPng(pixels);
    const hasGrain = png.length * 8 >= pixels.raw.width * pixels.raw.height * PHOTO_BITS;
    if (job.convertPhotos && tones.length === 0 && hasGrain && fitsJpeg(pixels) && isPhoto(pixels))
      yield await lighterOf(png, pixels, job);
    yield withTones(png, tones);
    return;
  }
  const pixels = await pixelsOf(job, header);
  const best = qualityOf(pixels, job);
  const lower = mustChange ? LOWER_QUALITIES.filter((quality) => quality < best) : [];
  const isCoarse = isDense(job, pixels.raw.width) || Boolean(header.chromaSubsampling?.startsWith('4:2'));
  for (const quality of [best, ...lower]) yield await toJpeg(pixels, quality, isCoarse);
}

/** The faults of a lower quality are too small to see where a photo is shown smaller than it is. */
function qualityOf(pixels: Pixels, job: Job): number {
  if (job.quality) return job.quality;
  if (!isDense(job, pixels.raw.width) || !isPhoto(pixels)) return QUALITY.usual;
  return isDouble(job, pixels.raw.width) ? QUALITY.doublePhoto : QUALITY.densePhoto;
}

/** WebP, AVIF or TIFF becomes what every client shows. */
export async function convert(job: Job): Promise<Buffer | undefined> {
  if (isAvifSequence(job.content)) return keep(job, 'it is animated', 'Use a GIF.');
  const header = await readHeader(job);
  const { format, width, height, pages = 1, hasProfile } = header;
  if (format === 'heif' && !hasProfile && isWideOrHdr(job.content))
    return keep(job, 'its HDR or wide-gamut colours would change', 'Export it as a JPEG in sRGB.');
  const isAnimated = format === 'webp' && pages > 1;
  if (isAnimated) checkPixels(job, width, height, pages);
  try {
    if (isAnimated) return await toGif(job, await takesBackground(job, header));
    const pixels = await pixelsOf(job, header);
    const png = await toPng(pixels);
    return fitsJpeg(pixels) ? await lighterOf(png, pixels, job) : png;
  } catch (error) {
    job.signal.throwIfAborted();
    return keep(job, `sharp cannot decode it (${reasonOf(error)})`, 'Export it as a PNG or JPEG.');
  }
}

/** By its brand. sharp would read one frame. */
function isAvifSequence(content: Buffer): boolean {
  return content.toString('latin1', 8, 12) === 'avis';
}

function keep({ contentType, warn }: Job, reason: string, cure: string): undefined {
  const message = `Not every client shows ${contentType}, and this one was not converted because ${reason}. ${cure}`;
  warn?.({ code: 'IMAGE_FORMAT', message });
}

function fitsJpeg(pixels: Pixels): boolean {
  return isOpaque(pixels) && Math.max(pixels.raw.width, pixels.raw.height) <= JPEG_MAX_SIDE;
}

/** The PNG of these pixels, or a JPEG if that is much lighter. */
async function lighterOf(png: Buffer, pixels: Pixels, job: Job): Promise<Buffer> {
  const jpeg = await toJpeg(pixels, qualityOf(pixels, job), isDense(job, pixels.raw.width));
  return png.length <= jpeg.length * DRAWING ? png : jpeg;
}

function toGif(job: Job, isFilled: boolean): Promise<Buffer> {
  return open(job, true)
    .flatten(isFilled && { background: job.background })
    .gif({ effort: 4, reuse: !isFilled })
    .toBuffer();
}

/** A still picture as a PNG that needs no metadata to look right. Nothing if there is no such thing. */
export async function toPlainPng(job: Job): Promise<{ png: Buffer; pixelsRead: number } | undefined> {
  const header = await readHeader(job);
  const { format, width, height, pages = 1, hasProfile } = header;
  const { content } = job;
  if (pages > 1 || (format === 'heif' && (isAvifSequence(content) || isWideOrHdr(content)))) return undefined;
  if (format === 'png' && (isAnimatedPng(content) || tonesOf(content, hasProfile).length > 0))
    return undefined;
  const { data, raw } = await pixelsOf(await mended(job), header);
  const png = await sharp(data, { raw, limitInputPixels: false }).png({ compressionLevel: 1 }).toBuffer();
  return { png, pixelsRead: width * height };
}
