import { MailinlayError, type Transform } from '@mailinlay/core';
import type { Job } from './job.js';
import { type OptimizeOptions, resolveOptions, type Settings } from './options.js';
import { reasonOf } from './raster/damage.js';
import { convert, lighten } from './raster/raster.js';
import { rasterize } from './svg/rasterize.js';

/** What is not here, such as BMP, an icon or a Windows metafile, passes through. */
const HANDLERS = new Map<string, (job: Job) => Promise<Buffer | undefined>>([
  ['image/png', lighten],
  ['image/jpeg', lighten],
  ['image/gif', lighten],
  ['image/webp', convert],
  ['image/avif', convert],
  ['image/tiff', convert],
  ['image/svg+xml', rasterize],
]);

/** Core remembers results by function, so equal options must give the same one. */
const transforms = new Map<string, Transform>();

/** A `transform` that converts images to formats that mail clients show, and shrinks them to the size they need. */
export function optimizeImages(options: OptimizeOptions = {}): Transform {
  const settings = resolveOptions(options);
  const key = JSON.stringify(settings);
  // Core reads `svg`, to know whether to hand over an inline SVG that depends on its page.
  const transform = transforms.get(key) ?? Object.assign(createTransform(settings), { svg: settings.svg });
  transforms.set(key, transform);
  return transform;
}

function createTransform(settings: Settings): Transform {
  return async (image, context) => {
    try {
      return await HANDLERS.get(image.contentType)?.({ ...image, ...settings, ...context });
    } catch (cause) {
      context.signal.throwIfAborted();
      if (cause instanceof MailinlayError) throw cause;
      const message = `The ${image.contentType} cannot be read: ${reasonOf(cause)}. Export it again.`;
      throw new MailinlayError('BROKEN_IMAGE', message, { cause });
    }
  };
}
