import { type EmailInput, filesOf } from './files.js';
import type { Provider } from './limits.js';

const MAILERSEND: Provider = {
  name: 'MailerSend',
  megabytes: 25,
  bodyMegabytes: 2,
  countsDecoded: true,
  // Its API has no field for a type.
  goesByName: true,
  defaultName: 'attachment.txt',
  allowed:
    `ai aif aifc aiff asc avi bmp css csv doc docx eml eps epub flac gif ics indd jpe jpeg jpg key log m4a m4v
    mkv mobi mov mp3 mp4 mpeg mpg numbers odp ods odt ogg ott p7c p7m p7s pages pdf pgp png pps ppt pptx psd
    pub rtf sig svg tif tiff txt vcf wav wma wmv xls xlsx xml zip`.split(/\s+/),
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
