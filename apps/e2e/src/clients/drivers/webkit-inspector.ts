import { createInterface } from 'node:readline';
import type { Sandbox } from './sandbox.js';

export type Command = <Result>(method: string, params: object) => Promise<Result>;

interface Packet {
  readonly method?: string;
  readonly params?: { targetInfo?: { targetId: string }; message?: string };
}

/** Joins its standard streams, a packet on each line, to the first page that the inspector's server lists. */
const RELAY = `
(async function attempt(host) {
  const list = await fetch('http://' + host).then((response) => response.text(), () => '');
  const path = /\\/socket\\/[\\w/]+/.exec(list)?.[0];
  if (!path) return setTimeout(attempt, 100, host);
  const socket = new WebSocket('ws://' + host + path);
  socket.onmessage = ({ data }) => console.log(data);
  socket.onclose = () => process.exit();
  require('node:readline').createInterface(process.stdin).on('line', (line) => socket.send(line));
})(process.argv[1]);`;

/** Speaks WebKit's remote inspector protocol to a page in the sandbox, one command at a time. */
export async function webkitInspector(sandbox: Sandbox, host: string): Promise<Command> {
  const { stdin, stdout } = sandbox.spawn([process.execPath, '--experimental-websocket', '-e', RELAY, host]);
  const lines = createInterface(stdout)[Symbol.asyncIterator]();
  async function next<T>(pick: (packet: Packet) => T | undefined): Promise<T> {
    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      const found = pick(JSON.parse(line.value));
      if (found) return found;
    }
    throw new Error('The connection to the WebKit inspector closed.');
  }

  const targetId = await next(({ params }) => params?.targetInfo?.targetId);
  let id = 0;
  return async <Result>(method: string, params: object) => {
    const message = JSON.stringify({ id: ++id, method, params });
    stdin.write(
      `${JSON.stringify({ id, method: 'Target.sendMessageToTarget', params: { targetId, message } })}\n`,
    );
    const { error, result } = await next((packet) => {
      const reply: { id?: number; error?: { message: string }; result: Result } = JSON.parse(
        packet.params?.message ?? '{}',
      );
      return reply.id === id ? reply : undefined;
    });
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  };
}
