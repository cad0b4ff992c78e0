import type { AddressInfo } from 'node:net';
import { SMTPServer } from 'smtp-server';

// A process of its own, so that its work is not counted. It sends its port, and then the last message when asked.

let last: Buffer[] = [];
const server = new SMTPServer({
  authOptional: true,
  disabledCommands: ['STARTTLS'],
  disableReverseLookup: true,
  onData(stream, _, done) {
    last = [];
    stream.on('data', (chunk) => last.push(chunk)).on('end', done);
  },
});
server.listen(0, '127.0.0.1', () => process.send?.((server.server.address() as AddressInfo).port));
process.on('message', () => process.send?.(Buffer.concat(last))).on('disconnect', () => process.exit());
