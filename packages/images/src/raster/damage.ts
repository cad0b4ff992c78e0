import { messageOf } from '@mailinlay/core/internal';
import sharp from 'sharp';
import type { Job } from '../job.js';
import { withoutMetadata } from './metadata.js';

// Browsers forgive more than sharp does, and what they show must not stop a send.

const END_OF_IMAGE = Buffer.from([0xff, 0xd9]);
/** What a decoder puts where a JPEG's data has run out. */
const GREY = 128;

/** With its end marker, if that is all that a JPEG lacks. It throws if half of the picture is gone. */
export async function mended(job: Job): Promise<Job> {
  if (job.contentType !== 'image/jpeg') return job;
  if (withoutMetadata(job.content, job.contentType, 1).subarray(-2).equals(END_OF_IMAGE)) return job;
  const content = Buffer.concat([job.content, END_OF_IMAGE]);
  const read = (failOn: 'warning' | 'none') =>
    sharp(content, { failOn, ignoreIcc: true, limitInputPixels: job.maxPixels }).raw();
  const isWhole = await read('warning')
    .extractChannel(0)
    .toBuffer()
    .then(Boolean, () => false);
  if (isWhole) return { ...job, content };
  const shown = await read('none').resize(8, 64, { fit: 'fill' }).toBuffer();
  const isHalfGrey = shown.subarray(shown.length / 2).every((value) => Math.abs(value - GREY) <= 1);
  if (isHalfGrey) throw new Error('it is cut short, and more than half of the picture is missing');
  return job;
}

export function warnOfDamage({ contentType, warn }: Job, error: unknown): void {
  warn?.({
    code: 'DAMAGED_IMAGE',
    message: `The ${contentType} is damaged or cut short (${reasonOf(error)}), so it was not optimized, and may show only in part. Export it again.`,
  });
}

/** sharp's first line, without its preamble. */
export function reasonOf(error: unknown): string {
  const [line = ''] = messageOf(error).trim().split('\n');
  return line.replace(/^Input buffer (?:has |contains )?/, '');
}
