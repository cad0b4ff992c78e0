import { type EmailInput, type File, filesOf } from './files.js';

interface MailjetAttachment {
  Filename: string;
  ContentType: string;
  Base64Content: string;
}

export interface MailjetFields {
  HTMLPart: string;
  TextPart?: string;
  InlinedAttachments: (MailjetAttachment & { ContentID: string })[];
  Attachments: MailjetAttachment[];
}

/** The fields to spread into one of the `Messages` of Mailjet's Send API v3.1. */
export function toMailjet(email: EmailInput): MailjetFields {
  const files = filesOf(email, { name: 'Mailjet', megabytes: 15 });
  return {
    HTMLPart: email.html,
    ...(email.text && { TextPart: email.text }),
    InlinedAttachments: files.flatMap((file) => (file.cid ? { ...attach(file), ContentID: file.cid } : [])),
    Attachments: files.filter(({ cid }) => !cid).map(attach),
  };
}

function attach({ name, type, base64 }: File): MailjetAttachment {
  return { Filename: name, ContentType: type, Base64Content: base64 };
}
