import namedColours from 'color-name';
import type { Declaration } from './statements.js';

const PART = /[\w-]+\([^()]*(?:\([^()]*\)[^()]*)?\)|[^\s/(),]+|\S/g;
const REPEAT = /^(?:repeat(?:-[xy])?|no-repeat|space|round)$/i;
const ATTACHMENT = /^(?:scroll|fixed|local)$/i;
const BOX = /^(?:border|padding|content)-box$/i;
const LENGTH = /^(?:[+-]?[\d.]+[a-z%]*|(?:calc|min|max|clamp)\(.*\))$/is;
const SIDE = /^(?:left|center|right|top|bottom)$/i;
const SIZE = /^(?:auto|cover|contain)$/i;
const COLOUR =
  /^(?:#[\da-f]{3,8}|transparent|currentcolor|(?:rgba?|hsla?|hwb|(?:ok)?l(?:ab|ch)|color)\(.*\))$/is;

/** What the `background` shorthand resets when it does not say them. */
export const LONGHANDS = ['color', 'position', 'size', 'repeat', 'attachment', 'origin', 'clip'].map(
  (name) => `background-${name}`,
);

/**
 * What a `background` or `background-image` says besides its one URL, as longhands (CSS Backgrounds 3
 * §2.10). Undefined when longhands cannot say it: for layers, gradients, variables and template tags.
 */
export function longhandsOf({ value, text, start, urls }: Declaration): Map<string, string> | undefined {
  const [url, second] = urls;
  let rest = value;
  if (url) {
    const valueStart = start + text.indexOf(value, text.indexOf(':'));
    rest = `${value.slice(0, url.token.start - valueStart)} ${value.slice(url.token.end - valueStart)}`;
  }
  if (second || rest.length > 500) return undefined;

  const found = new Map<string, string>();
  const add = (name: string, part: string) => {
    const before = found.get(`background-${name}`);
    found.set(`background-${name}`, before ? `${before} ${part}` : part);
  };
  let isSize = false;
  for (const part of rest.replace(/\/\*.*?\*\//gs, ' ').match(PART) ?? []) {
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
