import { type EmailInput, filesOf } from './files.js';

export interface PostmarkFields {
  HtmlBody: string;
  TextBody?: string;
  Attachments: { Name: string; Content: string; ContentType: string; ContentID: string | null }[];
}

/** The fields to spread into Postmark's `client.sendEmail()`. */
export function toPostmark(email: EmailInput): PostmarkFields {
  const Attachments = filesOf(email, { name: 'Postmark', megabytes: 10 }).map(
    ({ name, type, base64, cid }) => ({
      Name: name,
      Content: base64,
      ContentType: type,
      // Postmark alone wants the scheme here.
      ContentID: cid ? `cid:${cid}` : null,
    }),
  );
  return { HtmlBody: email.html, ...(email.text && { TextBody: email.text }), Attachments };
}
