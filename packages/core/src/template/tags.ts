import { MailinlayError } from '../common/errors.js';
import { DIALECTS, type Dialect, LIKELY_TAGS, MAY_WRITE_MARKUP, type TagKind } from './dialects.js';

/** One template tag, from its opening mark to the end of its closing mark. */
export interface Tag {
  readonly start: number;
  readonly end: number;
  readonly kind: TagKind;
}

/** Far above any real template. Each takes memory, and the HTML may be many megabytes of them. */
const MAX_TAGS = 200_000;

/** The template tags of a text. Finished HTML has none. */
export class Template {
  /** In source order. They do not overlap. */
  readonly tags: readonly Tag[];
  /** Whether a tag brings in markup that cannot be seen yet. */
  readonly includesMore: boolean;
  /** How many blocks are open before each tag, and after the last. */
  readonly #depths = [0];

  /** In text that `isFinished`, such as received mail, nothing is a tag. */
  constructor(
    readonly text: string,
    isFinished = false,
  ) {
    const tags: Tag[] = [];
    let hasGoBlock = false;
    for (const { start, end, dialect } of isFinished ? [] : findTags(text)) {
      if (tags.length === MAX_TAGS) throw tooManyTags();
      const code = codeOf(text.slice(start, end), dialect);
      const [kind, levels] = roleOf(code, dialect);
      if (dialect.open === '{{' && levels > 0 && /^\w/.test(code)) hasGoBlock = true;
      // Only Go closes a block with {{end}}. Elsewhere it is a name, as in "{{start}} to {{end}}".
      const isName = dialect.open === '{{' && code === 'end' && !hasGoBlock;
      tags.push({ start, end, kind: isName ? 'value' : kind });
      this.#depths.push(Math.max(0, (this.#depths.at(-1) ?? 0) + (isName ? 0 : levels)));
    }
    this.tags = tags;
    this.includesMore = tags.some(
      ({ start, end, kind }) => kind === 'include' || MAY_WRITE_MARKUP.test(text.slice(start, end)),
    );
  }

  /** The tags that overlap a span. */
  tagsIn({ start, end }: Pick<Tag, 'start' | 'end'>): readonly Tag[] {
    const first = this.#countEndedBy(start);
    let last = first;
    while ((this.tags[last]?.start ?? end) < end) last++;
    return this.tags.slice(first, last);
  }

  /** Whether an offset is inside a condition or a loop, which a reader's copy may lack. */
  isInBranch(offset: number): boolean {
    return this.depthAt(offset) > 0;
  }

  /** How many conditions and loops are open at an offset. */
  depthAt(offset: number): number {
    return this.#depths[this.#countEndedBy(offset)] ?? 0;
  }

  /** The tags that the rest of the template needs if a span is left out: its code, and its ends of longer blocks. */
  neededFrom(span: Pick<Tag, 'start' | 'end'>): Tag[] {
    const needed: Tag[] = [];
    /** The blocks that have opened since the last code, with their places in `needed`. */
    let blocks: { index: number; depth: number }[] = [];
    for (const tag of this.tagsIn(span)) {
      if (tag.kind === 'comment' || writes(tag)) continue;
      if (tag.kind === 'silent') blocks = [];
      if (tag.kind === 'opening' || tag.kind === 'loop')
        blocks.push({ index: needed.length, depth: this.depthAt(tag.start) });
      needed.push(tag);
      const depth = this.depthAt(tag.end);
      for (let block = blocks.at(-1); block && block.depth >= depth; block = blocks.at(-1)) {
        if (block.depth === depth) needed.length = block.index;
        blocks.pop();
      }
    }
    return needed;
  }

  /** The text with each character of a tag replaced, so that a parser sees nothing in it and keeps its offsets. */
  masked(fillerOf: (tag: Tag) => string): string {
    return this.#map(
      (between) => between,
      (tag) => fillerOf(tag).repeat(tag.end - tag.start),
    );
  }

  /** The text with its tags as they are, and what stands between them changed. */
  changedBetweenTags(change: (between: string) => string): string {
    return this.#map(change, ({ start, end }) => this.text.slice(start, end));
  }

  /** The text with each of its tags changed. */
  changedInTags(change: (tag: string) => string): string {
    return this.#map(
      (between) => between,
      ({ start, end }) => change(this.text.slice(start, end)),
    );
  }

  #map(ofBetween: (between: string) => string, ofTag: (tag: Tag) => string): string {
    let [mapped, at] = ['', 0];
    for (const tag of this.tags) {
      mapped += ofBetween(this.text.slice(at, tag.start)) + ofTag(tag);
      at = tag.end;
    }
    return mapped + ofBetween(this.text.slice(at));
  }

  #countEndedBy(offset: number): number {
    let [low, high] = [0, this.tags.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.tags[middle] as Tag).end <= offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** Whether it puts text or markup in its place. */
