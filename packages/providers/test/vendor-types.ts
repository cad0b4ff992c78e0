// Compiled by `npm run typecheck` and `npm test`, and never run: the results must fit each vendor's own types.

import type { EmailMessage } from '@azure/communication-email';
import type { Email } from '@mailinlay/core';
import type { FileAttachment, Message } from '@microsoft/microsoft-graph-types';
import type sgMail from '@sendgrid/mail';
import type { EmailParams } from 'mailersend';
import type { Mail } from 'mailtrap';
import type { SendEmailV3_1 } from 'node-mailjet';
import type { Message as PostmarkMessage } from 'postmark';
import type { CreateEmailOptions } from 'resend';
import {
  toAzure,
  toGraph,
  toMailerSend,
  toMailjet,
  toMailtrap,
  toPostmark,
  toResend,
  toSendGrid,
} from '../src/index.js';

declare const email: Email;
const fields = { from: 'a@example.com', to: 'b@example.com', subject: 'Hi' };

export const resend: CreateEmailOptions = { ...fields, ...toResend(email) };
export const sendGrid: Parameters<typeof sgMail.send>[0] = { ...fields, ...toSendGrid(email) };
export const postmark: PostmarkMessage = { From: fields.from, Subject: 'Hi', ...toPostmark(email) };
export const graph: Message = { subject: 'Hi', ...toGraph(email) };
export const graphFiles: FileAttachment[] = toGraph(email).attachments;

const envelope = { senderAddress: fields.from, recipients: { to: [{ address: fields.to }] } };
export const azure: EmailMessage = { ...envelope, ...toAzure({ ...email, subject: 'Hi' }) };
export const azureContent: EmailMessage['content'] = { subject: 'Hi', ...toAzure(email).content };
export const mailjet: SendEmailV3_1.Message = {
  From: { Email: fields.from },
  To: [{ Email: fields.to }],
  ...toMailjet(email),
};
export const mailerSend: Pick<EmailParams, 'html' | 'text' | 'attachments'> = toMailerSend(email);
export const mailtrap: Mail = {
  from: { email: fields.from },
  to: [{ email: fields.to }],
  subject: 'Hi',
  ...toMailtrap(email),
};
