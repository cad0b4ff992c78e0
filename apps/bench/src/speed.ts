import { generateKeyPairSync } from 'node:crypto';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { race, verify } from './race.js';
import { Table } from './table.js';
import { type WayName, waysFor } from './ways.js';
import type { Workload } from './workloads.js';

type Pair = readonly [ours: WayName, peer: WayName];

const PLUGIN: Pair = ['plugin, text given', 'by hand'];
const PAIRS: readonly Pair[] = [
  ['embed once, compose each', 'by hand'],
  ['embed + compose, text given', 'by hand'],
  PLUGIN,
  ['embed + compose, text generated', 'the recipe'],
  ['the same, no cache', 'the recipe'],
  ['embed once, compose each', 'mimetext'],
];

/** The CPU that making a message takes, with nothing sent. */
export async function compareSpeed(workloads: readonly Workload[]): Promise<void> {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const dkim = {
    domainName: 'example.com',
    keySelector: 'bench',
    privateKey: privateKey.export({ type: 'pkcs1', format: 'pem' }),
  };
  const races = [
    ['', { streamTransport: true }, PAIRS],
    ['DKIM: ', { streamTransport: true, dkim }, [PLUGIN]],
  ] as const;
  const [times, ratios] = [new Table(), new Table()];

  for (const workload of workloads) {
    console.error(`Making ${workload.name}…`);
    for (const [label, transport, pairs] of races) {
      const { email, ways } = await waysFor(workload, transport);
      const names = [...new Set(pairs.flat())];
      for (const name of names)
        await verify(name, await buffer((await ways[name](0)) ?? Readable.from([])), email);
      const { ms, ratio } = await race(Object.fromEntries(names.map((name) => [name, ways[name]])));
      for (const name of names) times.set(label + name, workload.name, ms(name));
      for (const [ours, peer] of pairs)
        ratios.set(`${label}${ours} / ${peer}`, workload.name, ratio(ours, peer));
    }
  }

  ratios.addMean(workloads.map(({ name }) => name));
  times.print('Making a message: milliseconds of CPU');
  ratios.print('Times less CPU');
}
