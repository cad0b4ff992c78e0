import type { WorkBudget } from '../common/work-budget.js';
import { isPlaceholder } from '../template/tags.js';

export interface Field {
  readonly column: number;
  readonly text: string;
  readonly isRightAligned: boolean;
}

export const SEPARATOR = ' | ';
/** RFC 5322 §2.1.1. Past it a client wraps the rows, and padding only makes them harder to read. */
const MAX_WIDTH = 78;
const ASCII = /^[ -~]*$/;
/** UAX #11: what takes two columns in a fixed-width font. */
const WIDE =
  /^[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}\p{Emoji_Presentation}]|\ufe0f/u;

/**
 * One line for each row. Every column keeps its separator, so that an empty cell shows in any font.
 * Undefined when that would take too much room.
 */
export function inColumns(
  rows: readonly (readonly Field[])[],
  indent: number,
  budget: WorkBudget,
): string[] | undefined {
  const used = [...new Set(rows.flatMap((row) => row.map(({ column }) => column)))].sort((a, b) => a - b);
  if (!budget.allowsOutput(rows.length * used.length * SEPARATOR.length)) return undefined;
  const widths = widthsOf(rows, used, MAX_WIDTH - indent);
  const isAligned = widths !== undefined && budget.allowsOutput(rows.length * MAX_WIDTH);
  return rows.map((row) => {
    const fields = new Map(row.map((field) => [field.column, field]));
    const cells = used.map((column) =>
      padded(fields.get(column), isAligned ? widths.get(column) : undefined),
    );
    return cells.join(SEPARATOR).trimEnd();
  });
}

/** Undefined when the rows are too wide, or when a template has yet to fill them in. */
function widthsOf(
  rows: readonly (readonly Field[])[],
  used: readonly number[],
  room: number,
): Map<number, number> | undefined {
  const widths = new Map<number, number>();
  let total = (used.length - 1) * SEPARATOR.length;
  for (const { column, text } of rows.flat()) {
    if (text.length > 4 * room || isPlaceholder(text)) return undefined;
    const known = widths.get(column) ?? 0;
    const width = Math.max(known, widthOf(text));
    widths.set(column, width);
    total += width - known;
    if (total > room) return undefined;
  }
  return widths;
}

function padded(field: Field | undefined, width: number | undefined): string {
  const text = field?.text ?? '';
  if (width === undefined) return text;
  const padding = ' '.repeat(width - widthOf(text));
  return field?.isRightAligned ? padding + text : text + padding;
}

let segmenter: Intl.Segmenter | undefined;

function widthOf(text: string): number {
  if (ASCII.test(text)) return text.length;
  // Segmenting is slow, and only these make one character of several.
  const hasClusters = /[\p{M}\p{Cf}\p{Emoji_Modifier}\p{Regional_Indicator}\u1160-\u11ff]/u.test(text);
  if (hasClusters) segmenter ??= new Intl.Segmenter();
  const characters =
    hasClusters && segmenter ? Array.from(segmenter.segment(text), ({ segment }) => segment) : [...text];
  return characters.reduce((sum, each) => sum + (WIDE.test(each) ? 2 : /^\p{Cf}/u.test(each) ? 0 : 1), 0);
}
