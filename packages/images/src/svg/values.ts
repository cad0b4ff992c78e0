import colourNames from 'color-name';

/** A value as librsvg should be given it, or nothing if it is not known to be drawn right. */
export type Grammar = (value: string) => string | undefined;

export const NUMBER = String.raw`[+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?`;
export const LENGTH = `${NUMBER}(?:px|pt|pc|in|cm|mm|em|%)?`;
export const SIZE = `(?!-)${LENGTH}`;
export const LOCAL_URL = String.raw`url\(\s*["']?#[^\s"'()%\\]+["']?\s*\)`;

const FRACTION = `${NUMBER}%?`;
const ALPHA = { legacy: `(?: ?, ?${FRACTION})?`, modern: `(?: ?/ ?${FRACTION})?` };
const three = (first: string, rest: string) =>
  `${first}(?: ?, ?${rest}){2}${ALPHA.legacy}|${first}(?: ${rest}){2}${ALPHA.modern}`;
export const COLOUR = `(?:${[
  '#(?:[\\da-f]{3,4}|[\\da-f]{6}|[\\da-f]{8})',
  `rgba?\\( ?(?:${three(NUMBER, NUMBER)}|${three(`${NUMBER}%`, `${NUMBER}%`)}) ?\\)`,
  `hsla?\\( ?(?:${three(`${NUMBER}(?:deg)?`, `${NUMBER}%`)}) ?\\)`,
  'currentColor',
  'transparent',
  ...Object.keys(colourNames),
].join('|')})`;

export const listOf = (item: string) => `${item}(?:(?: ?, ?| )${item})*`;

export function matching(pattern: string, flags = 'i'): Grammar {
  const whole = new RegExp(`^(?:${pattern})$`, flags);
  return (value) => (whole.test(value) ? value : undefined);
}

/** Unlike those of CSS, the keywords of attributes count only in their own case. */
export function oneOf(keywords: string): Grammar {
  const known = new Set(keywords.split(' '));
  return (value) => (known.has(value) ? value : undefined);
}

const PIXELS_IN: Readonly<Record<string, number>> = {
  pt: 96 / 72,
  pc: 16,
  in: 96,
  cm: 96 / 2.54,
  mm: 96 / 25.4,
};
const WITH_UNIT = new RegExp(`(?<![\\d.])(${NUMBER})(pt|pc|in|cm|mm)\\b`, 'gi');

/** In pixels, because the length of an inch in sharp depends on its version and on the size drawn. */
export function lengths(pattern: string): Grammar {
  const check = matching(pattern);
  return (value) =>
    check(value)?.replace(
      WITH_UNIT,
      (_, number: string, unit: string) => `${Number(number) * (PIXELS_IN[unit.toLowerCase()] ?? 1)}px`,
    );
}

export const anything: Grammar = (value) => value;
export const nothing: Grammar = () => undefined;
export const number = matching(NUMBER);
export const fraction = matching(FRACTION);
export const length = lengths(LENGTH);
export const size = lengths(SIZE);

const call = (name: string, argument: string, more: string) =>
  `${name} ?\\( ?${argument}(?:(?: ?, ?| |(?=-)|(?<=\\.\\d+)(?=\\.))${argument})${more} ?\\)`;
const TRANSFORM = [
  call('matrix', NUMBER, '{5}'),
  call('(?:translate|scale)', NUMBER, '?'),
  call('rotate', NUMBER, '{2}'),
  call('(?:rotate|skewX|skewY)', NUMBER, '{0}'),
].join('|');
const MAX_TRANSFORM_LENGTH = 2000;
const TRANSFORMS = new RegExp(`^(?:(?:${TRANSFORM}) ?(?:, ?)?)*$`);

/** SVG 1.1 §7.6, in which numbers have no units. */
export const transform: Grammar = (value) =>
  value.length < MAX_TRANSFORM_LENGTH && TRANSFORMS.test(value.replace(/(?<=\d)E/g, 'e'))
    ? value.replace(/\(([^)]*)\) ?,?/g, (_, list: string) => `(${numbersIn(list).join(' ')}) `).trim()
    : undefined;

const ANY_NUMBER = new RegExp(NUMBER, 'gi');

export function numbersIn(text: string): number[] {
  return (text.match(ANY_NUMBER) ?? []).map(Number);
}

/** A table whose keys are lists of names. */
export function byName<T>(groups: Readonly<Record<string, T>>): ReadonlyMap<string, T> {
  return new Map(
    Object.entries(groups).flatMap(([names, value]) =>
      names.split(' ').map((name) => [name, value] as const),
    ),
  );
}

export const names = (list: string): ReadonlySet<string> => new Set(list.trim().split(/\s+/));
