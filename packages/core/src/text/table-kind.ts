import { attributeValue, type Element, isElement } from '../html/document.js';
import { type Cell, hasSeveralFilled, ORNAMENT, type Row } from './row.js';

/** A longer cell is a sentence. Two of them side by side are columns of a page. */
const SHORT = 40;
const MAX_LINES_WITHOUT_HEADER = 4;
/** A number with its sign, currency or unit, a tick, or a template's value. */
const FIGURE = /^(?:[^\d\s]{0,5} ?\d[\d.,' ]*[^\d\s]{0,5}|[✓✔✅✗✘❌–—x-]\ufe0f?|\W?\{\{[^{}]*\}\})$/;

/** It has something in a column. A title or a note across the table does not. */
export function isRecord({ brief = [], filled }: Row): boolean {
  const [only] = filled;
  if (!only || filled.length > 1) return only !== undefined;
  return only.column > 0 || (brief.length > 1 && only.span === 1);
}

/** Whether the table holds data, and does not lay out the page. Nothing in the markup says so for sure. */
export function isData(table: Element, rows: readonly Row[], records: readonly Row[]): boolean {
  const full = records.filter(({ filled }) => filled.length > 1);
  if (records.length < 2 || full.length === 0) return false;
  const isForLayout = /^(?:presentation|none)$/i.test(attributeValue(table, 'role') ?? '');
  const isHeaded = hasHeader(table, records);
  if (isHeaded && !isForLayout) return !hasUnnamedSpacers(records);

  const hasProse = !records.every(isTerse) || rows.some((row) => !row.brief && hasSeveralFilled(row));
  const isList = full.every(({ filled }) => ORNAMENT.test(filled[0]?.text ?? ''));
  if (hasProse || isList) return false;
  if (full.length === 1) return records.slice(1).every(({ filled }) => filled.some(isFigure));
  const hasFigures = full.some(({ filled }) => filled.slice(1).some(isFigure));
  return isHeaded || hasFigures || (!isForLayout && full.some(({ filled }) => filled.every(isOneLine)));
}

function hasHeader(table: Element, records: readonly Row[]): boolean {
  // Some frameworks make every column of a page a `th`.
  const has = (name: string) =>
    records.some(({ filled }) => filled.some(({ element }) => element?.name === name));
  return (has('th') && has('td')) || table.children.filter(isElement).some(({ name }) => name === 'thead');
}

/** The header has fewer cells than the rows, and each row fills just as many: the rest only make room. */
function hasUnnamedSpacers([header, ...body]: readonly Row[]): boolean {
  const widthOf = (row: Row | undefined) => row?.brief?.reduce((sum, { span }) => sum + span, 0) ?? 0;
  const width = widthOf(header);
  return body.every(
    (row) => widthOf(row) > width && row.filled.length === width && row.filled.every(isOneLine),
  );
}

export function isTerse({ filled }: Row): boolean {
  const fits = filled.every(({ lineCount }) => lineCount <= MAX_LINES_WITHOUT_HEADER);
  return fits && filled.some(isOneLine) && filled.filter(({ text }) => text.length > SHORT).length < 2;
}

export function isOneLine({ lineCount }: Cell): boolean {
  return lineCount <= 1;
}

export function isFigure({ text }: Cell): boolean {
  return text.length <= SHORT && FIGURE.test(text);
}
