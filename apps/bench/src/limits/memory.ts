import { setImmediate } from 'node:timers/promises';

export const MB = 1024 ** 2;

/** What is still in use after garbage collection, on the heap and in buffers. */
export async function liveMb(): Promise<number> {
  // Buffers are freed a moment after the collection that finds them dead.
  for (let pass = 0; pass < 3; pass++) await setImmediate(globalThis.gc?.());
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / MB;
}

/** How far the process's peak resident memory rises above its present size while `work` runs. */
export async function peakMb(work: () => Promise<unknown>): Promise<number> {
  await liveMb();
  const before = process.memoryUsage.rss();
  await work();
  return (process.resourceUsage().maxRSS * 1024 - before) / MB;
}
