import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compose, embed } from '@mailinlay/core';
import { median } from '../race.js';
import { newsletter, noise } from '../workloads.js';
import { MB, peakMb } from './memory.js';

const [what, scale] = [process.argv[2], Number(process.argv[3])];
const { html: page, folder } = newsletter();
let html = page.repeat(20 * scale);
if (what === 'references')
  html = Array.from({ length: 5000 * scale }, (_, n) => `<img src="${n % 10}.png">`).join('');
if (what === 'image') {
  html = '<img src="large.png">';
  writeFileSync(join(folder, 'large.png'), noise(0, 1024));
  for (let mb = 0; mb < 2 * scale; mb++)
    writeFileSync(join(folder, 'large.png'), Buffer.alloc(MB, mb), { flag: 'a' });
}

async function send(): Promise<number> {
  const start = performance.now();
  const email = await embed(html, { baseDir: folder, cache: false });
  for await (const _ of compose({ ...email, from: 'me@example.com' }).stream());
  return performance.now() - start;
}

const mb = await peakMb(send);
const times: number[] = [];
for (let run = 0; run < 15; run++) times.push(await send());
console.log(JSON.stringify({ mb, ms: median(times) }));
