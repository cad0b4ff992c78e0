import { type EmailInput, filesOf } from './files.js';

export interface GraphFields {
  body: { contentType: 'html'; content: string };
  attachments: {
    '@odata.type': '#microsoft.graph.fileAttachment';
    name: string;
    contentType: string;
    contentBytes: string;
    isInline: boolean;
    contentId?: string;
  }[];
}

/** The fields to spread into the `message` of Microsoft Graph's `sendMail`. It has one body, so no text part. */
export function toGraph(email: EmailInput): GraphFields {
  const files = filesOf(email, { name: 'Microsoft Graph', megabytes: 4, takesText: false });
  return {
    body: { contentType: 'html', content: email.html },
    attachments: files.map(({ name, type, base64, cid }) => ({
      '@odata.type': '#microsoft.graph.fileAttachment',
      name,
      contentType: type,
      contentBytes: base64,
      isInline: cid !== undefined,
      ...(cid && { contentId: cid }),
    })),
  };
}
