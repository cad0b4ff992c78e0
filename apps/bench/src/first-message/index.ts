import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { embed } from '@mailinlay/core';
import { median } from '../race.js';
import { Table } from '../table.js';
import { scratchFolder, type Workload } from '../workloads.js';
import type { FirstWay, Prepared } from './child.js';

const ROUNDS = 21;
const CEILINGS = { 'embed + compose': 0.9, plugin: 1.5 } satisfies Partial<Record<FirstWay, number>>;
const WAYS: readonly FirstWay[] = ['by hand', 'embed + compose', 'plugin'];

/** Times a new process's first message, which a serverless function pays for on each cold start. */
export async function compareFirstMessage(workloads: readonly Workload[]): Promise<void> {
  const [times, shares] = [new Table(), new Table()];
  for (const workload of workloads) {
    const { file, imageBytes } = await prepare(workload);
    const rounds = Array.from(
      { length: ROUNDS },
      () => new Map(WAYS.map((way) => [way, time(way, workload, file, imageBytes)])),
    );
    const msOf = (round: Map<FirstWay, number>, way: FirstWay) => round.get(way) ?? Number.NaN;
    for (const way of WAYS) {
      times.set(way, workload.name, median(rounds.map((round) => msOf(round, way))));
      if (way !== 'by hand')
        shares.set(
          way,
          workload.name,
          median(rounds.map((round) => msOf(round, way) / msOf(round, 'by hand'))),
        );
    }
  }
  shares.addMean(workloads.map(({ name }) => name));
  for (const [way, ceiling] of Object.entries(CEILINGS)) shares.judge(way, 'at most', ceiling);
  times.print('Milliseconds from the first import to the last byte (median)');
  shares.print('As a share of the time by hand');
}

async function prepare({ folder, html: source }: Workload) {
  const { html, text = '', attachments } = await embed(source, { baseDir: folder, remote: false });
  const scratch = scratchFolder('by-hand');
  const files = attachments.map(({ cid, filename, content }, index) => {
    const path = join(scratch, `${index}-${filename}`);
    writeFileSync(path, content);
    return { cid, path };
  });
  const file = join(scratch, 'prepared.json');
  writeFileSync(file, JSON.stringify({ html, text, attachments: files } satisfies Prepared));
  return { file, imageBytes: attachments.reduce((sum, { content }) => sum + content.length, 0) };
}

function time(way: FirstWay, { folder }: Workload, prepared: string, imageBytes: number): number {
  const script = fileURLToPath(new URL('./child.js', import.meta.url));
  const { ms, bytes } = JSON.parse(
    execFileSync(process.execPath, [script, way, folder, prepared], { encoding: 'utf8' }),
  );
  assert(bytes > (imageBytes * 4) / 3, `${way} does not give the whole message`);
  return ms;
}
