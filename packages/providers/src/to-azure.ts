import { essenceOf } from '@mailinlay/core/internal';
import { type EmailInput, filesOf } from './files.js';

export interface AzureFields {
  content: { html: string; plainText?: string };
  attachments: { name: string; contentType: string; contentInBase64: string; contentId?: string }[];
}

/**
 * The fields to spread into `beginSend()` of Azure Communication Services. Azure keeps the subject
 * beside the bodies, so add it to the email: `toAzure({ ...email, subject })`.
 */
export function toAzure(
  email: EmailInput & { readonly subject: string },
): AzureFields & { content: { subject: string } };
export function toAzure(email: EmailInput): AzureFields;
export function toAzure(email: EmailInput & { readonly subject?: string }): AzureFields {
  const attachments = filesOf(email, { name: 'Azure', megabytes: 10 }).map(({ name, type, base64, cid }) => ({
    name,
    // Azure looks the type up in a list of those that it allows.
    contentType: essenceOf(type),
    contentInBase64: base64,
    ...(cid && { contentId: cid }),
  }));
  const { subject, html, text } = email;
  return {
    content: { ...(subject !== undefined && { subject }), html, ...(text && { plainText: text }) },
    attachments,
  };
}
