import { generateKeyPairSync } from 'node:crypto';
import { race, verify } from './race.js';
import { smtpSender } from './smtp-sender.js';
import { type Sender, streamSender, type Way, type WayName, waysFor } from './ways.js';
import type { Workload } from './workloads.js';

const FLOORS: readonly (readonly [ours: WayName, peer: WayName, floor: number])[] = [
  ['embed once, compose each', 'by hand', 15],
  ['embed + compose, text given', 'by hand', 4],
  ['plugin, text given', 'by hand', 2],
  ['embed + compose, text generated', 'the recipe', 3],
  ['the same, no cache', 'the recipe', 1.5],
];
const rounded = (value: number) => Number(value.toPrecision(3));

async function run(workload: Workload, sender: Sender, only?: readonly WayName[]) {
  const { email, ways } = await waysFor(workload, sender);
  const names = only ?? (Object.keys(ways) as WayName[]);
  for (const name of names) await verify(name, ways[name], email);
  return {
    names,
    ...(await race(Object.fromEntries(names.map((name) => [name, ways[name]])) as Record<WayName, Way>)),
  };
}

/** Prints the times and ratios. Those of `judged` are averaged and set against the floors. */
export async function compareSpeed(judged: readonly Workload[], others: readonly Workload[]): Promise<void> {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const dkim = {
    domainName: 'example.com',
    keySelector: 'bench',
    privateKey: privateKey.export({ type: 'pkcs1', format: 'pem' }),
  };
  const smtp = await smtpSender();
  const times: Record<string, Record<string, number>> = {};
  const ratios: Record<string, Record<string, number | string>> = {};
  const put = <T>(table: Record<string, Record<string, T>>, row: string, column: string, value: T) => {
    table[row] = { ...table[row], [column]: value };
  };

  for (const workload of [...judged, ...others]) {
    console.error(`Measuring ${workload.name}…`);
    const { names, ms, ratio } = await run(workload, streamSender());
    for (const name of names) put(times, name, workload.name, rounded(ms(name)));
    for (const [ours, peer] of FLOORS)
      put(ratios, `${ours} / ${peer}`, workload.name, rounded(ratio(ours, peer)));
    for (const [label, sender] of [
      ['DKIM', streamSender({ dkim })],
      ['SMTP', smtp.sender],
    ] as const) {
      const pair = await run(workload, sender, ['by hand', 'plugin, text given']);
      for (const name of pair.names) put(times, `${label}: ${name}`, workload.name, rounded(pair.ms(name)));
      put(
        ratios,
        `${label}: plugin / by hand`,
        workload.name,
        rounded(pair.ratio('plugin, text given', 'by hand')),
      );
    }
  }
  smtp.close();

  for (const [row, values] of Object.entries(ratios)) {
    const mean =
      judged.reduce((product, { name }) => product * Number(values[name]), 1) ** (1 / judged.length);
    const floor = FLOORS.find(([ours]) => row.startsWith(ours))?.[2];
    put(ratios, row, 'geomean', rounded(mean));
    if (floor) put(ratios, row, 'floor', `${floor} ${mean >= floor ? 'met' : 'MISSED'}`);
  }
  console.log('\nMilliseconds a message (median)');
  console.table(times);
  console.log(
    `Times faster (median of the rounds); the geometric mean is over ${judged.map(({ name }) => name).join(', ')}`,
  );
  console.table(ratios);
}
