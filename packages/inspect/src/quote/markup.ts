import { type Element, isElement } from '@mailinlay/core/internal';

// Writes the content of a page so that it cannot reach what stands around it. Each tag is copied as it is written and
// gets its end tag. A tag that a browser would ignore or end early is left out, since its end tag would then close an
// element of the reply (HTML §13.2.6.4).

const names = (list: string) => new Set(list.split(' '));

/** Left out, with all that they hold. A `style` is written elsewhere. */
const DROPPED = names('style template title');
/** Only their content is written. `noscript` is markup to a mail client, and text to a browser. Forms do not nest. */
const UNWRAPPED = names(
  'base basefont bgsound body form frame frameset head html link meta noscript plaintext',
);
const VOID = names('area br col embed hr image img input keygen param source track wbr');
const RAW_TEXT = names('iframe noembed noframes script textarea xmp');
const SECTIONS = names('table tbody tfoot thead');
/** These hold only other parts of a table. */
const GRID = new Set([...SECTIONS, 'colgroup', 'tr']);
const CELLS = names('caption td th');
const PARENTS = new Map<string, ReadonlySet<string>>([
  ...['caption', 'colgroup', 'tbody', 'tfoot', 'thead'].map((name) => [name, names('table')] as const),
  ...['td', 'th'].map((name) => [name, new Set([...SECTIONS, 'tr'])] as const),
  ...['rb', 'rp', 'rt', 'rtc'].map((name) => [name, names('ruby')] as const),
  ['col', names('colgroup table')],
  ['optgroup', names('select')],
  ['option', names('datalist optgroup select')],
  ['tr', SECTIONS],
]);
/** A start tag ends an open element of its own kind, unless one of these stands between them. */
const ONE_AT_A_TIME = new Map([
  ['button', CELLS],
  ['dd', new Set([...CELLS, 'dl'])],
  ['h1', new Set([...CELLS, 'blockquote', 'div'])],
  ['li', new Set([...CELLS, 'menu', 'ol', 'ul'])],
  ['nobr', CELLS],
]);
/** Many other names end an `svg` or a `math`. */
const FOREIGN =
  /^(?:svg|g|defs|use|symbol|path|rect|circle|ellipse|line|poly\w+|text|tspan|textpath|image|\w+gradient|stop|pattern|clippath|filter|fe\w+|m(?!enu|eta|ain|arquee)\w+)$/;
const PLAIN_NAME = /^<[a-z][\w:.-]*[\t\n\f\r />]/i;

/** Where an element is written. */
interface Place {
  readonly parent: string;
  /** The kinds of `ONE_AT_A_TIME` that are open. */
  readonly open: readonly string[];
  /** In `svg`, `math` or `select`, where most tags mean something else. */
  readonly within?: 'foreign' | 'select' | undefined;
}

export function writeContent(html: string, root: Element, elements: readonly Element[]): string {
  const holdsTable = new Set<Element>();
  for (const { name, parent } of elements) {
    if (!GRID.has(name) && !CELLS.has(name) && name !== 'col') continue;
    for (let each = parent; each && !holdsTable.has(each); each = each.parent) holdsTable.add(each);
  }

  const writeChildren = ({ children }: Element, place: Place): string =>
    children
      .map((node) =>
        isElement(node) ? write(node, place) : html.slice(node.start, node.end).replaceAll('<', '&lt;'),
      )
      .join('');

  const write = (element: Element, place: Place): string => {
    const { name, start, end, children } = element;
    const tag = html.slice(start, end);
    if (DROPPED.has(name)) return '';
    if (RAW_TEXT.has(name)) {
      return place.within ? '' : `${tag}${html.slice(end, children.at(-1)?.end ?? end)}</${name}>`;
    }
    if (GRID.has(place.parent) && !PARENTS.get(name)?.has(place.parent)) {
      // Misplaced, a table would end the one around it.
      if (name === 'table') return `<td>${write(element, inside('td', place))}</td>`;
      if (holdsTable.has(element)) return writeChildren(element, place);
    }
    if (!PLAIN_NAME.test(tag) || !fits(name, place)) return writeChildren(element, place);
    const inner = inside(name, place);
    if (inner.within === 'foreign')
      return `${tag.replace(/(?<!\/)\/+>$/, '>')}${writeChildren(element, inner)}</${name}>`;
    return VOID.has(name)
      ? tag + writeChildren(element, place)
      : `${tag}${writeChildren(element, inner)}</${name}>`;
  };

  return writeChildren(root, { parent: '', open: [] }).trim();
}

function fits(name: string, { parent, open, within }: Place): boolean {
  if (within === 'foreign') return FOREIGN.test(name);
  if (within === 'select' && name !== 'option' && name !== 'optgroup') return false;
  if (UNWRAPPED.has(name) || open.includes(kindOf(name))) return false;
  return PARENTS.get(name)?.has(parent) ?? true;
}

function inside(name: string, { open, within }: Place): Place {
  const stillOpen = open.filter((kind) => !ONE_AT_A_TIME.get(kind)?.has(name));
  return {
    parent: name,
    open: ONE_AT_A_TIME.has(kindOf(name)) ? [...stillOpen, kindOf(name)] : stillOpen,
    within: within ?? (name === 'svg' || name === 'math' ? 'foreign' : name === 'select' ? name : undefined),
  };
}

function kindOf(name: string): string {
  return name.replace(/^dt$/, 'dd').replace(/^h[2-6]$/, 'h1');
}
