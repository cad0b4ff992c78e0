import type { WorkBudget } from '../common/work-budget.js';
import type { TagKind } from '../template/dialects.js';
import { collapseSpaces, isDirectionMark } from './words.js';

export interface Line {
  /** The line breaks and blank lines before it. */
  gap: string;
  /** Its indent, quote marks and list marker. */
  readonly lead: string;
  text: string;
  /** It holds only what stands in for an image: its `alt`, its link. */
  isStandIn: boolean;
  /** The template tags in it that write nothing, if it holds nothing else. */
  onlyTags: TagKind[] | undefined;
}

const MAX_INDENT = 40;
const TAIL = 32;
const MAX_URL = 2048;
const STRIKE = '~~';
/** Clients leave closing punctuation out of a URL, as long as nothing else follows it. */
const CLOSING = /^[.,;:!?)\]>"]*/;
const OPENING = /[([<"]$/;

/** Collects text into lines, and collapses spaces and breaks as a browser does. */
export class Lines {
  readonly lines: Line[] = [];
  /** What is written is struck through. */
  isStruck = false;
  /** How many times something has been written. */
  writes = 0;
  /** What the next line starts with, and what those after it do. */
  #lead = '';
  #indent = '';
  /** What the last line and the next have in common, for a blank line between them. */
  #gapIndent = '';
  // These three wait for something to follow.
  #breaks = 1;
  #space = '';
  #mark = '';
  #tail = '';
  #isInStrike = false;
  #isAfterUrl = false;
  #isAtBox = false;
  #isAtParagraph = false;

  constructor(private readonly budget: WorkBudget) {}

  /** The last few characters, if what comes next would touch them. */
  get tail(): string {
    return this.#breaks > 0 || this.#space ? '' : this.#tail.slice(-TAIL);
  }

  write(text: string): void {
    const collapsed = collapseSpaces(text);
    const words = collapsed.trim();
    if (collapsed.startsWith(' ')) this.space();
    if (words) this.put(words);
    if (collapsed.endsWith(' ')) this.space();
  }

  /** Keeps every line break, and every space too if `keepsSpaces`. */
  writePreformatted(source: string, keepsSpaces: boolean): void {
    let text = source.replace(/\r\n?/g, '\n').replaceAll('\u00a0', ' ');
    if (!keepsSpaces) text = text.replace(/[^\S\n]+/g, ' ').replace(/ ?\n ?/g, '\n');
    const words = text.trim();
    const start = words ? text.indexOf(words.charAt(0)) : text.length;
    this.#keepSpace(text.slice(0, start), keepsSpaces);
    if (words) this.put(this.#indented(words));
    this.#keepSpace(text.slice(start + words.length), keepsSpaces);
  }

  /** Writes what stands in for an image. */
  standIn(words: string): void {
    this.space();
    this.put(words, true);
    this.space();
  }

  /** Writes a template tag that writes nothing itself, such as `{{#if a}}`. */
  steer(tag: string, kind: TagKind): void {
    const onlyTags = this.#breaks > 0 ? [] : this.lines.at(-1)?.onlyTags;
    this.put(tag);
    this.writes--;
    onlyTags?.push(kind);
    (this.lines.at(-1) as Line).onlyTags = onlyTags;
  }

  /** Adds to the last line, even if that has ended. */
  append(text: string): void {
    const [breaks, space, gapIndent, lead] = [this.#breaks, this.#space, this.#gapIndent, this.#lead];
    [this.#breaks, this.#space] = [0, ' '];
    this.put(text, true);
    if (breaks > 0) [this.#breaks, this.#gapIndent, this.#lead] = [breaks, gapIndent, lead];
    this.#space = space;
  }

  /** What comes next is a URL, which must not touch the word before it. */
  beforeUrl(): void {
    if (!OPENING.test(this.tail)) this.space();
  }

  afterUrl(): void {
    this.#isAfterUrl = true;
  }

  /** Keeps what comes next off the last word, if that is a URL. */
  avoidUrl(): void {
    this.#isAfterUrl ||= endsInUrl(this.#tail);
  }

  space(): void {
    if (this.#breaks === 0) this.#space ||= ' ';
  }

  /** What comes next starts a new line, after a blank one if `count` is 2. */
  endLine(count = 1): void {
    if (this.#isInStrike) this.#endStrike();
    if (count > this.#breaks) this.#breaks = count;
    this.#space = this.#mark = '';
  }

  /** The edge of a paragraph with no margin gives a blank line only together with a box that makes room, as a cell does. */
  endLineAt(edge: 'flush paragraph' | 'box'): void {
    if (edge === 'box') this.#isAtBox = true;
    else this.#isAtParagraph = true;
    this.endLine(this.#isAtBox && this.#isAtParagraph ? 2 : 1);
  }

  /** Only preformatted text gets more than one blank line. */
  lineBreak(isPreformatted: boolean): void {
    this.endLine(isPreformatted ? this.#breaks + 1 : Math.min(this.#breaks + 1, 2));
  }

  /** Runs `write` with `first` before its first line, and `rest` before the others. */
  indented(first: string, rest: string, write: () => void): void {
    const outer = this.#indent;
    if (outer.length < MAX_INDENT) [this.#lead, this.#indent] = [this.#lead + first, outer + rest];
    else this.#lead = this.#lead.slice(0, outer.length) + first;
    write();
    this.#indent = outer;
    this.#lead = this.#lead.slice(0, outer.length);
    this.#gapIndent = this.#gapIndent.slice(0, outer.length);
  }

  get indent(): string {
    return this.#indent;
  }

  /** Nothing but a marker or an indent is on the line yet. */
  get isAtLineStart(): boolean {
    return this.#breaks > 0;
  }

  get isSpaced(): boolean {
    return this.#breaks > 1;
  }

  toString(): string {
    this.endLine();
    let text = '';
    for (const line of withoutEchoes(this.lines)) text += (text && line.gap) + line.lead + line.text;
    return text;
  }

  /** Writes words as they are. */
  put(words: string, isStandIn = false): void {
    if (this.#breaks > 0 && isDirectionMark(words)) {
      this.#mark = words;
      return;
    }
    if (this.#isInStrike && !this.isStruck) this.#endStrike();
    let text = this.#mark + words;
    if (this.isStruck && !this.#isInStrike)
      text = STRIKE + (/^(?:https?:|www\.)/.test(words) ? ` ${text}` : text);
    this.#isInStrike = this.isStruck;
    const line = this.lines[this.lines.length - 1];
    if (!line || this.#breaks > 0) this.#startLine(this.#space + text, isStandIn);
    else if (line.isStandIn && !isStandIn && line.text === text) line.isStandIn = false;
    else this.#extend(line, this.#space + text, isStandIn);
    this.#space = this.#mark = '';
    this.writes++;
  }

  #startLine(text: string, isStandIn: boolean): void {
    const blanks = Math.max(0, this.#breaks - 1);
    const quoted = this.#gapIndent.trimEnd();
    const blank = quoted && this.budget.allowsOutput(blanks * quoted.length) ? `${quoted}\n` : '\n';
    const lead = this.budget.allowsOutput(this.#lead.length) ? this.#lead : this.#lead.replace(/^[> ]+/, '');
    this.lines.push({ gap: `\n${blank.repeat(blanks)}`, lead, text, isStandIn, onlyTags: undefined });
    this.#lead = this.#gapIndent = this.#indent;
    this.#tail = text;
    this.#breaks = 0;
    this.#isAfterUrl = this.#isAtBox = this.#isAtParagraph = false;
  }

  #extend(line: Line, words: string, isStandIn: boolean): void {
    let text = words;
    if (this.#isAfterUrl) {
      const closing = CLOSING.exec(text)?.[0] ?? '';
      this.#isAfterUrl = closing === text;
      if (/\S/.test(text.charAt(closing.length))) text = `${closing} ${text.slice(closing.length)}`;
    }
    line.text += text;
    line.isStandIn &&= isStandIn;
    line.onlyTags = undefined;
    this.#tail = text.length >= TAIL ? text : this.#tail.slice(-TAIL) + text;
  }

  #endStrike(): void {
    const line = this.lines[this.lines.length - 1];
    this.#isInStrike = false;
    this.avoidUrl();
    if (line) this.#extend(line, STRIKE, true);
  }

  #keepSpace(space: string, keepsSpaces: boolean): void {
    const rest = space.slice(space.lastIndexOf('\n') + 1);
    if (rest !== space) this.endLine(this.#breaks + countLineBreaks(space));
    if (keepsSpaces) this.#space += rest;
    else if (rest) this.space();
  }

  #indented(text: string): string {
    const indent = this.#indent;
    if (!indent || !this.budget.allowsOutput(countLineBreaks(text) * indent.length)) return text;
    return text.replace(/\n(?=(\n)?)/g, (_, isBlank) => `\n${isBlank ? indent.trimEnd() : indent}`);
  }
}

function endsInUrl(text: string): boolean {
  const end = text.slice(-MAX_URL);
  return /:\/\/|^www\./.test(end.slice(end.lastIndexOf(' ') + 1));
}

function countLineBreaks(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** Leaves out an image's `alt` or link when the line beside it says the same, as a caption or a heading does. */
export function withoutEchoes(lines: readonly Line[]): Line[] {
  const kept: Line[] = [];
  for (const line of lines) {
    const last = kept.at(-1);
    const startsItemOrQuote = line.lead.length !== last?.lead.length || /[^\s>]/.test(line.lead);
    if (!last || startsItemOrQuote) kept.push(line);
    else if (isEcho(last, line)) kept[kept.length - 1] = { ...line, gap: last.gap, lead: last.lead };
    else if (!isEcho(line, last)) kept.push(line);
  }
  return kept;
}

type Words = Pick<Line, 'text' | 'isStandIn'>;

export function isEcho({ text, isStandIn }: Words, other: Words): boolean {
  if (!isStandIn || other.isStandIn) return false;
  return other.text === text || other.text.startsWith(`${text} (`) || other.text.endsWith(` (${text})`);
}
