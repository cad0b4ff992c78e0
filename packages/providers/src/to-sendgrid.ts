import { essenceOf } from '@mailinlay/core/internal';
import { type EmailInput, filesOf } from './files.js';

export interface SendGridFields {
  html: string;
  text?: string;
  attachments: {
    content: string;
    filename: string;
    type: string;
    disposition: 'inline' | 'attachment';
    /** The SDK's types say `contentId`, but it passes attachments on as they are, and the API reads this. */
    content_id?: string;
  }[];
}

/** The fields to spread into `sgMail.send()`. */
export function toSendGrid(email: EmailInput): SendGridFields {
  const attachments = filesOf(email, { name: 'SendGrid', megabytes: 30 }).map(
    ({ name, type, base64, cid }) => ({
      content: base64,
      // The API's documentation forbids semicolons and commas in both.
      filename: name.replace(/[;,]/g, '_'),
      type: essenceOf(type),
      disposition: cid ? ('inline' as const) : ('attachment' as const),
      ...(cid && { content_id: cid }),
    }),
  );
  return { html: email.html, ...(email.text && { text: email.text }), attachments };
}
