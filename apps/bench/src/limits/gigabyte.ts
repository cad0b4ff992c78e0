import assert from 'node:assert/strict';
import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { compose } from '@mailinlay/core';
import { scratchFolder } from '../workloads.js';
import { MB, peakMb } from './memory.js';

const path = join(scratchFolder('gigabyte'), 'large.bin');
writeFileSync(path, '');
truncateSync(path, 1024 * MB);

const extraMb = await peakMb(async () => {
  const message = compose({ from: 'me@example.com', html: '<p>Attached.</p>', attachments: [{ path }] });
  let bytes = 0;
  for await (const chunk of message.stream()) {
    bytes += chunk.length;
    // About 100 MB a second, which is slower than the encoder.
    if (bytes % MB < chunk.length) await sleep(10);
  }
  assert.equal(bytes, message.size);
});
console.log(JSON.stringify({ extraMb }));
