const SPARE = 1_000_000;

/**
 * How many characters the text may add to what the HTML says. Indents, padding and a base URL are
 * repeated, so without a bound a small input could give a huge text.
 */
export class Allowance {
  #left: number;

  constructor(html: string) {
    this.#left = SPARE + html.length;
  }

  /** Whether that many are still to be had. If so, they are used up. */
  take(characters: number): boolean {
    if (characters > this.#left) return false;
    this.#left -= characters;
    return true;
  }
}
