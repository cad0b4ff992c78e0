import { type EmailInput, filesOf } from './files.js';
import type { Provider } from './limits.js';

const POSTMARK: Provider = {
  name: 'Postmark',
  megabytes: 10,
  bodyMegabytes: 5,
  defaultName: 'attachment.dat',
  forbidden:
    `bat bin chm com cpl crt exe hlp hta inf ins isp jse lnk mdb msc msi msp mst pcd pif reg scr sct shs
    vba vbe vbs wsf wsh wsl`.split(/\s+/),
};

export interface PostmarkFields {
  HtmlBody: string;
  TextBody?: string;
  Attachments: { Name: string; Content: string; ContentType: string; ContentID: string | null }[];
}

/** The fields to spread into Postmark's `client.sendEmail()`. */
export function toPostmark(email: EmailInput): PostmarkFields {
  const Attachments = filesOf(email, POSTMARK).map(({ name, type, base64, cid }) => ({
    Name: name,
    Content: base64,
    ContentType: type,
    // Postmark alone wants the scheme here.
    ContentID: cid ? `cid:${cid}` : null,
  }));
  return { HtmlBody: email.html, ...(email.text && { TextBody: email.text }), Attachments };
}
