import { invalidOption } from '@mailinlay/core/internal';
import sharp from 'sharp';

export interface OptimizeOptions {
  /** Image pixels for each CSS pixel that it is shown at. Default 2. */
  readonly scale?: number;
  /** The width to shrink to, in image pixels, when the HTML does not say how wide it is shown. Default 1,200. */
  readonly fallbackWidth?: number;
  /** JPEG quality, from 1 to 100. By default 80, and lower for a photo that is shown smaller than it is. */
  readonly quality?: number;
  /** An image with more pixels is refused before it is decoded. Default 100 million. */
  readonly maxPixels?: number;
  /** Sends a photo that was saved as a PNG as a JPEG. Screenshots and drawings stay PNGs. Default false. */
  readonly convertPhotos?: boolean;
  /** A CSS colour to put behind a transparent image, so that a dark logo shows in a dark theme. */
  readonly background?: string;
  /** `'always'` converts an SVG even if it might look different, with a warning. Default `'exact'`. */
  readonly svg?: 'exact' | 'always';
}

type Unset = 'quality' | 'background';
export type Settings = Required<Omit<OptimizeOptions, Unset>> & {
  readonly [Name in Unset]: OptimizeOptions[Name];
};

const DEFAULTS: Settings = {
  scale: 2,
  fallbackWidth: 1200,
  quality: undefined,
  maxPixels: 100_000_000,
  convertPhotos: false,
  background: undefined,
  svg: 'exact',
};

type Check = readonly [expected: string, isValid: (value: unknown) => boolean];

const isCount = (value: unknown) => Number.isSafeInteger(value) && Number(value) >= 1;
const CHECKS: Readonly<Record<keyof Settings, Check>> = {
  scale: ['a number, 1 or more', (value) => Number.isFinite(value) && Number(value) >= 1],
  fallbackWidth: ['a whole number, 1 or more', isCount],
  quality: ['a whole number, from 1 to 100', (value) => isCount(value) && Number(value) <= 100],
  maxPixels: ['a whole number, 1 or more', isCount],
  convertPhotos: ['true or false', (value) => typeof value === 'boolean'],
  background: ["a colour with no transparency, such as '#fff'", isSolidColour],
  svg: ["'exact' or 'always'", (value) => value === 'exact' || value === 'always'],
};

export function resolveOptions(options: OptimizeOptions): Settings {
  if (typeof options !== 'object' || options === null) throw invalidOption('options', 'an object');
  if ('content' in options) throw invalidOption('transform', 'optimizeImages(), with its parentheses');
  const given = Object.entries(options);
  for (const [name, value] of given) {
    if (!Object.hasOwn(CHECKS, name))
      throw invalidOption(name, `one of those that optimizeImages() has: ${Object.keys(CHECKS).join(', ')}`);
    const [expected, isValid] = CHECKS[name as keyof Settings];
    if (value !== undefined && !isValid(value)) throw invalidOption(name, expected);
  }
  return { ...DEFAULTS, ...Object.fromEntries(given.filter(([, value]) => value !== undefined)) };
}

const WITHOUT_ALPHA = /^(?:#(?:\w{3}){1,2}|(?!transparent)[a-z]+|(?:rgb|hsl)\([^,/]+(?:,[^,/]+){0,2}\))$/i;

function isSolidColour(value: unknown): boolean {
  if (typeof value !== 'string' || !WITHOUT_ALPHA.test(value)) return false;
  try {
    sharp().flatten({ background: value });
    return true;
  } catch {
    return false;
  }
}
