import { LOOPBACK, listen } from '@mailinlay/cli/internal';
import { formatBytes } from '@mailinlay/core/internal';
import { SMTPServer, type SMTPServerDataStream } from 'smtp-server';
import { LIMITS } from '../limits.js';

/** An SMTP server that relays nothing. `deliver` gives an id, which ends the server's reply to the sender. */
export async function startSmtpServer(
  wantedPort: number,
  deliver: (raw: Buffer, sender: string) => Promise<string>,
) {
  const server = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    // Some programs will not send without logging in, so any login is right.
    authOptional: true,
    authMethods: ['PLAIN', 'LOGIN', 'CRAM-MD5', 'XOAUTH2'],
    onAuth: (_login, _session, done) => done(null, { user: 'anyone' }),
    disableReverseLookup: true,
    size: LIMITS.messageBytes,
    closeTimeout: 100,
    onData(stream, { envelope: { mailFrom } }, done) {
      readWithinLimit(stream)
        .then((raw) => deliver(raw, mailFrom ? mailFrom.address : ''))
        .then((id) => done(null, `Delivered as ${id}`), done);
    },
  });
  // A client that hangs up must not stop the demo.
  server.on('error', () => {});
  const port = await listen(server.server, wantedPort);
  return {
    port,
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
