import sharp from 'sharp';
import { allNodes, type Node } from './node.js';
import type { Review } from './review.js';
import { textOf } from './text.js';
import { tooComplex, Unsupported } from './unsupported.js';

// sharp cannot list fonts. But a character that none has is drawn as a box with its number in it, so each
// is drawn beside one that Unicode will never assign, and the sizes of their ink are compared.

const VISIBLE = /[\p{L}\p{N}\p{P}\p{S}\p{Co}]/gu;
const EMOJI = /\p{Emoji_Presentation}|.\ufe0f/u;
/** One with four digits in its box, and one with six. */
const NEVER_ASSIGNED = ['\ufdd0', '\u{1fffe}'];
const [CELL, COLUMNS, MAX_CHARACTERS] = [96, 32, 2000];

/** Those that a font was found for, so that a chart for each message does not look again. */
const inFonts = new Set<string>();

/** Text is set in the fonts of this machine, and a slim container has few or none. */
export async function checkGlyphs(root: Node, review: Review): Promise<void> {
  const texts = allNodes(root).filter(({ name }) => name === 'text');
  const text = texts.map(textOf).join(' ');
  const [emoji] = EMOJI.exec(text) ?? [];
  if (emoji) review.doubt(new Unsupported(`the emoji ${emoji}, which would lose its colours`));
  const characters = [...new Set(text.match(VISIBLE))].filter((character) => !inFonts.has(character));
  if (characters.length === 0) return;
  if (characters.length > MAX_CHARACTERS) throw tooComplex(`${characters.length} different characters`);
  const [short, long, ...sizes] = await inkSizes([...NEVER_ASSIGNED, ...characters]);
  for (const [index, character] of characters.entries()) {
    if (sizes[index] !== (character.length > 1 ? long : short)) inFonts.add(character);
    else
      review.doubt(
        new Unsupported(
          `the character "${character}", for which this machine has no font`,
          'Install one, or convert its text to outlines.',
        ),
      );
  }
}

async function inkSizes(characters: readonly string[]): Promise<string[]> {
  const cells = characters.map((character, index) => ({
    code: character.codePointAt(0),
    left: (index % COLUMNS) * CELL,
    top: Math.floor(index / COLUMNS) * CELL,
  }));
  const [width, height] = [COLUMNS * CELL, Math.ceil(cells.length / COLUMNS) * CELL];
  const texts = cells.map(({ code, left, top }) => `<text x="${left + 8}" y="${top + 68}">&#${code};</text>`);
  const sheet = `<svg width="${width}" height="${height}" font-family="sans-serif" font-size="56">${texts.join('')}</svg>`;
  const ink = await sharp(Buffer.from(sheet)).extractChannel('alpha').raw().toBuffer();
  return cells.map(({ left, top }) => {
    const [columns, rows] = [new Set<number>(), new Set<number>()];
    for (let y = 0; y < CELL; y++) {
      for (let x = 0; x < CELL; x++) {
        if (!ink[(top + y) * width + left + x]) continue;
        columns.add(x);
        rows.add(y);
      }
    }
    return [columns, rows].map((side) => `${Math.min(...side)}-${Math.max(...side)}`).join();
  });
}
