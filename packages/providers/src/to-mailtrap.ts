import { type EmailInput, filesOf } from './files.js';

export interface MailtrapFields {
  html: string;
  text?: string;
  attachments: {
    content: string;
    filename: string;
    type: string;
    disposition: 'inline' | 'attachment';
    content_id?: string;
  }[];
}

/** The fields to spread into Mailtrap's `client.send()`. */
export function toMailtrap(email: EmailInput): MailtrapFields {
  const files = filesOf(email, { name: 'Mailtrap', megabytes: 10 });
  const attachments = files.map(({ name, type, base64, cid }) => ({
    content: base64,
    filename: name,
    type,
    disposition: cid ? ('inline' as const) : ('attachment' as const),
    ...(cid && { content_id: cid }),
  }));
  return { html: email.html, ...(email.text && { text: email.text }), attachments };
}
