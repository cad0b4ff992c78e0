/**
 * Recognises ASCII names where they stand in the source, in any letter case. Slicing and lower-casing
 * every tag and attribute name would cost more than the tokenizer does.
 */
export class NameTable {
  readonly #buckets = new Array<readonly string[]>(1024).fill([]);

  constructor(names: Iterable<string>) {
    for (const name of names) {
      const bucket = bucketOf(name, 0, name.length);
      this.#buckets[bucket] = [...(this.#buckets[bucket] ?? []), name];
    }
  }

  find(source: string, start: number, end: number): string | undefined {
    for (const name of this.#buckets[bucketOf(source, start, end)] as string[]) {
      let index = 0;
      while (index < name.length && name.charCodeAt(index) === lowerCase(source.charCodeAt(start + index)))
        index++;
      if (index === name.length && start + index === end) return name;
    }
    return undefined;
  }
}

function bucketOf(source: string, start: number, end: number): number {
  return (((end - start) & 31) << 5) | (source.charCodeAt(start) & 31);
}

function lowerCase(code: number): number {
  return code >= 65 && code <= 90 ? code + 32 : code;
}
