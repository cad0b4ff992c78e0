import { type EmailInput, filesOf } from './files.js';
import type { Provider } from './limits.js';

const MAILERSEND: Provider = {
  name: 'MailerSend',
  megabytes: 25,
  bodyMegabytes: 2,
  countsDecoded: true,
  // Its API has no field for a type.
  goesByName: true,
};

export interface MailerSendFields {
  html: string;
  text?: string;
  attachments: { content: string; filename: string; disposition: 'inline' | 'attachment'; id?: string }[];
}

/** The fields to spread into MailerSend's `new EmailParams()`. */
export function toMailerSend(email: EmailInput): MailerSendFields {
  const attachments = filesOf(email, MAILERSEND).map(({ name, base64, cid }) => ({
    content: base64,
    filename: name,
    disposition: cid ? ('inline' as const) : ('attachment' as const),
    ...(cid && { id: cid }),
  }));
  return { html: email.html, ...(email.text && { text: email.text }), attachments };
}
