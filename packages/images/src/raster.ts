import sharp, { type Metadata, type Sharp } from 'sharp';
import { decode, isOpaque, type Pixels, toJpeg, toPng } from './encode.js';
import { checkPixels, isDense, type Job, usefulWidth } from './job.js';
import { isAnimatedPng, withoutMetadata } from './metadata.js';

/** A smaller gain is not worth another generation of loss. */
const WORTHWHILE = 0.9;
/** Up to this many times the weight of a JPEG, a PNG is a drawing or text, which JPEG would smudge. */
const DRAWING = 1.5;
const LOWER_QUALITIES = [70, 60, 50, 40, 30, 20, 10];
const JPEG_MAX_SIDE = 65_500;

/** A PNG, JPEG or GIF keeps its format, and never gets heavier. */
export async function lighten(job: Job): Promise<Buffer | undefined> {
  const { content, contentType } = job;
  const header = await readHeader(job);
  const { orientation = 1, space } = header;
  const original = withoutMetadata(content, contentType, orientation);
  // Not every client turns an image as its EXIF says, or knows CMYK.
  const mustChange = orientation > 1 || space === 'cmyk';
  const isShrunk = header.autoOrient.width > usefulWidth(job);
  const limit = mustChange ? content.length : original.length * (isShrunk ? 1 : WORTHWHILE);
  for await (const candidate of candidates(job, header, { mustChange, isShrunk })) {
    if (candidate.length <= limit) return candidate;
  }
  return original.length < content.length ? original : undefined;
}

/** In the image's own format, best first. */
async function* candidates(
  job: Job,
  header: Metadata,
  { mustChange, isShrunk }: { readonly mustChange: boolean; readonly isShrunk: boolean },
): AsyncGenerator<Buffer> {
  const { format, width, height, pages = 1 } = header;
  if (format === 'gif') {
    if (isShrunk && width * height * pages <= job.maxPixels) yield await toGif(job);
    return;
  }
  // sharp would read only its first frame.
  if (format === 'png' && isAnimatedPng(job.content)) return;
  const pixels = await pixelsOf(job, header);
  if (format === 'png') {
    yield await toPng(pixels);
    return;
  }
  const lower = mustChange ? LOWER_QUALITIES.filter((quality) => quality < job.quality) : [];
  const isCoarse = isDense(job, pixels.raw.width) || Boolean(header.chromaSubsampling?.startsWith('4:2'));
  for (const quality of [job.quality, ...lower]) yield await toJpeg(pixels, quality, isCoarse);
}

/** WebP, AVIF or TIFF becomes what every client shows. */
export async function convert(job: Job): Promise<Buffer | undefined> {
  // The brand of an AVIF sequence, of which sharp would read one frame.
  if (job.content.toString('latin1', 8, 12) === 'avis') return undefined;
  const header = await readHeader(job);
  const { format, width, height, pages = 1 } = header;
  if (format === 'webp' && pages > 1) {
    checkPixels(job, width, height, pages);
    return toGif(job);
  }
  return pngOrJpeg(await pixelsOf(job, header), job);
}

async function pngOrJpeg(pixels: Pixels, job: Job): Promise<Buffer> {
  if (!isOpaque(pixels) || Math.max(pixels.raw.width, pixels.raw.height) > JPEG_MAX_SIDE)
    return toPng(pixels);
  const [png, jpeg] = await Promise.all([
    toPng(pixels),
    toJpeg(pixels, job.quality, isDense(job, pixels.raw.width)),
  ]);
  return png.length <= jpeg.length * DRAWING ? png : jpeg;
}

/** Decodes nothing, so the size can be judged first. */
async function readHeader(job: Job): Promise<Metadata> {
  const header = await sharp(job.content, { limitInputPixels: false, failOn: 'error' }).metadata();
  checkPixels(job, header.width, header.height);
  return header;
}

/** Upright, in sRGB, and no wider than is useful. */
function open(job: Job, animated = false): Sharp {
  const image = sharp(job.content, {
    animated,
    autoOrient: true,
    limitInputPixels: job.maxPixels,
    failOn: 'error',
  });
  const width = usefulWidth(job);
  return width > job.maxPixels ? image : image.resize({ width, withoutEnlargement: true });
}

function pixelsOf(job: Job, { hasProfile, space }: Metadata): Promise<Pixels> {
  const image = open(job);
  // sharp 0.34 would leave such an image in Display P3.
  if (hasProfile && space === 'rgb16') image.withIccProfile('srgb', { attach: false });
  return decode(image, job.signal);
}

function toGif(job: Job): Promise<Buffer> {
  return open(job, true).gif({ effort: 4 }).toBuffer();
}
