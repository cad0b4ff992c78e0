import type { Declaration } from '@mailinlay/core/internal';
import {
  AT_REST,
  EDITOR_PREFIX,
  PRESENTATION_ATTRIBUTES,
  PROPERTIES,
  TEXT_AT_REST,
  TEXT_PROPERTIES,
  WITHOUT_EFFECT,
} from './properties.js';
import type { Element } from './read.js';
import type { Review } from './review.js';
import { animation, excerpt, linked, OUTLINE_TEXT, tooComplex, Unsupported } from './unsupported.js';
import { SIZE, size } from './values.js';

const FONT = new RegExp(
  `^(?:normal ){0,3}(?:(italic|oblique) )?(?:normal ){0,3}(?:(bold|[1-9]00) )?(?:normal ){0,3}(${SIZE})(?<=[a-z%])(?: ?/ ?\\S+)? (.+)$`,
  'i',
);
/** What a template or a chart library writes for no value. A browser skips it. */
const NO_VALUE = /^(?:|undefined|null|NaN)$/;
/** Figma follows each colour with its twin in Display P3, and the PNG is in sRGB. */
const WIDE_GAMUT = /^color\(display-p3 /;

const VARIABLE = /var\(\s*(--[\w-]+)\s*(?:,((?:[^()]|\([^()]*\))*))?\)/g;
const MAX_VARIABLES_IN_VALUE = 100;
/** For each character, as several patterns read it. */
const STEPS_FOR_CSS = 3;
/** No value that we draw is nearly as long, and the patterns that check one are not made for more. */
const MAX_VALUE_LENGTH = 10_000;
const LINK = /url\(\s*["']?(?!data:)[^\s"'#]/i;

/** The value that wins for each property, of the element's attributes and its CSS. */
export function declaredStyle(
  { attribs }: Element,
  declarations: readonly Declaration[],
  variables: ReadonlyMap<string, string>,
  review: Review,
): Map<string, string> {
  const attributes = Object.entries(attribs).filter(([name]) => PRESENTATION_ATTRIBUTES.has(name));
  const style = new Map<string, string>();
  for (const [name, written] of [
    ...attributes,
    ...declarations.map(({ property, value }) => [property, value] as const),
  ]) {
    if (name.startsWith('--')) continue;
    const value = substitute(written.replace(/\s{2,}|[^\S ]/g, ' ').trim(), variables);
    review.spend(STEPS_FOR_CSS * (name.length + written.length + value.length), 'a great deal of CSS');
    if (NO_VALUE.test(value) || (WIDE_GAMUT.test(value) && style.has(name))) continue;
    for (const [longhand, part] of Object.entries(longhands(name, value))) style.set(longhand, part);
  }
  return style;
}

/** Replaces each var() that has a value. What is left fails the check of its property. */
function substitute(value: string, variables: ReadonlyMap<string, string>): string {
  let [left, length] = [MAX_VARIABLES_IN_VALUE, 0];
  const expand = (text: string): string => {
    length += text.length;
    if (length > MAX_VALUE_LENGTH) throw tooComplex(`a CSS value of over ${MAX_VALUE_LENGTH} characters`);
    return text.replace(VARIABLE, (match, name: string, fallback: string | undefined) => {
      const found = variables.get(name) ?? fallback?.trim();
      return found === undefined || left-- <= 0 ? match : expand(found);
    });
  };
  return expand(value);
}

function longhands(name: string, value: string): Record<string, string> {
  if (name === 'marker') return { 'marker-start': value, 'marker-mid': value, 'marker-end': value };
  if (name === 'background') return { 'background-color': value };
  const [, style = 'normal', weight = 'normal', fontSize, family] =
    (name === 'font' && FONT.exec(value)) || [];
  if (!fontSize || !family) return { [name]: value };
  return { 'font-style': style, 'font-weight': weight, 'font-size': fontSize, 'font-family': family };
}

/** What librsvg is to be told of a style. */
export function checkedStyle(
  declared: ReadonlyMap<string, string>,
  reachesText: boolean,
  review: Review,
): Map<string, string> {
  const style = new Map<string, string>();
  for (const [name, value] of declared) {
    const isOfText = TEXT_PROPERTIES.has(name) || TEXT_AT_REST.has(name) || name === 'font';
    // On a shape, it gives the length of an em.
    if (name === 'font-size' && !reachesText) style.set(name, size(value) ?? 'inherit');
    if (WITHOUT_EFFECT.has(name) || EDITOR_PREFIX.test(name) || (isOfText && !reachesText)) continue;
    if ((AT_REST.get(name) ?? TEXT_AT_REST.get(name))?.(value)) continue;
    const grammar = PROPERTIES.get(name) ?? TEXT_PROPERTIES.get(name);
    const checked = grammar && (value === 'inherit' ? value : grammar(value));
    if (!checked) review.doubt(unsupportedStyle(name, value, isOfText));
    if (checked || !LINK.test(value)) style.set(name, checked ?? value);
  }
  return style;
}

function unsupportedStyle(name: string, value: string, isOfText: boolean): Unsupported {
  if (name.includes('animation')) return animation();
  const feature = `"${excerpt(`${name}: ${value}`)}"`;
  if (LINK.test(value)) return linked(feature);
  return new Unsupported(feature, isOfText ? OUTLINE_TEXT : undefined);
}
