import { MailinlayError, type Transform } from '@mailinlay/core';
import type { Settings } from './options.js';

/** One image, and all that is known about how it should come out. */
export type Job = Parameters<Transform>[0] & Settings & Pick<Context, 'signal'> & Partial<Context>;
type Context = Parameters<Transform>[1];

/** The most pixels across that are of any use. */
export function usefulWidth({ keepSize, displayWidth, scale, fallbackWidth }: Job): number {
  if (keepSize) return Number.POSITIVE_INFINITY;
  return displayWidth ? Math.ceil(displayWidth * scale) : fallbackWidth;
}

/** An image of this width is shown smaller than it is, by a fifth or more. */
export function isDense(job: Job, width: number): boolean {
  return width >= (usefulWidth(job) / job.scale) * 1.25;
}

/** An image of this width is known to have about two pixels, or more, for each CSS pixel. */
export function isDouble({ keepSize, displayWidth }: Job, width: number): boolean {
  return !keepSize && displayWidth !== undefined && width >= displayWidth * 1.8;
}

export function checkPixels({ maxPixels }: Job, width: number, height: number, frames = 1): void {
  if (width * height * frames <= maxPixels) return;
  const size = `${width} × ${height} pixels${frames > 1 ? ` in each of ${frames} frames` : ''}`;
  const message = `The image has ${size}, over the limit of ${maxPixels}. Make it smaller, or raise maxPixels.`;
  throw new MailinlayError('TOO_MANY_PIXELS', message);
}
