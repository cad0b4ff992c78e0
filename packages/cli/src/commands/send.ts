import { MailinlayError } from '@mailinlay/core';
import type { MessageFlags } from '../flags.js';
import { type Outgoing, prepareAloud } from '../message/prepare.js';
import { summarise } from '../message/summary.js';
import { writeOutput } from '../output.js';
import { deliver } from '../smtp/deliver.js';
import { serverUrl } from '../smtp/server-url.js';

/** A saved message must never choose who gets it. */
const RECIPIENT_HEADER = /^(?:to|cc|bcc|resent-.*)$/i;
/** With these, a server may take the message for a loop, and a mailbox for one that it has already. */
const OF_AN_EARLIER_DELIVERY =
  /^(?:message-id|date|received(?:-spf)?|return-path|delivered-to|x-original-to|authentication-results|x-unsent)$/i;

export interface SendFlags extends MessageFlags {
  readonly smtp?: string;
}

export async function send(input: string, flags: SendFlags): Promise<void> {
  const server = serverUrl(flags.smtp ?? process.env.SMTP_URL);
  const keepsHeader = (name: string) => !RECIPIENT_HEADER.test(name) && !OF_AN_EARLIER_DELIVERY.test(name);
  await transmit(await prepareAloud(input, flags, { keepsHeader }), flags, server);
}

export async function transmit(prepared: Outgoing, flags: MessageFlags, server: URL): Promise<void> {
  const { output } = flags;
  const { message } = prepared;
  if (!message.envelope.from) throw usage('Name the sender with --from.');
  if (message.envelope.to.length === 0) {
    const why = prepared.content.headers ? " The message's own recipients are never used." : '';
    throw usage(`Name a recipient with --to, --cc or --bcc.${why}`);
  }

  if (output) await writeOutput(message.stream(), output, prepared.inputs);
  const { accepted, rejected } = await deliver(message, server);
  await summarise(prepared, flags, {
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
