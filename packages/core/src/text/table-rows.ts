// Reads the rows of a table from the lines that its cells gave, and judges whether they hold data.

import { attributeValue, type Element, isElement } from '../html/document.js';
import type { TagKind } from '../template/dialects.js';
import { Template } from '../template/tags.js';
import { type Line, withoutEchoes } from './lines.js';

/** Which of the text's lines something gave; `to` is exclusive. */
interface Range {
  readonly from: number;
  to: number;
}

export interface WrittenCell extends Range {
  /** Undefined for text between cells, which is how a template's tags stand there. */
  readonly element: Element | undefined;
}

export interface WrittenRow extends Range {
  readonly element: Element;
  readonly cells: WrittenCell[];
  /** A blank line was due before it, whatever its cells hold. */
  readonly isSpaced: boolean;
}

/** A cell that is brief enough to be put on one line. */
export interface Cell {
  readonly element: Element | undefined;
  readonly column: number;
  readonly span: number;
  readonly text: string;
  readonly lineCount: number;
  readonly isStandIn: boolean;
  /** The template tags in it that write nothing, if it holds nothing else. */
  readonly onlyTags: readonly TagKind[] | undefined;
}

export interface Row extends WrittenRow {
  /** Undefined when one of them is too long. */
  readonly brief: readonly Cell[] | undefined;
  readonly filled: readonly Cell[];
}

const MAX_LINES = 12;
const MAX_LENGTH = 4096;
/** Spans reach no further, which keeps the work for a cell constant. */
const MAX_SPAN = 64;
/** A bullet, a step's number, or the bar between the links of a menu. */
export const ORNAMENT = /^(?:[•·●▪◦‣✓✔✅→›»|]\ufe0f?|\d{1,2}[.)])$/;

/** Gives each cell its column (HTML §4.9.12.1), and its text as one line. */
export function readRows(rows: readonly WrittenRow[], lines: readonly Line[], indent: number): Row[] {
  /** For each column, the first row that no `rowspan` covers. */
  const freeFrom: number[] = [];
  return rows.map((row, index) => {
    let column = 0;
    const cells = row.cells.map(({ element, from, to }) => {
      while ((freeFrom[column] ?? 0) > index) column++;
      const [start, span] = [column, element ? Math.min(spanOf(element, 'colspan') || 1, MAX_SPAN) : 0];
      const height = element ? spanOf(element, 'rowspan') || rows.length : 1;
      column += span;
      if (height > 1)
        for (let at = start; at < Math.min(column, MAX_SPAN); at++) freeFrom[at] = index + height;
      if (to - from > MAX_LINES) return undefined;
      const own = withoutEchoes(lines.slice(from, to));
      if (own.some(({ text }) => text.length > MAX_LENGTH || text.includes('\n'))) return undefined;
      const text = oneLine(own, indent, element?.name === 'th');
      return {
        element,
        column: start,
        span,
        text,
        lineCount: own.length,
        isStandIn: own.every((line) => line.isStandIn),
        onlyTags: own.every((line) => line.onlyTags) ? own.flatMap((line) => line.onlyTags ?? []) : undefined,
      };
    });
    const brief = cells.every((cell) => cell !== undefined) ? cells : undefined;
    return { ...row, brief, filled: brief?.filter(({ element, text }) => element && text) ?? [] };
  });
}

export function hasSeveralFilled({ cells }: WrittenRow): boolean {
  return cells.length > 1 && cells.filter(({ from, to }) => to > from).length > 1;
}

function oneLine(lines: readonly Line[], indent: number, isHeading: boolean): string {
  let joined = '';
  let comma = '';
  for (const { lead, text } of lines) {
    const marker = lead.slice(indent).trimStart();
    joined += (marker ? comma.slice(-1) : comma) + marker + text;
    comma = isHeading || /[.,;:!?]$/.test(text) ? ' ' : ', ';
  }
  return joined;
}

function spanOf(cell: Element, attribute: string): number {
  const span = Number.parseInt(attributeValue(cell, attribute) ?? '', 10);
  return span >= 0 ? span : 1;
}

/** A longer cell is a sentence. Two of them side by side are columns of a page. */
const SHORT = 40;
const MAX_LINES_WITHOUT_HEADER = 4;
/** A number with its sign, currency or unit, or a tick. */
const FIGURE = /^(?:[^\d\s]{0,5} ?\d[\d.,' ]*[^\d\s]{0,5}|[✓✔✅✗✘❌–—x-]\ufe0f?)$/;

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

/** A template's value, as in `{{total}}`, counts as one. */
export function isFigure({ text }: Cell): boolean {
  return text.length <= SHORT && (FIGURE.test(text) || /^\W?\{+$/.test(new Template(text).masked(() => '{')));
}
