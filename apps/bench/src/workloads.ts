import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { PNG } from 'pngjs';

/** A folder with an `index.html` and its images. */
export interface Workload {
  readonly name: string;
  readonly folder: string;
  readonly html: string;
}

export function fromFolder(folder: string): Workload {
  return {
    name: basename(resolve(folder)),
    folder: resolve(folder),
    html: readFileSync(join(folder, 'index.html'), 'utf8'),
  };
}

/** A folder that goes when the process ends. */
export function scratchFolder(name: string): string {
  const parent = mkdtempSync(join(tmpdir(), 'mailinlay-bench-'));
  process.on('exit', () => rmSync(parent, { recursive: true, force: true }));
  mkdirSync(join(parent, name));
  return join(parent, name);
}

/** A PNG of seeded noise, which like a photo does not compress. */
export function noise(seed: string | number, bytes: number): Buffer {
  const side = Math.ceil(Math.sqrt(bytes / 4));
  const image = new PNG({ width: side, height: side });
  image.data = createHash('shake256', { outputLength: side * side * 4 })
    .update(String(seed))
    .digest();
  return PNG.sync.write(image, { filterType: 0, deflateLevel: 0 });
}

const FONT = 'font-family:Helvetica,Arial,sans-serif;font-size:15px;line-height:24px;color:#33404d';
const TABLE = 'role="presentation" width="100%" border="0" cellpadding="0" cellspacing="0"';
const WORDS =
  'This week’s route follows the river past the old mill, and climbs to the ridge before the fog lifts.';

function row(content: string): string {
  return `<tr>
  <td align="left" style="padding:8px 24px;word-break:break-word;${FONT}">
    <!--[if mso]><table ${TABLE}><tr><td style="width:552px"><![endif]-->
    <div class="column" style="margin:0 auto;max-width:552px;${FONT}">${content}</div>
    <!--[if mso]></td></tr></table><![endif]-->
  </td>
</tr>`;
}

function page(title: string, rows: readonly string[]): string {
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>${title}</title>
<style>body{margin:0} img{border:0;height:auto} @media (max-width:480px){.column{width:100%!important}}</style>
</head><body style="background-color:#f3f5f7"><table ${TABLE}>${rows.join('\n')}</table></body></html>`;
}

function write(name: string, html: string, imageBytes: readonly number[]): Workload {
  const folder = scratchFolder(name);
  writeFileSync(join(folder, 'index.html'), html);
  for (const [index, bytes] of imageBytes.entries())
    writeFileSync(join(folder, `${index}.png`), noise(index, bytes));
  return fromFolder(folder);
}

/** About 60 KB of HTML, and 10 images of 700 KB in all. */
export function newsletter(): Workload {
  const stories = Array.from({ length: 9 }, (_, index) => [
    row(`<img src="${index + 1}.png" alt="Stage ${index + 1}" width="552" style="display:block;width:100%">`),
    row(`<h2 style="margin:0;font-size:22px">Stage ${index + 1}</h2>`),
    ...Array(8).fill(row(`<p style="margin:0">${WORDS}</p>`)),
    row(
      `<a href="https://example.com/stage/${index + 1}?utm_source=mail" style="color:#0b6bcb">See the map</a>`,
    ),
  ]);
  const hero =
    '<tr><td height="240" style="background:#234 url(0.png) center / cover no-repeat"><h1>Trail notes</h1></td></tr>';
  return write('newsletter', page('Trail notes', [hero, ...stories.flat()]), Array(10).fill(70 * 1024));
}

export function receipt(): Workload {
  const items = ['Map', 'Compass', 'Flask'].map(
    (item, index) => `<tr><td>${item}</td><td align="right">€${index + 12}.00</td></tr>`,
  );
  const rows = [
    '<img src="0.png" alt="Trail shop" width="120">',
    '<h1>Your receipt</h1>',
    `<table ${TABLE}>${items.join('')}</table>`,
    WORDS,
  ];
  return write('receipt', page('Receipt', rows.map(row)), [4096]);
}
