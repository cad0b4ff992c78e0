import { generateKeyPairSync } from 'node:crypto';
import { race, verify } from './race.js';
import { smtpSender } from './smtp-sender.js';
import { Table } from './table.js';
import { type Sender, streamSender, type Way, type WayName, waysFor } from './ways.js';
import type { Workload } from './workloads.js';

const FLOORS: readonly (readonly [ours: WayName, peer: WayName, floor: number])[] = [
  ['embed once, compose each', 'by hand', 25],
  ['embed + compose, text given', 'by hand', 6],
  ['plugin, text given', 'by hand', 3.2],
  ['embed + compose, text generated', 'the recipe', 9],
  ['the same, no cache', 'the recipe', 3],
];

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
  const [times, ratios] = [new Table(), new Table()];
  const pairs = [
    ['DKIM', streamSender({ dkim }), 'plugin, text given', 'by hand'],
    ['SMTP', smtp.sender, 'plugin, text given', 'by hand'],
    ['SMTP', smtp.sender, 'template, embedded once', 'template, by hand'],
  ] as const;

  for (const workload of [...judged, ...others]) {
    console.error(`Measuring ${workload.name}…`);
    const { names, ms, ratio } = await run(workload, streamSender());
    for (const name of names) times.set(name, workload.name, ms(name));
    for (const [ours, peer] of FLOORS) ratios.set(`${ours} / ${peer}`, workload.name, ratio(ours, peer));
    for (const [label, sender, ours, peer] of pairs) {
      const pair = await run(workload, sender, [peer, ours]);
      for (const name of pair.names) times.set(`${label}: ${name}`, workload.name, pair.ms(name));
      ratios.set(`${label}: ${ours} / ${peer}`, workload.name, pair.ratio(ours, peer));
    }
  }
  smtp.close();

  const columns = judged.map(({ name }) => name);
  ratios.addMean(columns);
  for (const [ours, peer, floor] of FLOORS) ratios.judge(`${ours} / ${peer}`, 'at least', floor);
  times.print('Milliseconds a message (median)');
  ratios.print(`Times faster (median of the rounds); the geometric mean is over ${columns.join(', ')}`);
}
