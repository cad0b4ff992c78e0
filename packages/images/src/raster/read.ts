import sharp, { type Metadata, type Sharp } from 'sharp';
import { decode, isCutOut, onBackground, type Pixels } from '../encode.js';
import { checkPixels, type Job, usefulWidth } from '../job.js';

/** Decodes nothing, so the size can be judged first. */
export async function readHeader(job: Job): Promise<Metadata> {
  const header = await sharp(job.content, { limitInputPixels: false, failOn: 'none' }).metadata();
  checkPixels(job, header.width, header.height);
  return header;
}

/** Upright, in sRGB, and no wider than is useful. */
export function open(job: Job, animated = false): Sharp {
  const image = sharp(job.content, {
    animated,
    autoOrient: true,
    limitInputPixels: job.maxPixels,
    failOn: 'error',
  });
  const width = usefulWidth(job);
  return width > job.maxPixels ? image : image.resize({ width, withoutEnlargement: true });
}

export async function pixelsOf(job: Job, { hasProfile, space }: Metadata): Promise<Pixels> {
  const image = open(job);
  // sharp 0.34 would leave such an image in Display P3.
  if (hasProfile && space === 'rgb16') image.withIccProfile('srgb', { attach: false });
  return onBackground(await decode(image, job.signal), job.background);
}

/** Whether `background` changes the image, in any of its frames. */
export async function takesBackground(job: Job, { hasAlpha }: Metadata): Promise<boolean> {
  if (!job.background || !hasAlpha) return false;
  // What cannot be decoded is reported when it is encoded.
  return decode(open(job, true)).then(isCutOut, () => false);
}
