import { positionsIn, type SourcePlace } from '@mailinlay/core/internal';
import type { Span } from './outline.js';

export interface SourceFile {
  readonly text: string;
  /** The main file has none. */
  readonly included?: SourcePlace['file'];
}

/** A stretch of one of the files that make up a message. */
export interface Piece extends Span {
  readonly file: SourceFile;
}

export function whole(file: SourceFile): Piece {
  return { file, start: 0, end: file.text.length };
}

export function placesIn({ text, included }: SourceFile): (offset: number) => SourcePlace {
  const positionOf = positionsIn(text);
  return (offset) => ({ file: included, ...positionOf(offset) });
}

/** Each piece starts a line, so a line that MJML complains of belongs to one file. */
export function join(pieces: readonly Piece[]): string {
  return pieces.map(textOf).join('\n');
}

/** Where a line of the joined text came from. */
export function placeOfLine(pieces: readonly Piece[], line: number): SourcePlace | undefined {
  let first = 1;
  for (const piece of pieces) {
    const next = first + textOf(piece).split('\n').length;
    if (line < next)
      return { file: piece.file.included, line: placesIn(piece.file)(piece.start).line + line - first };
    first = next;
  }
  return undefined;
}

function textOf({ file, start, end }: Piece): string {
  return file.text.slice(start, end);
}
