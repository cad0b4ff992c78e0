import type { Styles } from '../css/styles.js';
import { attributeValue, type Element } from '../html/document.js';
import { type Field, inColumns } from './columns.js';
import { isEcho, type Line } from './line.js';
import type { Lines } from './lines.js';
import {
  type Cell,
  hasSeveralFilled,
  joinCells,
  type Row,
  readRows,
  repeatsCells,
  type WrittenRow,
} from './row.js';

import { isData, isFigure, isOneLine, isRecord, isTerse } from './table-kind.js';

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
