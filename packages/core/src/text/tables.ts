import type { Styles } from '../css/styles.js';
import { type Element, isElement, type Span } from '../html/document.js';
import type { Lines } from './lines.js';
import { arrangeTable } from './table-layout.js';
import type { WrittenCell, WrittenRow } from './table-rows.js';
import { isSourceSpace } from './words.js';

/** Of misplaced rows and cells, one inside another, only the outermost counts. */
interface OpenTable {
  readonly outer: OpenTable | undefined;
  readonly rows: WrittenRow[];
  row: WrittenRow | undefined;
  cell: WrittenCell | undefined;
}

/** Notes which lines each cell gives, so that they can be arranged once the whole table is known. */
export class Tables {
  #open: OpenTable | undefined;
  /** The rows of the tables that the next one continues. */
  #continued: WrittenRow[] | undefined;

  constructor(
    private readonly out: Lines,
    private readonly styles: Styles,
  ) {}

  openTable(): void {
    this.#open = { outer: this.#open, rows: this.#continued ?? [], row: undefined, cell: undefined };
    this.#continued = undefined;
  }

  closeTable(table: Element, siblings: readonly Span[], index: number): void {
    if (!this.#open) return;
    const { outer, rows } = this.#open;
    this.#open = outer;
    if (this.#continues(table, siblings, index)) this.#continued = rows;
    else arrangeTable(table, rows, this.out, this.styles);
  }

  openRow(element: Element): void {
    const { lines, isSpaced } = this.out;
    if (this.#open) this.#open.row ??= { element, from: lines.length, to: lines.length, cells: [], isSpaced };
  }

  closeRow(element: Element): void {
    const table = this.#open;
    if (table?.row?.element !== element) return;
    this.#claimLooseText(table.row);
    table.rows.push(table.row);
    table.row = undefined;
  }

  openCell(element: Element): void {
    const table = this.#open;
    if (!table?.row || table.cell) return;
    this.#claimLooseText(table.row);
    table.cell = { element, from: table.row.to, to: table.row.to };
  }

  closeCell(element: Element): void {
    const table = this.#open;
    if (!table?.row || table.cell?.element !== element) return;
    table.row.to = table.cell.to = this.out.lines.length;
    table.row.cells.push(table.cell);
    table.cell = undefined;
  }

  #claimLooseText(row: WrittenRow): void {
    const to = this.out.lines.length;
    if (to > row.to) row.cells.push({ element: undefined, from: row.to, to });
    row.to = to;
  }

  /** React Email's `Row` is a table of one row. Several alike, one after another, read as one table. */
  #continues(table: Element, siblings: readonly Span[], index: number): boolean {
    let next = siblings[index + 1];
    if (next && !isElement(next) && isSourceSpace(this.styles.document.html, next.start, next.end))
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
