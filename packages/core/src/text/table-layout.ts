import type { WorkBudget } from '../common/work-budget.js';
import type { Styles } from '../css/styles.js';
import { attributeValue, type Element } from '../html/document.js';
import { isPlaceholder } from '../template/tags.js';
import { isEcho, type Line, type Lines } from './lines.js';
import {
  type Cell,
  hasSeveralFilled,
  isData,
  isFigure,
  isOneLine,
  isRecord,
  isTerse,
  ORNAMENT,
  type Row,
  readRows,
  type WrittenRow,
} from './table-rows.js';

interface Field {
  readonly column: number;
  readonly text: string;
  readonly isRightAligned: boolean;
}

const SEPARATOR = ' | ';
/** RFC 5322 §2.1.1. Past it a client wraps the rows, and padding only makes them harder to read. */
const MAX_WIDTH = 78;
const ASCII = /^[ -~]*$/;
/** UAX #11: what takes two columns in a fixed-width font. */
const WIDE =
  /^[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}\p{Emoji_Presentation}]|\ufe0f/u;

/**
 * Rewrites the lines that a table's cells gave. A table of data gets a line for each row, and keeps its
 * columns. In one that lays out the page, only a row of short cells becomes a line.
 */
export function arrangeTable(
  table: Element,
  written: readonly WrittenRow[],
  out: Lines,
  styles: Styles,
): void {
  if (!written.some(hasSeveralFilled)) return;
  const indent = out.indent.length;
  const rows = readRows(written, out.lines, indent);
  const records = rows.filter(isRecord);
  const asData = isData(table, rows, records) ? dataLines(records, indent, styles) : undefined;
  const texts = new Map(records.map((row, index) => [row, asData?.[index] ?? layoutLine(row)]));

  const start = rows[0]?.from ?? 0;
  const rowStarts = new Set(rows.filter(({ from, to }) => to > from).map(({ from }) => from));
  const old = out.lines.splice(start);
  let next = start;
  const keepUpTo = (end: number) => {
    for (; next < end; next++) out.lines.push(old[next - start] as Line);
  };
  for (const [row, text] of texts) {
    const first = old[row.from - start];
    if (text === undefined || !first) continue;
    const followsRow = next === row.from && next > start;
    keepUpTo(row.from);
    const isStandIn = row.filled.every((cell) => cell.isStandIn);
    out.lines.push({
      gap: followsRow || !row.isSpaced ? '\n' : first.gap,
      lead: first.lead.slice(0, indent),
      text,
      isStandIn,
      onlyTags: undefined,
    });
    next = row.to;
    // What stands between two rows, such as {{#each}}, stays close to them.
    const after = old[next - start];
    if (after && !rowStarts.has(next)) after.gap = '\n';
  }
  keepUpTo(start + old.length);
}

function dataLines(records: readonly Row[], indent: number, styles: Styles): string[] | undefined {
  const hasTagsBetweenCells = records.some(({ brief }) => brief?.some(({ element }) => !element));
  if (hasTagsBetweenCells) return records.map(({ brief = [] }) => joinCells(brief));
  const withWords = new Set(
    records
      .slice(1)
      .flatMap(({ filled }) => filled.filter((cell) => !isFigure(cell)).map(({ column }) => column)),
  );
  const fieldOf = ({ element, column, span, text }: Cell): Field => {
    const align =
      element && (styles.value(element, 'text-align') ?? attributeValue(element, 'align')?.toLowerCase());
    const isRightAligned = align === 'right' || (column > 0 && !withWords.has(column));
    return { column: align === 'right' ? column + span - 1 : column, text, isRightAligned };
  };
  return inColumns(
    records.map(({ filled }) => filled.map(fieldOf)),
    indent,
    styles.budget,
  );
}

function layoutLine(row: Row): string | undefined {
  const filled = row.filled.filter(
    (cell, index, all) => !isEcho(cell, all[index + 1] ?? all[index - 1] ?? cell),
  );
  const hasSeveral = row.filled.length > 1 || repeatsCells(row.brief ?? []);
  if (!hasSeveral || !filled.every(isOneLine) || !isTerse({ ...row, filled })) return undefined;
  const kept = new Set(filled);
  return joinCells(row.brief?.filter((cell) => !cell.element || kept.has(cell)) ?? []);
}

/** Joins the cells. A template's tag takes in the separator of the cell that it repeats or leaves out. */
function joinCells(cells: readonly Cell[]): string {
  const separatorTrails = !cells[0]?.element;
  const lastCell = repeatsCells(cells) ? cells.length : cells.findLastIndex(({ element }) => element);
  let joined = '';
  let last = '';
  for (const [index, { element, text, onlyTags }] of cells.entries()) {
    const separator = ORNAMENT.test(last) || ORNAMENT.test(text) ? ' ' : SEPARATOR;
    if (!element) joined += onlyTags ? text : ` ${text} `;
    else if (separatorTrails) joined += index < lastCell ? text + SEPARATOR : text;
    else joined += index > 0 ? separator + text : text;
    last = text;
  }
  return joined.trimEnd();
}

function repeatsCells(cells: readonly Cell[]): boolean {
  return cells.some(({ element, onlyTags }) => !element && onlyTags?.includes('loop'));
}

/**
 * One line for each row. Every column keeps its separator, so that an empty cell shows in any font.
 * Undefined when that would take too much room.
 */
function inColumns(
  rows: readonly (readonly Field[])[],
  indent: number,
  budget: WorkBudget,
): string[] | undefined {
  const used = [...new Set(rows.flatMap((row) => row.map(({ column }) => column)))].sort((a, b) => a - b);
  if (!budget.allowsOutput(rows.length * used.length * SEPARATOR.length)) return undefined;
  const widths = widthsOf(rows, used, MAX_WIDTH - indent);
  const width = [...(widths?.values() ?? [])].reduce((sum, each) => sum + each, 0);
  const isAligned = widths !== undefined && budget.allowsOutput(rows.length * width);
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
