/** The line and column, both from 1, of each offset. It walks the text once, however many there are. */
export function positions(
  text: string,
  offsets: readonly number[],
): Map<number, { line: number; column: number }> {
  const found = new Map<number, { line: number; column: number }>();
  let [index, line, lineStart] = [0, 1, 0];
  for (const offset of offsets.toSorted((a, b) => a - b)) {
    for (; index < offset; index++) {
      const code = text.charCodeAt(index);
      if (code !== 10 && (code !== 13 || text.charCodeAt(index + 1) === 10)) continue;
      line++;
      lineStart = index + 1;
    }
    found.set(offset, { line, column: offset - lineStart + 1 });
  }
  return found;
}

export function positionOf(text: string, offset: number): { line: number; column: number } {
  return positions(text, [offset]).get(offset) ?? { line: 1, column: 1 };
}
