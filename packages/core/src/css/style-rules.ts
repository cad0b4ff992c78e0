import { asDeclaration, type Declaration, statements } from './statements.js';

/** A declaration under one selector, whose parts are cut down to their `tag`, `.class` and `#id` names. */
export interface Rule {
  readonly declaration: Declaration;
  readonly own: readonly string[];
  readonly around: readonly string[];
  /** It applies to every element with the `own` names, whatever its state or ancestors. */
  readonly isSimple: boolean;
  /** It is under a media query or the like. */
  readonly isConditional: boolean;
}

const WANTED = /^(?:background|display|visibility|opacity|max-height)/i;
const MAX_SELECTOR_LENGTH = 4096;
/** Leaving names out only makes a rule match more. */
const MAX_NAMES = 6;

/** The rules of a stylesheet that bear on backgrounds and visibility. */
export function* styleRules(css: string, isConditional: boolean): Generator<Rule> {
  // The selector of each open block. An at-rule inside a rule belongs to that rule's selector.
  const open: string[] = [];
  for (const statement of statements(css)) {
    const { text, terminator } = statement;
    const selectors = open[open.length - 1] ?? '';
    if (terminator === '{') {
      open.push(text.startsWith('@') ? selectors : text.length > MAX_SELECTOR_LENGTH ? '*' : text);
      continue;
    }
    const declaration = selectors && WANTED.test(text) && asDeclaration(statement);
    if (declaration) {
      for (const selector of withoutArguments(selectors).split(',')) {
        yield { declaration, ...namesIn(selector.trim()), isConditional: isConditional || open.length > 1 };
      }
    }
    if (terminator === '}') open.pop();
  }
}

/** What stands in brackets may hold commas and spaces, and only narrows a selector. */
function withoutArguments(selectors: string): string {
  return (
    selectors
      .replaceAll(':root', 'html')
      // td[class="hero"] is how emails once wrote .hero, to get past Yahoo.
      .replace(/\[class[~*]?=["']?([\w-]+)["']?\]/g, '.$1')
      .replace(/(?<!\\)(?:\[[^[\]]*\]|\((?:[^()]|\([^()]*\))*\))/g, ':x')
  );
}

function namesIn(selector: string): Pick<Rule, 'own' | 'around' | 'isSimple'> {
  const compounds = selector
    .replace(/(?<!\\)::?[\w-]+/g, '')
    .split(/[\s>+~]+/)
    .slice(-MAX_NAMES);
  const names = (compound = '') =>
    (compound.match(/[.#]?(?:[\w\u0080-\uffff-]|\\.)+/g) ?? [])
      .slice(0, MAX_NAMES)
      .map((name) => (/^[.#]/.test(name) ? name.replaceAll('\\', '') : name.toLowerCase()));
  const own = names(compounds.pop());
  const around = /[+~]/.test(selector) ? [] : compounds.flatMap((compound) => names(compound));
  return { own, around, isSimple: own.length > 0 && !/[\s>+~]|(?<!\\):/.test(selector) };
}
