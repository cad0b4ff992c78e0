import { attributeValue, type Element } from '../html/document.js';
import { SEPARATOR } from './columns.js';
import { type Line, withoutEchoes } from './line.js';
import { isOnlyControlTags, opensLoop } from './template-tags.js';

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
      };
    });
    const brief = cells.every((cell) => cell !== undefined) ? cells : undefined;
    return { ...row, brief, filled: brief?.filter(({ element, text }) => element && text) ?? [] };
  });
}

/** Joins the cells. A template's tag takes in the separator of the cell that it repeats or leaves out. */
export function joinCells(cells: readonly Pick<Cell, 'element' | 'text'>[]): string {
  const separatorTrails = !cells[0]?.element;
  const lastCell = repeatsCells(cells) ? cells.length : cells.findLastIndex(({ element }) => element);
  let joined = '';
  let last = '';
  for (const [index, { element, text }] of cells.entries()) {
    const separator = ORNAMENT.test(last) || ORNAMENT.test(text) ? ' ' : SEPARATOR;
    if (!element) joined += isOnlyControlTags(text) ? text : ` ${text} `;
    else if (separatorTrails) joined += index < lastCell ? text + SEPARATOR : text;
    else joined += index > 0 ? separator + text : text;
    last = text;
  }
  return joined.trimEnd();
}

export function hasSeveralFilled({ cells }: WrittenRow): boolean {
  return cells.length > 1 && cells.filter(({ from, to }) => to > from).length > 1;
}

export function repeatsCells(cells: readonly Pick<Cell, 'element' | 'text'>[]): boolean {
  return cells.some(({ element, text }) => !element && opensLoop(text));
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
