import assert from 'node:assert/strict';
import type { Email } from '@mailinlay/core';
import PostalMime from 'postal-mime';
import { greeting, type Way } from './ways.js';

const ROUNDS = 21;
const TURN_MS = 100;
const WARM_UP_MS = 1000;

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

/** A way that gives a wrong message has no time worth showing. */
export async function verify(name: string, message: Buffer, { attachments }: Email): Promise<void> {
  const mail = await PostalMime.parse(message);
  assert(mail.text?.trim(), `${name} gives no text part`);
  assert(mail.html?.includes(greeting(0)), `${name} does not give the reader's HTML`);
  for (const { filename, content } of attachments) {
    const part = mail.attachments.find((each) => content.equals(Buffer.from(each.content as ArrayBuffer)));
    assert(mail.html?.includes(`cid:${part?.contentId?.slice(1, -1)}`), `${name} does not show ${filename}`);
  }
}

let reader = 0;

/** Of all the threads of this process. Unlike the clock, it leaves out waiting for a server or for a busy core. */
function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** CPU milliseconds a message, over a turn long enough to include the way's own garbage collection. */
async function turn(way: Way, ms: number): Promise<number> {
  const start = cpuMs();
  let messages = 0;
  do {
    for await (const _ of (await way(++reader)) ?? []);
    messages++;
  } while (cpuMs() - start < ms);
  return (cpuMs() - start) / messages;
}

/** The ways take turns, in an order that rotates, so that whatever slows the machine slows them all. */
export async function race<Name extends string>(ways: Record<Name, Way>) {
  const entries = Object.entries<Way>(ways);
  const times = new Map(entries.map(([name]): [string, number[]] => [name, []]));
  for (const [, way] of entries) await turn(way, WARM_UP_MS);
  for (let round = 0; round < ROUNDS; round++) {
    const first = round % entries.length;
    for (const [name, way] of [...entries.slice(first), ...entries.slice(0, first)])
      times.get(name)?.push(await turn(way, TURN_MS));
  }
  const of = (name: Name) => times.get(name) ?? [];
  return {
    ms: (name: Name) => median(of(name)),
    /** How many times less CPU, as the median of each round's own ratio. */
    ratio: (name: Name, peer: Name) =>
      median(of(name).map((ms, round) => (of(peer)[round] ?? Number.NaN) / ms)),
  };
}
