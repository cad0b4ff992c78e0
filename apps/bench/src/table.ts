const MEAN = 'geomean';

/** Figures by row and column, printed to three digits. */
export class Table {
  readonly #rows: Record<string, Record<string, number | string>> = {};

  set(row: string, column: string, value: number | string): void {
    this.#rows[row] = {
      ...this.#rows[row],
      [column]: typeof value === 'number' ? Number(value.toPrecision(3)) : value,
    };
  }

  /** Adds the geometric mean of these columns to each row. */
  addMean(columns: readonly string[]): void {
    for (const [row, values] of Object.entries(this.#rows)) {
      const product = columns.reduce((product, column) => product * Number(values[column]), 1);
      this.set(row, MEAN, product ** (1 / columns.length));
    }
  }

  /** Says whether a row's mean keeps to its target. */
  judge(row: string, kind: 'at least' | 'at most', target: number): void {
    const mean = Number(this.#rows[row]?.[MEAN]);
    const isMet = kind === 'at least' ? mean >= target : mean <= target;
    this.set(row, kind, `${target} ${isMet ? 'met' : 'MISSED'}`);
  }

  print(title: string): void {
    console.log(`\n${title}`);
    console.table(this.#rows);
  }
}
