import { isTraversal, parse, stringify, type Selector as Token } from 'css-what';

/** One selector of a list. */
export interface Selector {
  readonly text: string;
  /** Each `tag`, `.class` and `#id` that the selected element itself must have. */
  readonly names: readonly string[];
  /** Those names are all that it asks, so it needs no engine. */
  readonly isBare: boolean;
  /** For `.footer ul a`, which needs no engine either: the names that its ancestors must have, nearest first. */
  readonly ancestors?: readonly (readonly string[])[] | undefined;
  /** Selectors 4 §17, as one number. */
  readonly specificity: number;
  /** It is `text` without states such as `:hover`, which the HTML cannot tell. */
  readonly atRest: string;
  /** It styles something like `::before`, and not the element. */
  readonly isPseudoElement: boolean;
}

const BARE = /^[a-z][a-z\d-]*(?:[.#][a-z_][\w-]*)*$|^(?:[.#][a-z_][\w-]*)+$/i;
const STRUCTURAL = /^(?:root|empty|(?:first|last|only|nth|nth-last)-(?:child|of-type)|not|is|where|has)$/;
const ANYTHING = parse(':is(*)').flat()[0] as Token;
const [ID, CLASS, TYPE] = [2 ** 20, 2 ** 10, 1];

/** Reads a selector list. It throws for one that is malformed. */
export function selectorsOf(list: string): Selector[] {
  const text = list.trim();
  if (!BARE.test(text)) return parse(text).map(fromTokens);
  const names = text.split(/(?=[.#])/).map((name) => (/^[.#]/.test(name) ? name : name.toLowerCase()));
  const specificity = names.reduce(
    (sum, [mark]) => sum + (mark === '#' ? ID : mark === '.' ? CLASS : TYPE),
    0,
  );
  return [{ text, names, isBare: true, specificity, atRest: text, isPseudoElement: false }];
}

/** Finds what can be found without the engine, which is loaded only when there is HTML to match. */
export function checkSelector(list: string): void {
  if (/:i?contains\(/i.test(list)) throw new Error(':contains is not CSS');
  if (selectorsOf(list).some(({ isPseudoElement }) => isPseudoElement))
    throw new Error('a pseudo-element has no references');
}

function fromTokens(tokens: Token[]): Selector {
  const names = tokens.slice(tokens.findLastIndex(isTraversal) + 1).flatMap((token) => nameOf(token) ?? []);
  const text = stringify([tokens]);
  return {
    text,
    names,
    isBare: names.length === tokens.length && tokens.every(isShorthand),
    ancestors: ancestorsOf(tokens),
    specificity: specificityOf(tokens),
    atRest: tokens.some(isState)
      ? stringify([tokens.map((token) => (isState(token) ? ANYTHING : token))])
      : text,
    isPseudoElement: tokens.some(({ type }) => type === 'pseudo-element'),
  };
}

function ancestorsOf(tokens: readonly Token[]): string[][] | undefined {
  const compounds: string[][] = [[]];
  for (const token of tokens) {
    const name = isShorthand(token) && nameOf(token);
    if (name) compounds.at(-1)?.push(name);
    else if (token.type === 'descendant') compounds.push([]);
    else return undefined;
  }
  // A browser adds these elements where the source has none, which only the engine's tree knows.
  if (compounds.flat().some((name) => /^(?:html|body|tbody)$/.test(name))) return undefined;
  return compounds.reverse().slice(1);
}

function nameOf(token: Token): string | undefined {
  if (token.type === 'tag') return token.name.toLowerCase();
  if (token.type !== 'attribute' || token.ignoreCase === true || !/^\S+$/.test(token.value)) return undefined;
  if (token.name === 'id' && token.action === 'equals') return `#${token.value}`;
  // td[class="hero"] is how emails once wrote .hero, to get past Yahoo.
  const isClass = token.name === 'class' && (token.action === 'element' || token.action === 'equals');
  return isClass ? `.${token.value}` : undefined;
}

/** Written as `tag`, `.class` or `#id`, which the parser marks as following the document's quirks. */
function isShorthand(token: Token): boolean {
  return token.type === 'tag' || (token.type === 'attribute' && token.ignoreCase === 'quirks');
}

function isState(token: Token): boolean {
  if (token.type !== 'pseudo') return false;
  return !STRUCTURAL.test(token.name) || (Array.isArray(token.data) && token.data.flat().some(isState));
}

function specificityOf(tokens: readonly Token[]): number {
  return tokens.reduce((sum, token) => sum + weightOf(token), 0);
}

function weightOf(token: Token): number {
  if (token.type === 'tag') return TYPE;
  if (token.type === 'attribute') return token.name === 'id' && isShorthand(token) ? ID : CLASS;
  if (token.type !== 'pseudo' || token.name === 'where') return 0;
  return Array.isArray(token.data) ? Math.max(...token.data.map(specificityOf)) : CLASS;
}
