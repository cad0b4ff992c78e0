import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import { createTransport } from 'nodemailer';
import { SMTPServer } from 'smtp-server';
import type { Sender } from './ways.js';

/** Sends over a pooled connection to a server in this process, and gives the bytes that arrived. */
export async function smtpSender(): Promise<{ sender: Sender; close(): void }> {
  let arrived: Buffer[] = [];
  const server = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    onData(stream, _, done) {
      arrived = [];
      stream.on('data', (chunk) => arrived.push(chunk)).on('end', done);
    },
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.server.address() as AddressInfo;
  const open: { close(): void }[] = [];
  return {
    sender(plugin) {
      const transporter = createTransport({
        host: '127.0.0.1',
        port,
        pool: true,
        maxMessages: Number.POSITIVE_INFINITY,
      });
      open.push(transporter);
      if (plugin) transporter.use('compile', plugin);
      return (mail) => transporter.sendMail(mail).then(() => Readable.from(arrived));
    },
    close() {
      for (const each of [...open, server]) each.close();
    },
  };
}
