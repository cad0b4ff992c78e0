import { formatBytes } from '@mailinlay/core/internal';
import { SMTPServer, type SMTPServerDataStream } from 'smtp-server';
import { LIMITS } from '../limits.js';
import { LOOPBACK, listen } from '../listen.js';

/** An SMTP server that relays nothing. `deliver` gives an id, which ends the server's reply to the sender. */
export async function startSmtpServer(deliver: (raw: Buffer) => Promise<string>) {
  const server = new SMTPServer({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    size: LIMITS.messageBytes,
    closeTimeout: 100,
    onData(stream, _session, done) {
      readWithinLimit(stream)
        .then(deliver)
        .then((id) => done(null, `Delivered as ${id}`), done);
    },
  });
  // A client that hangs up must not stop the demo.
  server.on('error', () => {});
  const port = await listen(server.server, 0);
  return {
    url: `smtp://${LOOPBACK}:${port}`,
    close: () => new Promise<void>((resolve) => server.close(resolve)),
  };
}

/** smtp-server only notes that a message is over its `size`, and goes on passing it along. */
async function readWithinLimit(stream: SMTPServerDataStream): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of stream) if (!stream.sizeExceeded) chunks.push(chunk);
  if (!stream.sizeExceeded) return Buffer.concat(chunks);
  const refusal = new Error(`The message is over ${formatBytes(LIMITS.messageBytes)}.`);
  throw Object.assign(refusal, { responseCode: 552 });
}
