import { invalidOption } from '@mailinlay/core/internal';

export interface OptimizeOptions {
  /** Image pixels for each CSS pixel that it is shown at. Default 2. */
  readonly scale?: number;
  /** The width to shrink to, in image pixels, when the HTML does not say how wide it is shown. Default 1,200. */
  readonly fallbackWidth?: number;
  /** JPEG quality, from 1 to 100. Default 80. */
  readonly quality?: number;
  /** An image with more pixels is refused before it is decoded. Default 100 million. */
  readonly maxPixels?: number;
}

export type Settings = Required<OptimizeOptions>;

const DEFAULTS: Settings = { scale: 2, fallbackWidth: 1200, quality: 80, maxPixels: 100_000_000 };

export function resolveOptions(options: OptimizeOptions): Settings {
  if (typeof options !== 'object' || options === null) throw invalidOption('options', 'an object');
  if ('content' in options) throw invalidOption('transform', 'optimizeImages(), with its parentheses');
  const settings = { ...DEFAULTS };
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(DEFAULTS, name))
      throw invalidOption(
        name,
        `one of those that optimizeImages() has: ${Object.keys(DEFAULTS).join(', ')}`,
      );
    if (value === undefined) continue;
    if (name === 'scale') {
      if (!Number.isFinite(value) || value < 1) throw invalidOption(name, 'a number, 1 or more');
    } else if (!Number.isSafeInteger(value) || value < 1 || (name === 'quality' && value > 100)) {
      throw invalidOption(name, `a whole number, ${name === 'quality' ? 'from 1 to 100' : '1 or more'}`);
    }
    settings[name as keyof Settings] = value;
  }
  return settings;
}
