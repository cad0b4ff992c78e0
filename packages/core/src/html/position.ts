import { floorIndex } from './document.js';

/** Both count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** Gives the line and column of offsets. It walks the text once, when it is first asked. */
export function positionsIn(text: string): (offset: number) => Position {
  const lineStarts: number[] = [];
  return (offset) => {
    if (lineStarts.length === 0) {
      lineStarts.push(0);
      for (const lineEnd = /\r\n?|\n/g; lineEnd.test(text); ) lineStarts.push(lineEnd.lastIndex);
    }
    const index = floorIndex(lineStarts, offset);
    return { line: index + 1, column: offset - (lineStarts[index] ?? 0) + 1 };
  };
}
