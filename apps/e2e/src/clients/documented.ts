import { readFileSync } from 'node:fs';

const PAGE = new URL('../../../../docs/clients.md', import.meta.url);

/** The rows of the table under a heading of docs/clients.md. The page is what the suite expects, so they cannot drift apart. */
export function documented(heading: string): string[][] {
  const section = readFileSync(PAGE, 'utf8')
    .split(/^#+ /m)
    .find((each) => each.startsWith(`${heading}\n`));
  const [, , ...rows] = section?.match(/^\|.*\|$/gm) ?? [];
  if (rows.length === 0) throw new Error(`docs/clients.md has no table under "${heading}".`);
  return rows.map((row) =>
    row
      .slice(1, -1)
      .split('|')
      .map((cell) => cell.trim()),
  );
}
