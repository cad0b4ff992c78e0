import { type Element, isElement, type Span } from '../html/document.js';
import type { Allowance } from './allowance.js';
import { arrangeTable } from './arrange-table.js';
import { isSourceSpace } from './characters.js';
import type { Lines } from './lines.js';
import type { WrittenCell, WrittenRow } from './row.js';

/** Notes which lines each cell gives, so that they can be arranged once the whole table is known. */
export class Tables {
  /** Those of the open table, unless one of its rows is open. */
  #rows: WrittenRow[] | undefined;
  /** Those of the open row, unless one of them is open. */
  #cells: WrittenCell[] | undefined;
  #rowStart = 0;
  /** The rows of the tables that the next one continues. */
  #continued: WrittenRow[] | undefined;

  constructor(
    private readonly out: Lines,
    private readonly html: string,
    private readonly allowance: Allowance,
  ) {}

  table(table: Element, siblings: readonly Span[], index: number, write: () => void): void {
    const outerRows = this.#rows;
    const outerCells = this.#cells;
    const outerStart = this.#rowStart;
    const rows = this.#continued ?? [];
    this.#rows = rows;
    this.#cells = this.#continued = undefined;
    write();
    this.#rows = outerRows;
    this.#cells = outerCells;
    this.#rowStart = outerStart;
    if (this.#continues(table, siblings, index)) this.#continued = rows;
    else arrangeTable(table, rows, this.out, this.allowance);
  }

  row(write: () => void): void {
    const rows = this.#rows;
    const { lines, isSpaced } = this.out;
    const from = lines.length;
    const cells: WrittenCell[] = [];
    if (rows) {
      this.#rows = undefined;
      this.#cells = cells;
      this.#rowStart = from;
    }
    write();
    if (!rows) return;
    this.#claimLooseText(cells);
    this.#rows = rows;
    this.#cells = undefined;
    rows.push({ from, to: lines.length, cells, isSpaced });
  }

  cell(element: Element, write: () => void): void {
    const cells = this.#cells;
    if (cells) this.#claimLooseText(cells);
    const from = this.out.lines.length;
    this.#cells = undefined;
    write();
    this.#cells = cells;
    cells?.push({ element, from, to: this.out.lines.length });
  }

  #claimLooseText(cells: WrittenCell[]): void {
    const from = cells.at(-1)?.to ?? this.#rowStart;
    const to = this.out.lines.length;
    if (to > from) cells.push({ element: undefined, from, to });
  }

  /** React Email's `Row` is a table of one row. Several alike, one after another, read as one table. */
  #continues(table: Element, siblings: readonly Span[], index: number): boolean {
    let next = siblings[index + 1];
    if (next && !isElement(next) && isSourceSpace(this.html, next.start, next.end))
      next = siblings[index + 2];
    if (!next || !isElement(next) || next.name !== 'table') return false;
    const cells = cellsOfOnlyRow(table);
    return cells > 1 && cells === cellsOfOnlyRow(next);
  }
}

function cellsOfOnlyRow({ name, children }: Element): number {
  const inside = children.filter(isElement);
  if (name === 'tr') return inside.length;
  return inside.length === 1 && inside[0] ? cellsOfOnlyRow(inside[0]) : 0;
}
