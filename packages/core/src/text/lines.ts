interface Line {
  text: string;
  /** A blank line comes before it. */
  spaced: boolean;
}

const INVISIBLE = '\\u00ad\\u034f\\u200b-\\u200f\\u2060\\ufeff';
/** Preheaders are padded with these. Inside a word they mean something, as in Persian and in emoji. */
const FILLER = new RegExp(`(?<![^\\s\\u2800])[${INVISIBLE}]+|[\\u00ad\\u200b\\ufeff]`, 'g');

/** Collects text into lines, and collapses spaces and breaks as a browser does. */
export class Lines {
  readonly lines: Line[] = [];
  /** What every new line starts with, such as "> ". */
  indent = '';
  /** What the next new line has after the indent, such as "- ". */
  marker = '';
  #breaks = 1;
  #space = false;

  write(text: string): void {
    const collapsed = text.replace(FILLER, '').replace(/[\s\u2800]{2,}|[^\S ]|\u2800/g, ' ');
    const words = collapsed.trim();
    if (collapsed.startsWith(' ')) this.space();
    if (words) this.writeVerbatim(words);
    if (collapsed.endsWith(' ')) this.space();
  }

  writeVerbatim(text: string): void {
    const line = this.lines[this.lines.length - 1];
    if (line && this.#breaks === 0) line.text += this.#space ? ` ${text}` : text;
    else this.lines.push({ text: (this.marker || this.indent) + text, spaced: this.#breaks > 1 });
    this.marker = '';
    this.#breaks = 0;
    this.#space = false;
  }

  space(): void {
    this.#space = true;
  }

  /** What comes next starts a new line, after a blank one if `count` is 2. */
  endLine(count = 1): void {
    this.#breaks = Math.max(this.#breaks, count);
  }

  lineBreak(): void {
    this.#breaks++;
  }

  get isSpaced(): boolean {
    return this.#breaks > 1;
  }

  /** Makes one row of the last `count` lines. Paragraphs in its cells leave no blank lines around it. */
  join(count: number, spaced: boolean): void {
    const [first, ...rest] = this.lines.splice(-count);
    if (!first) return;
    for (const { text } of rest) first.text += ` | ${this.indent ? text.slice(this.indent.length) : text}`;
    this.lines.push({ text: first.text, spaced });
    this.#breaks = 1;
  }

  toString(): string {
    return this.lines.map(({ text, spaced }, index) => (spaced && index > 0 ? `\n${text}` : text)).join('\n');
  }
}
