import { messageOf } from '@mailinlay/core/internal';
import sharp from 'sharp';
import { decode, onBackground, type Pixels, toPng } from '../encode.js';
import { checkPixels, type Job } from '../job.js';
import { checkCombinations } from './combinations.js';
import { checkGlyphs } from './glyphs.js';
import { allNodes, type Node, toSvg } from './node.js';
import { replacePictures } from './pictures.js';
import { readSvg } from './read.js';
import { simplify } from './simplify.js';
import { survey } from './survey.js';
import { textOf } from './text.js';
import { excerpt, Unsupported } from './unsupported.js';
import { fitted, pixelSize, type Size, withMargin } from './viewport.js';

/** Draws an SVG as a PNG, or keeps it and says why. A wrong picture would be worse than an SVG. */
export async function rasterize(job: Job): Promise<Buffer | undefined> {
  try {
    const drawing = simplify(readSvg(job.content));
    checkCombinations(drawing.root);
    const size = pixelSize(job, drawing.root);
    checkPixels(job, size.width, size.height);
    const root = fitted(drawing, size);
    const { margin } = survey(root, size);
    await checkGlyphs(
      allNodes(root)
        .filter(({ name }) => name === 'text')
        .map(textOf)
        .join(' '),
    );
    await replacePictures(root, job);
    return await toPng(await onBackground(await draw(root, size, margin, job.signal), job.background));
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    job.warn?.({
      code: 'SVG_IMAGE',
      message: `Roundcube and Outlook for Windows do not show an embedded SVG, and this one was not converted because ${error.message}`,
    });
    return undefined;
  }
}

async function draw(root: Node, size: Size, margin: number, signal: AbortSignal): Promise<Pixels> {
  // `unlimited` lets an attribute pass 10 MB, as a photo does. No entity is left that could abuse it.
  const canvas = sharp(toSvg(withMargin(root, size, margin)), { limitInputPixels: false, unlimited: true });
  try {
    return await decode(canvas.extract({ left: margin, top: margin, ...size }), signal);
  } catch (error) {
    signal.throwIfAborted();
    throw new Unsupported(`something that sharp cannot draw (${excerpt(messageOf(error))})`);
  }
}
