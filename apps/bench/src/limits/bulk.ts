import assert from 'node:assert/strict';
import { compose, createCache, embed } from '@mailinlay/core';
import { noise, receipt } from '../workloads.js';
import { liveMb, MB } from './memory.js';

const { html, folder } = receipt();
const code = noise('code', 8192);
const hasOwnImage = process.argv[2] === 'own';
const cache = createCache();
const load = (url: URL) => Buffer.concat([code, Buffer.from(url.href)]);

let [earlyMb, cacheMb] = [0, 0];
for (let reader = 1; reader <= 100_000; reader++) {
  const personal = `${html}<p>Reader ${reader}</p><img src="ticket:${hasOwnImage ? reader : 0}">`;
  const email = await embed(personal, { baseDir: folder, cache, load });
  assert.equal(email.attachments.length, 2);
  for await (const _ of compose({ ...email, from: 'me@example.com' }).stream());
  cacheMb = Math.max(cacheMb, cache.bytes / MB);
  if (reader === 20_000) earlyMb = await liveMb();
}
const lateMb = await liveMb();
console.log(JSON.stringify({ earlyMb, lateMb, cacheMb: Math.max(cacheMb, cache.bytes / MB) }));
