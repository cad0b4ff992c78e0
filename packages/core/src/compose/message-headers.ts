import { randomUUID } from 'node:crypto';
import { type Addresses, addressList } from '../mime/address.js';
import { invalidHeader, unstructured } from '../mime/header-syntax.js';
import type { Header } from '../mime/node.js';
import {
  type CustomHeader,
  type CustomHeaders,
  customHeaders,
  encodeCustom,
  headerEntries,
  withoutRepeats,
} from './custom-headers.js';
import { type Envelope, type EnvelopeFields, envelopeOf } from './envelope.js';
import { type ListFields, listHeaders } from './list-headers.js';

export interface HeaderFields {
  /** With none, the message is a draft. */
  readonly from?: Addresses;
  /** Who sends it for the author. */
  readonly sender?: Addresses;
  readonly to?: Addresses;
  readonly cc?: Addresses;
  /** In the envelope only. */
  readonly bcc?: Addresses;
  readonly replyTo?: Addresses;
  /** Who really gets the message, and its bounces, whatever the headers say. */
  readonly envelope?: EnvelopeFields;
  readonly subject?: string;
  /** The id of the message that this one answers. */
  readonly inReplyTo?: string;
  /** The ids of the thread, oldest first. */
  readonly references?: string | readonly string[];
  readonly list?: ListFields;
  readonly priority?: 'high' | 'normal' | 'low' | (string & {});
  readonly headers?: CustomHeaders;
  readonly date?: Date | string;
  readonly messageId?: string;
}

const HAS_A_FIELD = /^(?:from|to|cc|bcc|reply-to|subject|date|message-id|sender)$/i;
const PRIORITIES = new Map([
  ['high', { 'X-Priority': '1 (Highest)', 'X-MSMail-Priority': 'High', Importance: 'High' }],
  ['low', { 'X-Priority': '5 (Lowest)', 'X-MSMail-Priority': 'Low', Importance: 'Low' }],
]);

export function messageHeaders(fields: HeaderFields): { headers: Header[]; envelope: Envelope } {
  const custom = otherHeaders(fields);
  // A standard header given among the custom ones fills its field, so it is written once and Bcc never.
  const given = (name: string) =>
    custom.filter(({ key }) => key.toLowerCase() === name).map(({ text }) => text);
  const inHeaders = (name: string) => (custom.length > 0 ? given(name) : undefined);
  const list = (name: string, field: Addresses | undefined) => addressList(name, field || inHeaders(name));
  const recipients = (name: 'to' | 'cc' | 'bcc') =>
    custom.length > 0 ? addressList(name, [fields[name] || [], given(name)]) : list(name, fields[name]);
  const [from, sender, replyTo] = [
    list('from', fields.from),
    list('sender', fields.sender),
    list('reply-to', fields.replyTo),
  ];
  const [to, cc, bcc] = [recipients('to'), recipients('cc'), recipients('bcc')];
  const [author = ''] = from.addresses;
  const standard: Header[] = [
    ['From', from.header],
    // RFC 5322 §3.6.2: several authors need one sender.
    ['Sender', sender.header || (from.addresses.length > 1 ? author : '')],
    ['To', to.header],
    ['Cc', cc.header],
    ['Reply-To', replyTo.header],
    ['Subject', unstructured(String(fields.subject ?? given('subject')[0] ?? ''))],
    ['Date', formatDate(fields.date ?? given('date')[0] ?? new Date())],
    ['Message-ID', formatMessageId(fields.messageId || given('message-id')[0], author)],
    ['X-Unsent', author || given('x-unsent').length > 0 ? '' : '1'],
  ];
  const envelope = {
    from: author || (sender.addresses[0] ?? ''),
    to: [...new Set([...to.addresses, ...cc.addresses, ...bcc.addresses])],
  };
  return {
    headers: [
      ...standard.filter(([, value]) => value !== ''),
      ...withoutRepeats(custom.filter(({ key }) => !HAS_A_FIELD.test(key))).map(encodeCustom),
      ['MIME-Version', '1.0'],
    ],
    envelope: envelopeOf(envelope, fields.envelope),
  };
}

/** `headers`, and the fields that stand for a header. As in Nodemailer, a field replaces its header, but `list` adds. */
function otherHeaders({ headers, inReplyTo, references, priority, list }: HeaderFields): CustomHeader[] {
  if (!headers && !inReplyTo && !references && !priority && !list) return [];
  if (headers && typeof headers !== 'object')
    throw invalidHeader('headers', 'give an object, or a list of { key, value }');
  const fromFields = Object.entries({
    'In-Reply-To': idsIn('inReplyTo', inReplyTo),
    References: idsIn('references', references),
    ...PRIORITIES.get(String(priority).toLowerCase()),
  }).filter(([, value]) => value !== '');
  const replaced = new Set(fromFields.map(([key]) => key.toLowerCase()));
  return customHeaders([
    ...headerEntries(headers).filter(([key]) => !replaced.has(key.toLowerCase())),
    ...fromFields,
    ...(list ? listHeaders(list) : []),
  ]);
}

function idsIn(field: string, given: HeaderFields['references']): string {
  const ids = [given].flat().filter(Boolean);
  if (ids.some((id) => typeof id === 'object'))
    throw invalidHeader(field, 'give a message id, or a list of them');
  return ids.join(' ').trim();
}

function formatDate(value: Date | string): string {
  const date = new Date(value);
  const year = date.getUTCFullYear();
  if (!(year >= 1900 && year <= 9999)) throw invalidHeader('Date', 'give a valid Date from 1900 on');
  // RFC 5322 §4.3: "GMT" is obsolete.
  return date.toUTCString().replace('GMT', '+0000');
}

function formatMessageId(given: string | undefined, author: string): string {
  const domain = author.slice(author.lastIndexOf('@') + 1) || 'draft.invalid';
  const typed = given === undefined ? randomUUID() : String(given).trim();
  const id = typed.replace(/^<(.*)>$/, '$1');
  if (!/^[!#-;=?-~]{1,250}$/.test(id)) {
    throw invalidHeader('Message-ID', 'write it like <id@example.com>, in ASCII with no spaces or quotes');
  }
  // One in brackets is complete, even with no domain: replies name it as it is.
  return id !== typed || id.includes('@') ? `<${id}>` : `<${id}@${domain}>`;
}
