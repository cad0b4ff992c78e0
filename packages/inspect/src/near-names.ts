import { unescape as percentDecode } from 'node:querystring';
import { idOf, isMultipart, type Part } from './read/part.js';

/** A name that two different parts share names neither. */
type Index = Map<string, Part | undefined>;

/** Finds the one part that a URL nearly names, as lenient clients do. */
export class NearNames {
  readonly #byName: Index = new Map();
  readonly #byStem: Index = new Map();

  /** `claimed` are the parts that some URL names exactly. */
  constructor(
    parts: readonly Part[],
    private readonly claimed: ReadonlySet<Part>,
  ) {
    for (const part of parts.filter((each) => !isMultipart(each))) {
      const { cid, filename } = part;
      for (const name of [cid, cid?.split('@')[0], filename].flatMap((each) => each?.toLowerCase() || [])) {
        add(this.#byName, name, part);
        add(this.#byStem, stemOf(name), part);
      }
    }
  }

  find(url: string): Part | undefined {
    const written = percentDecode(url).toLowerCase();
    if (!written.startsWith('cid:')) return this.#byName.get(written);
    const id = idOf(written.slice('cid:'.length));
    if (this.#byName.has(id)) return this.#byName.get(id);
    const [name = ''] = id.split('@');
    const guess = this.#byName.has(name)
      ? this.#byName.get(name)
      : (this.#byStem.get(name) ?? this.#byName.get(stemOf(name)));
    // Outlook has an image001.png in every message of a thread, so the one in use is another picture.
    return guess && !this.claimed.has(guess) ? guess : undefined;
  }
}

function add(index: Index, name: string, part: Part): void {
  if (!index.has(name)) index.set(name, part);
  else if (!index.get(name)?.content.equals(part.content)) index.set(name, undefined);
}

function stemOf(name: string): string {
  return name.replace(/\.[a-z]{3,4}$/, '');
}
