import { positionsIn } from '@mailinlay/core/internal';
import type { Span } from './outline.js';
import type { Place } from './place.js';

export interface SourceFile {
  readonly text: string;
  /** Relative to the main file's folder. The main file has none. */
  readonly name?: string;
}

/** A stretch of one of the files that make up a message. */
export interface Piece extends Span {
  readonly file: SourceFile;
}

export function whole(file: SourceFile): Piece {
  return { file, start: 0, end: file.text.length };
}

export function placeIn({ text, name }: SourceFile, offset: number): Place {
  return { file: name, ...positionsIn(text)(offset) };
}

/** Each piece starts a line, so a line that MJML complains of belongs to one file. */
export function join(pieces: readonly Piece[]): string {
  return pieces.map(textOf).join('\n');
}

/** Where a line of the joined text came from. */
export function placeOfLine(pieces: readonly Piece[], line: number): Place | undefined {
  let first = 1;
  for (const piece of pieces) {
    const next = first + textOf(piece).split('\n').length;
    if (line < next)
      return { file: piece.file.name, line: placeIn(piece.file, piece.start).line + line - first };
    first = next;
  }
  return undefined;
}

function textOf({ file, start, end }: Piece): string {
  return file.text.slice(start, end);
}
