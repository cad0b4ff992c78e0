import type { NameTable } from '../html/name-table.js';

/** Properties and their lower-case values. */
export type Declared = Map<string, string>;

/** The values that a `style` gives these properties. Most of a style is of no interest, and is not copied. */
export function declarationsOf(style: string, properties: NameTable): Declared {
  const declared: Declared = new Map();
  let important: Set<string> | undefined;
  for (let colon = style.indexOf(':'); colon >= 0; colon = style.indexOf(':', colon + 1)) {
    const property = propertyBefore(style, colon, properties);
    if (!property) continue;
    const semicolon = style.indexOf(';', colon);
    const value = style.slice(colon + 1, semicolon < 0 ? style.length : semicolon);
    const bang = value.indexOf('!');
    if (bang >= 0) important = (important ?? new Set<string>()).add(property);
    if (bang >= 0 || !important?.has(property))
      declared.set(property, (bang < 0 ? value : value.slice(0, bang)).trim().toLowerCase());
    colon += value.length;
  }
  return declared;
}

function propertyBefore(style: string, colon: number, properties: NameTable): string | undefined {
  let end = colon;
  while (style.charCodeAt(end - 1) <= 32) end--;
  let start = end;
  while (isInName(style.charCodeAt(start - 1))) start--;
  return properties.find(style, start, end);
}

/** A letter, a hyphen, or the underscore of an old hack. */
function isInName(code: number): boolean {
  return code >= 65 || code === 45;
}
