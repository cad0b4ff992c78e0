export interface Line {
  /** The line breaks and blank lines before it. */
  gap: string;
  /** Its indent, quote marks and list marker. */
  readonly lead: string;
  text: string;
  /** It holds only what stands in for an image: its `alt`, its link. */
  isStandIn: boolean;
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
