import namedColours from 'color-name';
import { type Declaration, replaceUrls } from './syntax.js';

/** No value that we read is longer, and a rule's value may be read for every element. */
const MAX_VALUE = 200;
const MAX_BACKGROUND = 1000;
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
const SHORTHAND = /^(?:background|font(?=-size$)|list-style|margin|overflow|padding|text-decoration)(?=-)/;

/** A length in CSS pixels, or undefined for one that depends on its surroundings. */
export function pixels(length: string | undefined): number | undefined {
  const [, number, unit] =
    /^(\d+(?:\.\d+)?|\.\d+)(px|pt|in)?$/i.exec(length?.slice(0, 100).trim() ?? '') ?? [];
  return number === undefined ? undefined : Number(number) * (unit === 'pt' ? 4 / 3 : unit === 'in' ? 96 : 1);
}

/** The shorthands that set a property too, of those that we read. */
export function shorthandsOf(property: string): string[] {
  return SHORTHAND.exec(property) ?? [];
}

/** The lower-case value that a declaration gives a property. Of a list's style or a decoration, it is the whole shorthand. */
export function longhandValue(declaration: Declaration, property: string): string {
  const value = declaration.value.slice(0, MAX_VALUE).toLowerCase();
  switch (declaration.property) {
    case property:
      return value;
    case 'font':
      return /(?<![^\s])(?:0|[\d.]+[a-z%]+)(?![^\s/])/.exec(value)?.[0] ?? value;
    case 'background':
      return (
        backgroundLonghands(declaration)?.get(property) ?? sizeOfLayers(declaration, property)
      ).toLowerCase();
    case 'overflow':
      return value.split(/\s+/).at(property === 'overflow-x' ? 0 : -1) ?? '';
    case 'margin':
    case 'padding': {
      const [top = '', right = top, bottom = top, left = right] = value.replace(/\(.*\)/s, '()').split(/\s+/);
      return { top, right, bottom, left }[property.slice(declaration.property.length + 1)] ?? '';
    }
    default:
      return value;
  }
}

/** Of several layers, the start of the first size. */
function sizeOfLayers(declaration: Declaration, property: string): string {
  const parts = (property === 'background-size' && partsOf(declaration)) || [];
  return (parts.includes('/') && parts[parts.indexOf('/') + 1]) || 'initial';
}

export function setsImage({ property }: Declaration): boolean {
  return property === 'background' || property === 'background-image';
}

/**
 * What a `background` says besides its one URL, as longhands (CSS Backgrounds 3 §2.10). Undefined when
 * longhands cannot say it: for layers, gradients, variables and template tags.
 */
export function backgroundLonghands(declaration: Declaration): Map<string, string> | undefined {
  const parts = declaration.urls.length <= 1 && partsOf(declaration);
  return parts ? longhandsIn(parts.filter((part) => part !== 'url(0)')) : undefined;
}

/**
 * The `background-image` that a declaration comes to, with `write(n)` in place of its nth URL.
 * Undefined when a browser might drop the declaration, or find other images in it.
 */
export function imageValue(declaration: Declaration, write: (index: number) => string): string | undefined {
  const layers: string[][] = [[]];
  for (const part of partsOf(declaration) ?? []) {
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

const knownParts = new WeakMap<Declaration, readonly string[] | undefined>();

/** The nth URL is `url(n)` among them. */
function partsOf(declaration: Declaration): readonly string[] | undefined {
  if (!knownParts.has(declaration)) {
    const value = replaceUrls(declaration, (index) => ` url(${index}) `);
    knownParts.set(declaration, value.length > MAX_BACKGROUND ? undefined : (value.match(PART) ?? []));
  }
  return knownParts.get(declaration);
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
