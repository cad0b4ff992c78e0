import type { Review } from './review.js';
import { excerpt, linked, OUTLINE_TEXT, Unsupported } from './unsupported.js';

// Reads flat CSS, which is what drawing programs write. Whatever else it meets is unsupported.

export interface Declaration {
  readonly name: string;
  readonly value: string;
  readonly isImportant: boolean;
}

export interface Rule {
  readonly selector: string;
  readonly declarations: readonly Declaration[];
}

const STRING_OR_COMMENT = /("[^"]*"|'[^']*')|\/\*.*?(?:\*\/|$)/gs;
const STRUCTURE = /"[^"]*"|'[^']*'|\([^()]*\)|[{};]/g;
/** They do nothing until a declaration names them, or nothing on a screen. */
const IDLE_AT_RULE = /^@(?:charset|(?:-\w+-)?keyframes|page|media\s+print$)/i;

export function parseStylesheet(css: string, hasText: boolean, review: Review): Rule[] {
  const rules: Rule[] = [];
  for (const { prelude, block } of statements(css)) {
    if (IDLE_AT_RULE.test(prelude)) continue;
    if (/^@font-face/i.test(prelude)) {
      if (hasText) review.doubt(new Unsupported('a font of its own (@font-face)', OUTLINE_TEXT));
    } else if (/^@import/i.test(prelude)) review.doubt(linked('an @import'));
    else if (prelude.startsWith('@') || block === undefined) review.doubt(unreadable(prelude));
    else {
      const declarations = parseDeclarations(block);
      for (const selector of prelude.split(',')) rules.push({ selector: selector.trim(), declarations });
    }
  }
  return rules;
}

export function parseDeclarations(css: string): Declaration[] {
  return [...statements(css)].flatMap(({ prelude, block }) => {
    if (block !== undefined) throw new Unsupported(`the nested CSS rule "${excerpt(prelude)}"`);
    const colon = prelude.indexOf(':');
    // A browser skips it too.
    if (colon < 0) return [];
    const name = prelude.slice(0, colon).trim();
    const [value = '', flag] = prelude.slice(colon + 1).split(/!\s*(important)$/i);
    return {
      name: name.startsWith('--') ? name : name.toLowerCase(),
      value: value.trim(),
      isImportant: flag !== undefined,
    };
  });
}

/** CSS Syntax §5.4: each ends at a semicolon, or with its block. */
function* statements(source: string): Generator<{ prelude: string; block?: string }> {
  const css = `${source.replace(STRING_OR_COMMENT, (_, string = ' ') => string)};`;
  let [start, opened, depth] = [0, 0, 0];
  for (const { 0: token, index } of css.matchAll(STRUCTURE)) {
    if (token === '{' && depth++ === 0) opened = index;
    else if (token === '}' && --depth === 0) {
      yield { prelude: css.slice(start, opened).trim(), block: css.slice(opened + 1, index) };
      start = index + 1;
    } else if (token === ';' && depth === 0) {
      const prelude = css.slice(start, index).trim();
      if (prelude) yield { prelude };
      start = index + 1;
    }
  }
  if (start < css.length) throw unreadable(css.slice(start, -1));
}

function unreadable(css: string): Unsupported {
  return new Unsupported(`"${excerpt(css)}" in its CSS`);
}
