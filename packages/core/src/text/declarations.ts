import type { NameTable } from '../html/name-table.js';

/** Properties and their lower-case values. */
export type Declared = Map<string, string>;

const COMMENT = /\/\*.*?(?:\*\/|$)/gs;

/** The values that a `style` gives these properties. Most of a style is of no interest, and is not copied. */
export function declarationsOf(written: string, properties: NameTable): Declared {
  const style = written.includes('/*') ? written.replace(COMMENT, '') : written;
  const declared: Declared = new Map();
  let important: Set<string> | undefined;
  let colon = style.indexOf(':');
  for (let start = 0, end = 0; colon >= 0; start = end + 1) {
    end = style.indexOf(';', start);
    if (end < 0) end = style.length;
    if (end < colon) continue;
    const property = nameIn(style, start, colon, properties);
    if (property) {
      const value = style.slice(colon + 1, end);
      const bang = value.indexOf('!');
      if (bang >= 0) important = (important ?? new Set<string>()).add(property);
      if (bang >= 0 || !important?.has(property))
        declared.set(property, (bang < 0 ? value : value.slice(0, bang)).trim().toLowerCase());
    }
    colon = style.indexOf(':', end);
  }
  return declared;
}

function nameIn(style: string, from: number, to: number, names: NameTable): string | undefined {
  let start = from;
  let end = to;
  while (style.charCodeAt(start) <= 32) start++;
  while (end > start && style.charCodeAt(end - 1) <= 32) end--;
  return names.find(style, start, end);
}
