import { styleValue } from '../css/inline-style.js';
import { attributeValue, type Element } from '../html/document.js';
import type { Allowance } from './allowance.js';
import { type Field, inColumns } from './columns.js';
import { isEcho, type Line } from './line.js';
import type { Lines } from './lines.js';
import { type Cell, joinCells, type Row, readRows, repeatsCells, type WrittenRow } from './row.js';

/** A longer cell is a sentence. Two of them side by side are columns of a page. */
const SHORT = 40;
const MAX_LINES_WITHOUT_HEADER = 4;
/** A number with its sign, currency or unit, or a template's value. */
const FIGURE = /^(?:[^\d\s]{0,5} ?\d[\d.,' ]*[^\d\s]{0,5}|\W?\{\{[^{}]*\}\})$/;

/**
 * Rewrites the lines that a table's cells gave. A table of data gets a line for each row, and keeps its
 * columns. In one that lays out the page, only a row of short cells becomes a line.
 */
export function arrangeTable(
  table: Element,
  written: readonly WrittenRow[],
  out: Lines,
  allowance: Allowance,
): void {
  if (!written.some(hasSeveralFilled)) return;
  const indent = out.indent.length;
  const rows = readRows(written, out.lines, indent);
  const records = rows.filter(isRecord);
  const asData = isData(table, rows, records) ? dataLines(records, indent, allowance) : undefined;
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

function hasSeveralFilled({ cells }: WrittenRow): boolean {
  return cells.length > 1 && cells.filter(({ from, to }) => to > from).length > 1;
}

/** It has something in a column. A title or a note across the table does not. */
function isRecord({ brief = [], filled }: Row): boolean {
  const [only] = filled;
  if (!only || filled.length > 1) return only !== undefined;
  return only.column > 0 || (brief.length > 1 && only.span === 1);
}

function isData(table: Element, rows: readonly Row[], records: readonly Row[]): boolean {
  const full = records.filter(({ filled }) => filled.length > 1);
  if (records.length < 2 || full.length === 0) return false;
  const isForLayout = /^(?:presentation|none)$/i.test(attributeValue(table, 'role') ?? '');
  const has = (name: string) =>
    records.some(({ filled }) => filled.some(({ element }) => element?.name === name));
  const hasHeader =
    (has('th') && has('td')) || table.children.some((child) => 'name' in child && child.name === 'thead');
  if (hasHeader && !isForLayout) return !hasUnnamedSpacers(records);
  if (full.length < 2 || !records.every(isTerse) || rows.some((row) => !row.brief && hasSeveralFilled(row)))
    return false;
  const withFigures = records.filter(({ filled }) => filled.slice(1).some(({ text }) => FIGURE.test(text)));
  return (
    hasHeader ||
    withFigures.length > 1 ||
    (!isForLayout && full.some(({ filled }) => filled.every(isOneLine)))
  );
}

/** The header has fewer cells than the rows, and each row fills just as many: the rest only make room. */
function hasUnnamedSpacers([header, ...body]: readonly Row[]): boolean {
  const widthOf = (row: Row | undefined) => row?.brief?.reduce((sum, { span }) => sum + span, 0) ?? 0;
  const width = widthOf(header);
  return body.every(
    (row) => widthOf(row) > width && row.filled.length === width && row.filled.every(isOneLine),
  );
}

function isTerse({ filled }: Row): boolean {
  const fits = filled.every(({ lineCount }) => lineCount <= MAX_LINES_WITHOUT_HEADER);
  return fits && filled.some(isOneLine) && filled.filter(({ text }) => text.length > SHORT).length < 2;
}

function isOneLine({ lineCount }: Cell): boolean {
  return lineCount <= 1;
}

function dataLines(records: readonly Row[], indent: number, allowance: Allowance): string[] | undefined {
  const hasTagsBetweenCells = records.some(({ brief }) => brief?.some(({ element }) => !element));
  if (hasTagsBetweenCells) return records.map(({ brief = [] }) => joinCells(brief));
  const withWords = new Set(
    records
      .slice(1)
      .flatMap(({ filled }) => filled.filter(({ text }) => !FIGURE.test(text)).map(({ column }) => column)),
  );
  const fieldOf = ({ element, column, span, text }: Cell): Field => {
    const align =
      element && (styleValue(element, 'text-align') ?? attributeValue(element, 'align')?.toLowerCase());
    const isRightAligned = align === 'right' || (column > 0 && !withWords.has(column));
    return { column: align === 'right' ? column + span - 1 : column, text, isRightAligned };
  };
  return inColumns(
    records.map(({ filled }) => filled.map(fieldOf)),
    indent,
    allowance,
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
