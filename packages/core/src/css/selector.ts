import { isTraversal, parse, stringify, type Selector as Token } from 'css-what';

/** One selector of a list. A name is a `tag`, a `.class` or an `#id`. */
export interface Selector {
  readonly text: string;
  /** The names that the selected element itself must have. */
  readonly names: readonly string[];
  /** The names that its ancestors and siblings must have. */
  readonly namesAround: readonly string[];
  /** Its own names are all that it asks, as most selectors do. */
  readonly isBare: boolean;
  /** Selectors 4 §17, as one number. */
  readonly specificity: number;
  /** It is `text` without pseudo-elements, and without states such as `:hover`, which the HTML cannot tell. */
  readonly withoutStates: string;
  readonly hasState: boolean;
  /** It styles something like `::before`, and not the element. */
  readonly isPseudoElement: boolean;
}

const MAX_LENGTH = 4096;
const BARE = /^[a-z][a-z\d-]*(?:[.#][a-z_][\w-]*)*$|^(?:[.#][a-z_][\w-]*)+$/i;
const STRUCTURAL =
  /^(?:root|scope|empty|(?:first|last|only|nth|nth-last)-(?:child|of-type)|not|is|where|has)$/;
const ANYTHING = parse(':is(*)').flat()[0] as Token;
const [ID, CLASS, TYPE] = [2 ** 20, 2 ** 10, 1];

/** Reads a selector list. It is empty if any of them is malformed. */
export function selectorsOf(list: string): Selector[] {
  const text = list.trim();
  if (BARE.test(text.slice(0, MAX_LENGTH)) && text.length <= MAX_LENGTH) return [fromNames(text)];
  try {
    const selectors = parse(text).map(fromTokens);
    return selectors.every((each) => each.text.length <= MAX_LENGTH) ? selectors : [];
  } catch {
    return [];
  }
}

/** Throws for a list that `exclude` cannot be. An unknown pseudo-class is found only when it is matched. */
export function checkSelector(list: string): void {
  if (/:i?contains\(/i.test(list)) throw new Error(':contains is not CSS');
  if (parse(list.trim()).flat().some(isPseudoElement)) throw new Error('a pseudo-element has no references');
}

/** The compounds of a selector, such as `ul`, `li:last-child` and `a` of `ul > li:last-child a`. */
export function compoundsOf({ text }: Selector): { selector: Selector; combinator: string | undefined }[] {
  const compounds = [];
  let tokens: Token[] = [];
  for (const token of [...parse(text).flat(), undefined]) {
    if (token && !isTraversal(token)) tokens.push(token);
    else {
      compounds.push({ selector: fromTokens(tokens), combinator: token?.type });
      tokens = [];
    }
  }
  return compounds;
}

function fromNames(text: string): Selector {
  const names = text.split(/(?=[.#])/).map((name) => (/^[.#]/.test(name) ? name : name.toLowerCase()));
  const specificity = names.reduce(
    (sum, [mark]) => sum + (mark === '#' ? ID : mark === '.' ? CLASS : TYPE),
    0,
  );
  return {
    text,
    names,
    namesAround: [],
    isBare: true,
    specificity,
    withoutStates: text,
    hasState: false,
    isPseudoElement: false,
  };
}

function fromTokens(tokens: Token[]): Selector {
  const subject = tokens.findLastIndex(isTraversal) + 1;
  const names = tokens.slice(subject).flatMap(nameOf);
  const text = stringify([tokens]);
  const isUnknowable = (token: Token) => isState(token) || isPseudoElement(token);
  return {
    text,
    names,
    namesAround: tokens.slice(0, subject).flatMap(nameOf),
    isBare: names.length === tokens.length && tokens.every(isName),
    specificity: specificityOf(tokens),
    withoutStates: tokens.some(isUnknowable)
      ? stringify([tokens.map((token) => (isUnknowable(token) ? ANYTHING : token))])
      : text,
    hasState: tokens.some(isState),
    isPseudoElement: tokens.some(isPseudoElement),
  };
}

function nameOf(token: Token): string | [] {
  if (token.type === 'tag') return token.name.toLowerCase();
  if (token.type !== 'attribute' || token.ignoreCase === true || !/^\S+$/.test(token.value)) return [];
  if (token.name === 'id' && token.action === 'equals') return `#${token.value}`;
  // td[class="hero"] is how emails once wrote .hero, to get past Yahoo.
  const isClass = token.name === 'class' && (token.action === 'element' || token.action === 'equals');
  return isClass ? `.${token.value}` : [];
}

/** Written as `tag`, `.class` or `#id`. The parser marks the last two as following the document's quirks. */
function isName(token: Token): boolean {
  return token.type === 'tag' || (token.type === 'attribute' && token.ignoreCase === 'quirks');
}

function isPseudoElement({ type }: Token): boolean {
  return type === 'pseudo-element';
}

function isState(token: Token): boolean {
  if (token.type !== 'pseudo') return false;
  // The engine does not know `:nth-child(2 of .a)`.
  if (typeof token.data === 'string' && /\sof\s/i.test(token.data)) return true;
  return !STRUCTURAL.test(token.name) || (Array.isArray(token.data) && token.data.flat().some(isState));
}

function specificityOf(tokens: readonly Token[]): number {
  return tokens.reduce((sum, token) => sum + weightOf(token), 0);
}

function weightOf(token: Token): number {
  if (token.type === 'tag') return TYPE;
  if (token.type === 'attribute') return token.name === 'id' && isName(token) ? ID : CLASS;
  if (token.type !== 'pseudo' || token.name === 'where') return 0;
  if (!Array.isArray(token.data)) return CLASS;
  return token.data.reduce((most, each) => Math.max(most, specificityOf(each)), 0);
}
