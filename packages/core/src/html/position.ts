/** Both count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** Gives the line and column of offsets. Asked in ascending order, it walks the text only once. */
export function positionsIn(text: string): (offset: number) => Position {
  let [index, line, lineStart] = [0, 1, 0];
  return (offset) => {
    if (offset < lineStart) [index, line, lineStart] = [0, 1, 0];
    for (; index < offset; index++) {
      const code = text.charCodeAt(index);
      if (code !== 10 && (code !== 13 || text.charCodeAt(index + 1) === 10)) continue;
      line++;
      lineStart = index + 1;
    }
    return { line, column: offset - lineStart + 1 };
  };
}