export function writes({ kind }: Tag): boolean {
  return kind === 'value' || kind === 'include';
}

function tooManyTags(): MailinlayError {
  const message = 'The HTML has more than 200,000 template tags. Use a loop, or fill the template in first.';
  return new MailinlayError('TOO_MANY_ELEMENTS', message);
}

const literal = (mark: string) => mark.replace(/[$*?[\]{|}]/g, '\\$&');
const openingOf = ({ open, follows }: Dialect) => literal(open) + (follows ? `(?=${follows.source})` : '');

// A closing mark is not asked for, since the text may be a piece of a value, such as one candidate of a srcset.
const SURE_TAG = new RegExp(DIALECTS.map(openingOf).join('|'), 'i');
const ANY_TAG = new RegExp([SURE_TAG, ...LIKELY_TAGS].map(({ source }) => source).join('|'), 'i');

/** Whether a template or a mail service seems to fill in some of a URL or another short value later. */
export function isPlaceholder(text: string): boolean {
  return (/^\s*data:/i.test(text) ? SURE_TAG : ANY_TAG).test(text);
}

/** Whether it has a mark that no URL has by chance. */
export function isSurePlaceholder(text: string): boolean {
  return SURE_TAG.test(text);
}

/** A path that a value falls back on: `a ? "a.png" : "b.png"`, `photo | default: "a.png"`, `photo or "a.png"`. */
const FALLBACK_PATH =
  /(?:\?|\|\||\bdefault[:(]|\bor|\belse)\s*["'](?!\/\/)[\w./-]{1,200}\.[a-z]{3,4}["'](?!\s*\|)/i;
const RELATIVE_PATH = /^\s*(?![a-z][\w+.-]*:|\/\/|https?$)[\w./-]/i;

/** Whether a URL with template tags is a relative path for some reader, as `img/{{id}}.png` is, and not `{{photo}}`. */
export function fillsInAsPath(url: string): boolean {
  const { tags } = new Template(url);
  // Each branch of a condition that the URL starts with is a start of its own.
  let [isAtStart, at] = [true, 0];
  for (const tag of tags) {
    const before = url.slice(at, tag.start);
    if (isAtStart && RELATIVE_PATH.test(before)) return true;
    if (before.trim()) isAtStart = false;
    if (isAtStart && writes(tag) && FALLBACK_PATH.test(url.slice(tag.start, tag.end))) return true;
    isAtStart = tag.kind === 'branch' ? tags[0]?.start === 0 && !writes(tags[0]) : isAtStart && !writes(tag);
    at = tag.end;
  }
  return false;
}

const quoted = (quote: string) => String.raw`${quote}[^${quote}\\]*(?:\\[^][^${quote}\\]*){0,200}${quote}`;
/** A string may hold markup and marks. The apostrophes of prose and the quotes of attributes touch a word. */
const STRING = String.raw`(?<=[\s(,=:[+?.|&])(?:${['"', "'", '`'].map(quoted).join('|')})(?!\w)`;
/** The start of an HTML tag, unlike `i<items.length`, or either end of a comment. */
const MARKUP = String.raw`-->|<(?:\/[a-z]|!--|[a-z][\w:-]{0,40}(?:\/?>|\s[\w\s:/-]{0,100}(?:>|=(?!=))))`;
/** A quote that ends the attribute or the CSS string in which the opening mark stands. */
const END_OF_VALUE = String.raw`["'](?:\/?>|;?\}|\s[\w\s:/-]{0,100}(?:>|=["'\w]))`;
/** Passed over, so that `{{ f({a: {b: 1}}) }}` does not end early. */
const OBJECT = String.raw`\{[^{}<>%]*\}`;

/** The tokens that decide where a tag ends: group 1 is its closing mark, and group 2 shows that it is no tag. */
function codeTokens({ open, close }: Dialect, passedOver: string): RegExp {
  return new RegExp(
    String.raw`(${literal(close)})|${passedOver}|(${MARKUP}|${END_OF_VALUE}|\{[{%]|<%|${literal(open)})`,
    'gi',
  );
}

/** Finished HTML fails this at once, in a quarter of the time that a search for each mark takes. */
const MAY_OPEN = new RegExp([...new Set(DIALECTS.map(({ open }) => literal(open.slice(0, 2))))].join('|'));

function* findTags(text: string): Generator<{ start: number; end: number; dialect: Dialect }> {
  if (!MAY_OPEN.test(text)) return;
  const readers = DIALECTS.filter(({ open, close }) => text.includes(open) && text.includes(close)).map(
    (dialect) => new TagReader(text, dialect),
  );
  if (readers.length === 0) return;
  const openings = new RegExp(readers.map(({ dialect }) => `(${openingOf(dialect)})`).join('|'), 'gi');
  for (let match = openings.exec(text); match; match = openings.exec(text)) {
    const reader = readers[match.indexOf(match[0], 1) - 1] as TagReader;
    const end = reader.endOfTag(openings.lastIndex);
    if (end) yield { start: match.index, end, dialect: reader.dialect };
    openings.lastIndex = end ?? match.index + 1;
  }
}

const tokensOf = new Map<Dialect, [RegExp, RegExp]>();

/** Finds where the tags of one dialect end. It reads no character more than a few times, whatever the text. */
class TagReader {
  readonly #lastClose: number;
  readonly #tokens: RegExp;
  readonly #tokensWithoutStrings: RegExp;
  /** How far a stray mark was followed. The marks that it took for part of a string are not followed as far again. */
  #strayUntil = 0;

  constructor(
    private readonly text: string,
    readonly dialect: Dialect,
  ) {
    this.#lastClose = text.lastIndexOf(dialect.close);
    const tokens = tokensOf.get(dialect) ?? [
      codeTokens(dialect, `${STRING}|${OBJECT}`),
      codeTokens(dialect, OBJECT),
    ];
    tokensOf.set(dialect, tokens);
    [this.#tokens, this.#tokensWithoutStrings] = tokens;
  }

  /** Undefined for a stray mark: one that markup or another opening mark follows before any closing mark does. */
  endOfTag(codeStart: number): number | undefined {
    const { text, dialect } = this;
    if (codeStart > this.#lastClose) return undefined;
    if (dialect.holdsAnything?.test(text.slice(codeStart, codeStart + 4)))
      return text.indexOf(dialect.close, codeStart) + dialect.close.length;
    const tokens = codeStart < this.#strayUntil ? this.#tokensWithoutStrings : this.#tokens;
    tokens.lastIndex = codeStart;
    let token = tokens.exec(text);
    while (token && !token[1] && !token[2]) token = tokens.exec(text);
    if (token?.[1]) return tokens.lastIndex;
    this.#strayUntil = Math.max(this.#strayUntil, token?.index ?? text.length);
    return undefined;
  }
}

/** What stands between the marks, without the signs that trim the space around a tag. */
function codeOf(tag: string, { open, close }: Dialect): string {
  return tag
    .slice(open.length, -close.length)
    .replace(/^[-+~]|^_(?=\s)|[-+~]$|(?<=\s)_$/g, '')
    .trim();
}

const LEVELS: Partial<Record<TagKind, number>> = { opening: 1, loop: 1, closing: -1 };
const STRING_OR_BRACE = new RegExp(`${STRING}|[{}]`, 'g');

/** The kind of a tag, and by how many levels it changes the depth of blocks. */
function roleOf(code: string, { kinds, hasBraces }: Dialect): [TagKind, number] {
  let [opened, closed] = [0, 0];
  for (const token of (hasBraces && !code.startsWith('#') && code.match(STRING_OR_BRACE)) || []) {
    if (token === '{') opened++;
    else if (token === '}' && opened > 0) opened--;
    else if (token === '}') closed++;
  }
  if (closed > 0) return [opened > 0 ? 'branch' : 'closing', opened - closed];
  if (opened > 0) return [/\b(?:for|foreach|each|map|while)\b/i.test(code) ? 'loop' : 'opening', opened];
  const kind = kinds.find(([pattern]) => pattern.test(code))?.[1] ?? 'value';
  return [kind, LEVELS[kind] ?? 0];
}
