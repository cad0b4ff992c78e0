import { clientWarnings, Queue } from '@mailinlay/core/internal';
import { onBackground, type Pixels, toPng } from '../encode.js';
import { checkPixels, type Job } from '../job.js';
import { checkCombinations } from './combinations.js';
import { draw } from './draw.js';
import { checkGlyphs } from './glyphs.js';
import { toSvg } from './node.js';
import { replacePictures } from './pictures.js';
import { readSvg } from './read.js';
import { Review } from './review.js';
import { simplify } from './simplify.js';
import { survey } from './survey.js';
import { tooComplex, Unsupported } from './unsupported.js';
import { fitted, pixelSize, withMargin } from './viewport.js';

/** The time limit does not bound memory, nor the encoding of the PNG. */
const MAX_CANVAS_PIXELS = 32_000_000;
/** `unlimited` lets an attribute pass 10 MB, as a photo does. No entity is left that could abuse it. */
const SHARP_OPTIONS = { limitInputPixels: false, unlimited: true };

/** An SVG's time does not run while it waits here. */
const queue = new Queue(4);

export function rasterize(job: Job): Promise<Buffer | undefined> {
  return queue.run(job.signal, () => drawOrKeep(job));
}

/** Draws an SVG as a PNG, or keeps it and says why. A wrong picture would be worse than an SVG. */
async function drawOrKeep(job: Job): Promise<Buffer | undefined> {
  const review = new Review(job);
  try {
    const pixels = await pixelsOf(job, review);
    if (review.firstDoubt) job.warn?.(clientWarnings.doubtfulSvgWarning(review.firstDoubt.message));
    return await toPng(await onBackground(pixels, job.background));
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    job.warn?.({
      code: 'SVG_IMAGE',
      message: `Roundcube and Outlook for Windows do not show an embedded SVG, and this one was not converted because ${error.message}`,
    });
    return undefined;
  }
}

async function pixelsOf(job: Job, review: Review): Promise<Pixels> {
  const drawing = simplify(readSvg(job.content, review), review);
  checkCombinations(drawing.root, review);
  const size = pixelSize(job, drawing.root, review);
  checkPixels(job, size.width, size.height);
  const root = fitted(drawing, size, review);
  const { margin } = survey(root, review);
  if (!((size.width + 2 * margin) * (size.height + 2 * margin) <= MAX_CANVAS_PIXELS))
    throw tooComplex(margin > 0 ? 'a filter that reaches far outside the picture' : 'millions of pixels');
  await checkGlyphs(root, review);
  await replacePictures(root, job, review);
  const svg = toSvg(withMargin(root, size, margin));
  return draw(
    { svg, options: SHARP_OPTIONS, region: { left: margin, top: margin, ...size } },
    review.timeLimit,
  );
}
