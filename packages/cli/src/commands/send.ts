import { MailinlayError, type Message } from '@mailinlay/core';
import { messageOf } from '@mailinlay/core/internal';
import type { MessageFlags } from '../flags.js';
import { writeOutput } from '../output.js';
import { prepare, summarise } from '../prepare.js';
import { inputFiles } from '../read-email.js';

export async function send(input: string, flags: MessageFlags & { readonly smtp?: string }): Promise<void> {
  const { output } = flags;
  const server = URL.parse(flags.smtp ?? process.env.SMTP_URL ?? '');
  if (!server?.host || !/^smtps?:$/.test(server.protocol)) {
    throw usage('Name the server with --smtp or SMTP_URL, such as smtps://user:password@host:465.');
  }
  const prepared = await prepare(input, flags);
  const { message } = prepared;
  if (!message.envelope.from) throw usage('Name the sender with --from.');
  if (message.envelope.to.length === 0) throw usage('Name a recipient with --to, --cc or --bcc.');

  if (output) await writeOutput(message.stream(), output, inputFiles(input, flags));
  const { accepted, rejected } = await deliver(message, server);
  summarise(prepared, flags, {
    text: `Sent to ${accepted.join(', ')}`,
    usedStdout: output === '-',
    fields: { accepted, rejected, output },
  });
  if (rejected.length > 0) {
    throw new MailinlayError(
      'SEND_FAILED',
      `The server refused ${rejected.join(', ')}. Check those addresses; the others got the message.`,
    );
  }
}

function usage(message: string): MailinlayError {
  return new MailinlayError('INVALID_OPTION', message);
}

async function deliver(message: Message, server: URL) {
  // Under an alias, so that in a bundled install it cannot shadow the user's own Nodemailer and its types.
  const { createTransport } = await import('nodemailer10');
  const transporter = createTransport(server.href);
  try {
    const { accepted, rejected } = await transporter.sendMail({
      envelope: message.envelope,
      raw: message.stream(),
    });
    return { accepted: accepted.map(String), rejected: rejected.map(String) };
  } catch (cause) {
    const problem = `Cannot send through ${server.host}: ${messageOf(cause)}. Check the SMTP server's address, the login and the recipients.`;
    throw new MailinlayError('SEND_FAILED', problem, { cause });
  } finally {
    transporter.close();
  }
}
