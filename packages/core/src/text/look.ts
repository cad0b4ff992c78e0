import { NameTable } from '../html/name-table.js';
import type { Declared } from './declarations.js';

/** Each of these hides text until an element inside sets the property again. */
export const VEILS = {
  'font-size': {
    hides: (value: string) => isTiny(value),
    inherits: /^inherit|^unset|^(?:small|larg)er|[\d.](?:e[mx]|%)$/,
  },
  visibility: { hides: (value: string) => /^(?:hidden|collapse)/.test(value), inherits: /^inherit|^unset/ },
  color: { hides: (value: string) => TRANSPARENT.test(value), inherits: /^inherit|^unset|^currentcolor/ },
};
export type Veil = keyof typeof VEILS;

/** What an element's own CSS says that plain text can show. */
export interface Look {
  readonly display: string | undefined;
  /** It is a flex or grid container, whose children do not touch. */
  readonly hasItems: boolean;
  /** It is clipped, see-through or far off the page, with all that is in it. */
  readonly isConcealed: boolean;
  /** Its font is too small to read. Undefined when it has no size of its own. */
  readonly isTiny: boolean | undefined;
  /** It is invisible, or its colour is. */
  readonly isVeiled: boolean;
  readonly whiteSpace: string | undefined;
  readonly isStruck: boolean | undefined;
  readonly verticalAlign: string | undefined;
  readonly listStyle: string | undefined;
}

const TRANSPARENT =
  /^transparent|^#(?:\w{3}0|\w{6}00)$|^(?:rgb|hsl)a?\((?:(?:[^,]*,){3}|[^/]*\/)\s*0[.0%]*\s*\)/;
const AT_MOST_A_PIXEL = /^(?:0(?:\.0+)?[a-z%]*|(?:0?\.\d+|1)p[xt])$/;

const OFFSETS = ['left', 'top', 'margin-left', 'margin-top', 'text-indent'];
const SIZES = ['height', 'max-height', 'width', 'max-width'];

const FAR_OFF = /^-(?:\d{4}|999|\d{3}(?:r?em|v[wh]))/;
const CLIPS = /hidden|clip/;
/** The values that put an element out of sight. Those of `overflow` do so only in a box with no room. */
const CONCEALING = new Map([
  ['opacity', /^0[.0%]*$/],
  ['transform', /scale[xy]?\(0[,)]/],
  ['clip', /^rect\(\s*(?:[01](?:px)?[\s,]*){4}\)/],
  ['clip-path', /^inset\((?:50|100)%\)|^circle\(0\w*\)/],
  ['content-visibility', /^hidden/],
  ...['overflow', 'overflow-x', 'overflow-y'].map((property) => [property, CLIPS] as const),
  ...OFFSETS.map((property) => [property, FAR_OFF] as const),
]);

// biome-ignore format: a list reads better in rows
export const PROPERTIES = new NameTable([
  ...CONCEALING.keys(), ...SIZES, 'color', 'display', 'font', 'font-size', 'list-style', 'list-style-type',
  'min-height', 'min-width', 'padding-bottom', 'padding-top', 'text-decoration', 'text-decoration-line',
  'vertical-align', 'visibility', 'white-space',
]);

/**
 * How a declaration starts that can make a difference to the text. Nearly all of an email's CSS makes
 * none, and its selectors are never matched.
 */
export const TELLING = `(?:${[
  // MJML starts every email with `p { display:block; … }`, which a paragraph has anyway.
  'display(?!(?<=\\}\\s{0,9}p \\{ display):block;)\\s*:',
  '(?:visibility|white-space|list-style(?:-type)?|clip(?:-path)?|content-visibility)\\s*:',
  '(?:opacity|max-height|overflow(?:-[xy])?)\\s*:',
  `(?:${SIZES.join('|')}|font(?:-size)?)\\s*:\\s*(?:0|\\.|1px)`,
  `(?:${OFFSETS.join('|')})\\s*:\\s*-\\d{3}`,

  'transform\\s*:\\s*scale',
  'color\\s*:\\s*(?:transparent|rgba|hsla|#\\w{3}0\\b|#\\w{6}00)',
  'text-decoration(?:-line)?\\s*:[^;}]{0,40}line-through',
  'vertical-align\\s*:\\s*su',
].join('|')})`;

export const PLAIN = lookOf(new Map(), false);

export function lookOf(declared: Declared, isCell: boolean): Look {
  const fontSize = declared.get('font-size') ?? sizeInShorthand(declared.get('font'));
  const setsSize = fontSize !== undefined && !VEILS['font-size'].inherits.test(fontSize);
  const display = declared.get('display');
  return {
    display,
    hasItems: display !== undefined && /flex|grid/.test(display),
    isConcealed: isConcealed(declared, isCell),
    isTiny: isTiny(fontSize) || (setsSize ? false : undefined),
    isVeiled:
      VEILS.visibility.hides(declared.get('visibility') ?? '') ||
      VEILS.color.hides(declared.get('color') ?? ''),
    whiteSpace: declared.get('white-space'),
    isStruck: (declared.get('text-decoration-line') ?? declared.get('text-decoration'))?.includes(
      'line-through',
    ),
    verticalAlign: declared.get('vertical-align'),
    listStyle: declared.get('list-style-type') ?? declared.get('list-style'),
  };
}

export function sizeInShorthand(font: string | undefined): string | undefined {
  return font && (/(?<![^\s])(?:0|[\d.]+[a-z%]+)(?![^\s/])/.exec(font)?.[0] ?? font);
}

function isConcealed(declared: Declared, isCell: boolean): boolean {
  for (const property of declared.keys())
    if (CONCEALING.get(property)?.test(declared.get(property) ?? '')) {
      if (!property.startsWith('overflow') || hasNoRoom(declared, isCell)) return true;
    }
  return false;
}

function hasNoRoom(declared: Declared, isCell: boolean): boolean {
  const isShut = (side: string) =>
    (isTiny(declared.get(side)) || isTiny(declared.get(`max-${side}`))) &&
    isTiny(declared.get(`min-${side}`) ?? '0');
  // Padding in percent gives a box its aspect ratio, and `max-width: 0` gives a cell an ellipsis. Both show.
  const hasRatio = ['padding-top', 'padding-bottom'].some((side) => declared.get(side)?.endsWith('%'));
  return (isShut('height') && !hasRatio) || (isShut('width') && !isCell);
}

function isTiny(length: string | undefined): boolean {
  return length !== undefined && AT_MOST_A_PIXEL.test(length);
}
