import { warnerOf } from '@mailinlay/core/internal';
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
  const files = filesOf(email, { name: 'Mailjet', megabytes: 15 }).map((file) => withoutCharset(file, email));
  return {
    HTMLPart: email.html,
    ...(email.text && { TextPart: email.text }),
    InlinedAttachments: files.flatMap((file) => (file.cid ? { ...attach(file), ContentID: file.cid } : [])),
    Attachments: files.filter(({ cid }) => !cid).map(attach),
  };
}

/** Mailjet appends `charset=utf-8` to every text type, even to one that has a charset. */
function withoutCharset(file: File, email: EmailInput): File {
  const [parameter, charset = ''] = /; *charset="?([^";]*)"?/i.exec(file.type) ?? [];
  if (!parameter || !/^text\//i.test(file.type)) return file;
  if (!/^(?:utf-?8|us-ascii)$/i.test(charset)) {
    const message = `The attachment ${JSON.stringify(file.name)} is in ${charset}, but Mailjet labels all text as UTF-8. Convert it, or give it the type application/octet-stream.`;
    warnerOf(email)({ code: 'NOT_KEPT', message, url: file.name });
  }
  return { ...file, type: file.type.replace(parameter, '') };
}

function attach({ name, type, base64 }: File): MailjetAttachment {
  return { Filename: name, ContentType: type, Base64Content: base64 };
}
