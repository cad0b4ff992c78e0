import { MailinlayError, type Message } from '@mailinlay/core';
import { explain, type SmtpError } from './explain.js';

export async function deliver(message: Message, server: URL) {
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
    const problem = `Cannot send through ${server.host}: ${explain(cause as SmtpError, server)}`;
    throw new MailinlayError('SEND_FAILED', problem, { cause });
  } finally {
    transporter.close();
  }
}
