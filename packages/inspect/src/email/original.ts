import type { Warning } from '@mailinlay/core';
import { fieldsNamed, fieldText } from '../read/fields.js';
import type { Mail } from '../read/part.js';
import { addressesIn, canCompose } from './addresses.js';

/** The header of the message that was read. Each value is fit for `compose` and for Nodemailer. */
export interface Original {
  subject: string;
  /** As `"Name" <address>`, or the bare address. */
  from: string | undefined;
  to: string[];
  cc: string[];
  replyTo: string | undefined;
  date: Date | undefined;
  /** In angle brackets. */
  messageId: string | undefined;
  /** The ids of the messages before it in its thread, oldest first. */
  references: string[];
}

const BRACKETED_ID = /<[!#-;=?-~]{1,250}>/g;
const BARE_ID = /^[!#-;=?-~]+$/;

export function originalOf(mail: Mail, warnings: Warning[]): Original {
  const addresses = (name: string) =>
    fieldsNamed(mail, name).flatMap((field) => addressesIn(field, warnings));
  const date = new Date(fieldText(mail, 'Date'));
  const [references, parents] = [idsOf(mail, 'References'), idsOf(mail, 'In-Reply-To')];
  return {
    subject: fieldText(mail, 'Subject').replace(/\p{Cc}+/gu, ' '),
    from: addresses('From').join(', ') || undefined,
    to: addresses('To'),
    cc: addresses('Cc'),
    replyTo: addresses('Reply-To').join(', ') || undefined,
    date: canCompose({ date }) ? date : undefined,
    messageId: idsOf(mail, 'Message-ID')[0],
    // RFC 5322 §3.6.4: with no References, a single In-Reply-To stands in.
    references: references.length === 0 && parents.length === 1 ? parents : references,
  };
}

function idsOf(mail: Mail, field: string): string[] {
  const value = fieldText(mail, field);
  // Some programs leave the brackets out, and some fold a long id in the middle.
  const ids = BARE_ID.test(value) ? `<${value}>` : value.replace(/\s+/g, '');
  return [...new Set(ids.match(BRACKETED_ID))];
}
