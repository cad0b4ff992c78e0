import sharp from 'sharp';
import { decode, toPng } from './encode.js';
import { checkPixels, type Job, usefulWidth } from './job.js';

const ANIMATION = /<(?:\w+:)?animate(?:Motion|Transform)?[\s/>]|@keyframes\s/;

/**
 * Draws an SVG as a PNG. librsvg is given bytes and no base URL, and then follows no reference but a
 * data: URL: no file, and nothing on the network.
 */
export async function rasterize(job: Job): Promise<Buffer | undefined> {
  const svg = tidied(job.content);
  const text = svg.toString();
  // A still of it may be blank: many start from nothing.
  if (ANIMATION.test(text)) return undefined;
  // Its own size costs nothing, as it is drawn straight at the size that is asked for.
  const image = sharp(svg, { limitInputPixels: false });
  const own = await image.metadata();
  const width = Math.max(1, Math.round(widthFor(job, own.width, declaredWidth(text))));
  checkPixels(job, width, Math.round((own.height * width) / own.width));
  return toPng(await decode(image.resize({ width }), job.signal));
}

function widthFor(job: Job, measured: number, declared: string | undefined): number {
  if (job.displayWidth && !job.keepSize) return usefulWidth(job);
  // With no width in the HTML, the PNG is shown pixel for pixel, so it must not be larger than the SVG was.
  // sharp counts 72 pixels to the inch, and CSS counts 96.
  const own = /(?:in|cm|mm|pt|pc)$/.test(declared ?? '') ? (measured * 96) / 72 : measured;
  // One with no size of its own fills the space that it is given.
  const isFluid = !job.keepSize && (declared === undefined || declared.endsWith('%'));
  return Math.min(isFluid ? Math.max(own, job.fallbackWidth / job.scale) : own, usefulWidth(job));
}

/** The root's `width`, or else its `height`. */
function declaredWidth(text: string): string | undefined {
  const [root = ''] = /<(?:\w+:)?svg\s[^<>]*/.exec(text) ?? [];
  const side = (name: string) => new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)`).exec(root)?.[1]?.trim();
  return side('width') ?? side('height');
}

/** librsvg is not offered UTF-16, and refuses the space that a template literal leaves before `<?xml`. */
function tidied(svg: Buffer): Buffer {
  if (svg[0] !== 0xff) return svg.subarray(svg.indexOf('<'));
  return Buffer.from(svg.toString('utf16le').replace(/^\s*<\?xml[^>]*>/, ''));
}
