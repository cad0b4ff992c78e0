import namedColours from 'color-name';
import { type Declaration, replaceUrls } from './statements.js';

const MAX_LENGTH = 1000;
/** A function, with others up to two deep inside it; a word; or a mark. */
const PART = /[\w-]+\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)|[^\s/(),]+|\S/g;
/** Of the vendors' gradients, only WebKit's are read by every engine. */
const IMAGE = /^(?:none$|url\(|(?:-webkit-)?(?:repeating-)?(?:linear|radial|conic)-gradient\()/i;
const VARIABLE = /^var\(/i;
const REPEAT = /^(?:repeat(?:-[xy])?|no-repeat|space|round)$/i;
const ATTACHMENT = /^(?:scroll|fixed|local)$/i;
const BOX = /^(?:border|padding|content)-box$/i;
const LENGTH = /^(?:[+-]?[\d.]+[a-z%]*|(?:calc|min|max|clamp)\(.*\))$/is;
const SIDE = /^(?:left|center|right|top|bottom)$/i;
const SIZE = /^(?:auto|cover|contain)$/i;
const COLOUR =
  /^(?:#[\da-f]{3,8}|transparent|currentcolor|(?:rgba?|hsla?|hwb|(?:ok)?l(?:ab|ch)|color)\(.*\))$/is;

/** What the `background` shorthand resets when it does not say them. */
const LONGHANDS = ['color', 'position', 'size', 'repeat', 'attachment', 'origin', 'clip'].map(
  (name) => `background-${name}`,
);

export function setsImage({ property }: Declaration): boolean {
  return property === 'background' || property === 'background-image';
}

/**
 * The longhands that do all that a declaration did, apart from setting the image. A shorthand also
 * resets what it does not say: that matters where `others`, or a `bgcolor`, say it.
 */
export function withoutImage(
  declaration: Declaration,
  others: readonly Declaration[],
  hasColour: boolean,
): string[] | undefined {
  const longhands = longhandsOf(declaration);
  if (declaration.property === 'background-image') return longhands?.size === 0 ? [] : undefined;
  if (!longhands) return undefined;
  const reset = new Set(others.flatMap(longhandsSetBy));
  if (hasColour) reset.add('background-color');
  // Not "transparent", which would take Outlook's fallback colour away.
  for (const name of LONGHANDS) if (reset.has(name) && !longhands.has(name)) longhands.set(name, 'initial');
  return [...longhands].map(
    ([name, value]) => `${name}:${value}${declaration.important ? ' !important' : ''}`,
  );
}

function longhandsSetBy(declaration: Declaration): string[] {
  if (declaration.property !== 'background') return [declaration.property.replace(/-[xy]$/, '')];
  return [...(longhandsOf(declaration)?.keys() ?? LONGHANDS)];
}

/**
 * What a `background` or `background-image` says besides its one URL, as longhands (CSS Backgrounds 3
 * §2.10). Undefined when longhands cannot say it: for layers, gradients, variables and template tags.
 */
function longhandsOf(declaration: Declaration): Map<string, string> | undefined {
  if (declaration.urls.length > 1) return undefined;
  const parts = partsOf(replaceUrls(declaration, () => ' '));
  return parts && longhandsIn(parts);
}

/**
 * The `background-image` that a declaration comes to, with `write(n)` in place of its nth URL.
 * Undefined when a browser might drop the declaration, or find other images in it.
 */
export function imageValue(declaration: Declaration, write: (index: number) => string): string | undefined {
  const parts = partsOf(replaceUrls(declaration, (index) => ` url(${index}) `));
  const layers: string[][] = [[]];
  for (const part of parts ?? []) {
    if (part === ',') layers.push([]);
    else layers.at(-1)?.push(part);
  }
  const isShorthand = declaration.property === 'background';
  const images = layers.map((layer, index) => imageOf(layer, isShorthand, index === layers.length - 1));
  if (images.includes(undefined)) return undefined;
  return images.join(',').replace(/url\((\d+)\)/g, (_, index) => write(Number(index)));
}

function imageOf(layer: readonly string[], isShorthand: boolean, isLast: boolean): string | undefined {
  const [image, second] = layer.filter((part) => IMAGE.test(part));
  if (second || layer.length === 0) return undefined;
  if (!isShorthand) return layer.length === 1 ? image : undefined;
  // Beside an image, a variable can only be something else.
  const longhands = longhandsIn(layer.filter((part) => !image || (part !== image && !VARIABLE.test(part))));
  return longhands && (isLast || !longhands.has('background-color')) ? (image ?? 'none') : undefined;
}

function partsOf(value: string): string[] | undefined {
  return value.length > MAX_LENGTH ? undefined : (value.replace(/\/\*.*?\*\//gs, ' ').match(PART) ?? []);
}

function longhandsIn(parts: readonly string[]): Map<string, string> | undefined {
  const found = new Map<string, string>();
  const add = (name: string, part: string) => {
    const before = found.get(`background-${name}`);
    found.set(`background-${name}`, before ? `${before} ${part}` : part);
  };
  let isSize = false;
  for (const part of parts) {
    isSize = part === '/' || (isSize && (LENGTH.test(part) || SIZE.test(part)));
    if (part === '/' && !found.has('background-position')) return undefined;
    if (part === '/' || part.toLowerCase() === 'none') continue;
    if (isSize) add('size', part);
    else if (LENGTH.test(part) || SIDE.test(part)) add('position', part);
    else if (REPEAT.test(part)) add('repeat', part);
    else if (ATTACHMENT.test(part)) add('attachment', part);
    else if (BOX.test(part)) {
      if (!found.has('background-origin')) add('origin', part);
      found.set('background-clip', part);
    } else if (isColour(part) && !found.has('background-color')) add('color', part);
    else return undefined;
  }
  return found;
}

function isColour(part: string): boolean {
  return COLOUR.test(part) || Object.hasOwn(namedColours, part.toLowerCase());
}
