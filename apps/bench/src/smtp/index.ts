import { fork } from 'node:child_process';
import { once } from 'node:events';
import { optimizeImages } from '@mailinlay/images';
import { race, verify } from '../race.js';
import { Table } from '../table.js';
import { type Way, waysFor } from '../ways.js';
import type { Workload } from '../workloads.js';

const WAYS = ['plugin, text given', 'embed once', 'finished bytes'] as const;
const LIGHT = 'optimized: ';

/** What a sender pays for a message over pooled SMTP: its own CPU, and the bytes. */
export async function compareSmtp(workloads: readonly Workload[], hasTargets: boolean): Promise<void> {
  const server = fork(new URL('./server.js', import.meta.url), { serialization: 'advanced', execArgv: [] });
  const [port] = await once(server, 'message');
  const transport = { host: '127.0.0.1', port, pool: true, maxMessages: Number.POSITIVE_INFINITY };
  const [costs, gains, overFloor] = [new Table(), new Table(), new Table()];

  for (const workload of workloads) {
    console.error(`Sending ${workload.name}…`);
    const plain = await waysFor(workload, transport);
    const light = await waysFor(workload, transport, optimizeImages());
    const entrants = [
      ...(['by hand', ...WAYS] as const).map((name) => [name, plain.ways[name], plain.email] as const),
      ...WAYS.map((name) => [LIGHT + name, light.ways[name], light.email] as const),
    ];
    const ways: Record<string, Way> = {};
    const bytes = new Map<string, number>();
    for (const [name, way, email] of entrants) {
      await way(0);
      server.send('last');
      const [arrived] = await once(server, 'message');
      await verify(name, arrived, email);
      ways[name] = way;
      bytes.set(name, arrived.length);
    }

    const { ms, ratio } = await race(ways);
    const [heavy = 0, small = 0] = [bytes.get('by hand'), bytes.get(`${LIGHT}plugin, text given`)];
    costs.set('KB, by hand', workload.name, heavy / 1024);
    costs.set('KB, optimized', workload.name, small / 1024);
    gains.set(`${LIGHT}bytes`, workload.name, heavy / small);
    for (const name of bytes.keys()) {
      costs.set(`ms, ${name}`, workload.name, ms(name));
      if (name !== 'by hand') gains.set(name, workload.name, ratio(name, 'by hand'));
    }
    for (const kind of ['', LIGHT])
      overFloor.set(`${kind}embed once`, workload.name, ratio(`${kind}finished bytes`, `${kind}embed once`));
    for (const each of [plain, light]) each.close();
  }
  server.disconnect();

  const columns = workloads.map(({ name }) => name);
  for (const table of [gains, overFloor]) table.addMean(columns);
  if (hasTargets) {
    gains.judge(`${LIGHT}bytes`, 'at least', 4.8);
    gains.judge(`${LIGHT}plugin, text given`, 'at least', 2.4);
    gains.judge(`${LIGHT}embed once`, 'at least', 4.8);
    overFloor.judge('embed once', 'at most', 1.25);
  }
  costs.print('A message over pooled SMTP: its size, and the CPU time of its sender');
  gains.print('Times less than by hand');
  overFloor.print('Times the CPU of sending finished bytes');
}
