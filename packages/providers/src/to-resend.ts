import { type EmailInput, filesOf } from './files.js';

export interface ResendFields {
  html: string;
  text?: string;
  attachments: { content: string; filename: string; contentType: string; contentId?: string }[];
}

/** The fields to spread into `resend.emails.send()`. */
export function toResend(email: EmailInput): ResendFields {
  const attachments = filesOf(email, { name: 'Resend', megabytes: 40 }).map(
    ({ name, type, base64, cid }) => ({
      content: base64,
      filename: name,
      contentType: type,
      ...(cid && { contentId: cid }),
    }),
  );
  return { html: email.html, ...(email.text && { text: email.text }), attachments };
}
