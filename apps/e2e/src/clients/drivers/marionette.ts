import type { Readable, Writable } from 'node:stream';

export type Command = <Result>(name: string, parameters?: object) => Promise<Result>;

/** Speaks Marionette, Gecko's remote protocol, one command at a time. */
export async function marionette(connection: { stdin: Writable; stdout: Readable }): Promise<Command> {
  const incoming = packets(connection.stdout);
  let id = 0;
  // The server greets first.
  await incoming.next();
  return async <Result>(name: string, parameters = {}) => {
    const request = JSON.stringify([0, ++id, name, parameters]);
    connection.stdin.write(`${Buffer.byteLength(request)}:${request}`);
    const { value } = await incoming.next();
    const [, , error, result] = value as [1, number, { message: string } | null, Result];
    if (error) throw new Error(`${name}: ${error.message}`);
    return result;
  };
}

/** A packet is its length in bytes, a colon, and JSON. */
async function* packets(stream: Readable): AsyncGenerator<unknown> {
  let pending = Buffer.alloc(0);
  for await (const chunk of stream) {
    pending = Buffer.concat([pending, chunk]);
    for (let colon = pending.indexOf(':'); colon > 0; colon = pending.indexOf(':')) {
      const end = colon + 1 + Number(pending.toString('ascii', 0, colon));
      if (pending.length < end) break;
      yield JSON.parse(pending.toString('utf8', colon + 1, end));
      pending = pending.subarray(end);
    }
  }
  throw new Error('The Marionette connection closed.');
}
