/** The SVG has something that librsvg is not known to draw as a browser does. */
export class Unsupported extends Error {
  constructor(feature: string, cure = 'Remove that, or export the image as a PNG.') {
    super(`it has ${feature}. ${cure}`);
  }
}

export const OUTLINE_TEXT = 'Convert its text to outlines, or export the image as a PNG.';

export const animation = () =>
  new Unsupported(
    'an animation',
    'Export it without the animation (in ECharts, set animation: false), or use an animated GIF.',
  );

export const tooComplex = (what: string) =>
  new Unsupported(`${what}, which would take too long to draw`, 'Export the image as a PNG.');

export const linked = (what: string) =>
  new Unsupported(
    `${what}, which an SVG cannot load when it is shown as an image`,
    'Put what it links to inside the SVG, or export the image as a PNG.',
  );

/** A piece of the SVG, short enough for a message. */
export function excerpt(text: string): string {
  const line = text.slice(0, 200).trim().replace(/\s+/g, ' ');
  return line.length > 60 ? `${line.slice(0, 60)}…` : line;
}
