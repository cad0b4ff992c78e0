import { readFileSync } from 'node:fs';

const PAGE = new URL('../../../../docs/clients.md', import.meta.url);

/** The rows of a table in docs/clients.md, by column. The page is what the suite expects, so they cannot drift apart. */
export function documented(heading: string): Record<string, string | undefined>[] {
  const section = readFileSync(PAGE, 'utf8')
    .split(/^#+ /m)
    .find((each) => each.startsWith(`${heading}\n`));
  const [columns = [], , ...rows] = (section?.match(/(?<=^\|).*(?=\|$)/gm) ?? []).map((row) =>
    row.split('|').map((cell) => cell.trim()),
  );
  if (rows.length === 0) throw new Error(`docs/clients.md has no table under "${heading}".`);
  return rows.map((cells) => Object.fromEntries(columns.map((column, index) => [column, cells[index]])));
}
