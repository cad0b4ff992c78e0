// Compiled by `npm run typecheck` and `npm test`, and never run: the results must fit each vendor's own types.

import type { Email } from '@mailinlay/core';
import type { FileAttachment, Message } from '@microsoft/microsoft-graph-types';
import type sgMail from '@sendgrid/mail';
import type { Message as PostmarkMessage } from 'postmark';
import type { CreateEmailOptions } from 'resend';
import { toGraph, toPostmark, toResend, toSendGrid } from '../src/index.js';

declare const email: Email;
const fields = { from: 'a@example.com', to: 'b@example.com', subject: 'Hi' };

export const resend: CreateEmailOptions = { ...fields, ...toResend(email) };
export const sendGrid: Parameters<typeof sgMail.send>[0] = { ...fields, ...toSendGrid(email) };
export const postmark: PostmarkMessage = { From: fields.from, Subject: 'Hi', ...toPostmark(email) };
export const graph: Message = { subject: 'Hi', ...toGraph(email) };
export const graphFiles: FileAttachment[] = toGraph(email).attachments;
