import { randomUUID } from 'node:crypto';
import { type Addresses, addressList } from '../mime/address.js';
import { invalidHeader, oneLine, phrase, unstructured } from '../mime/header-syntax.js';
import type { Header } from '../mime/node.js';

type HeaderText = string | number | boolean | { readonly prepared?: boolean; readonly value: string };
type HeaderValue = HeaderText | readonly HeaderText[] | undefined;

export interface HeaderFields {
  /** With none, the message is a draft. */
  readonly from?: Addresses;
  readonly to?: Addresses;
  readonly cc?: Addresses;
  /** In the envelope only. */
  readonly bcc?: Addresses;
  readonly replyTo?: Addresses;
  readonly subject?: string;
  readonly headers?:
    | Readonly<Record<string, HeaderValue>>
    | readonly { readonly key: string; readonly value: HeaderValue }[];
  readonly date?: Date | string;
  readonly messageId?: string;
}

/** A type, not an interface, so that it fits the index signature of Nodemailer's own. */
export type Envelope = { from: string; to: string[] };

const SET_BY_THE_TREE = /^(?:content-(?:type|transfer-encoding|disposition|id)|mime-version)$/i;
const HAS_A_FIELD = /^(?:from|to|cc|bcc|reply-to|subject|date|message-id|sender)$/i;
const HOLDS_ADDRESSES = /^(?:resent-(?:from|sender|to|cc)|disposition-notification-to)$/i;

export function messageHeaders(fields: HeaderFields): { headers: Header[]; envelope: Envelope } {
  const custom = customHeaders(fields.headers);
  // A standard header given among the custom ones fills its field, so it is written once and Bcc never.
  const given = (name: string) =>
    custom.filter(({ key }) => key.toLowerCase() === name).map(({ text }) => text);
  const list = (name: string, field: Addresses | undefined) => addressList(name, field || given(name));
  const from = list('from', fields.from);
  const recipients = (name: 'to' | 'cc' | 'bcc') =>
    addressList(name, [fields[name] || [], given(name)].flat());
  const [to, cc, bcc] = [recipients('to'), recipients('cc'), recipients('bcc')];
  const [author = ''] = from.addresses;
  const standard: Header[] = [
    ['From', from.header],
    // RFC 5322 §3.6.2: several authors need one sender.
    ['Sender', list('sender', undefined).header || (from.addresses.length > 1 ? author : '')],
    ['To', to.header],
    ['Cc', cc.header],
    ['Reply-To', list('reply-to', fields.replyTo).header],
    ['Subject', unstructured(String(fields.subject ?? given('subject')[0] ?? ''))],
    ['Date', formatDate(fields.date ?? given('date')[0] ?? new Date())],
    ['Message-ID', formatMessageId(fields.messageId || given('message-id')[0], author)],
    ['X-Unsent', author || given('x-unsent').length > 0 ? '' : '1'],
  ];
  return {
    headers: [
      ...standard.filter(([, value]) => value !== ''),
      ...custom.filter(({ key }) => !HAS_A_FIELD.test(key)).map(encodeCustom),
      ['MIME-Version', '1.0'],
    ],
    envelope: { from: author, to: [...new Set([to, cc, bcc].flatMap(({ addresses }) => addresses))] },
  };
}

interface CustomHeader {
  readonly key: string;
  readonly text: string;
  readonly prepared: boolean;
}

function customHeaders(headers: HeaderFields['headers']): CustomHeader[] {
  if (!headers) return [];
  if (typeof headers !== 'object')
    throw invalidHeader('headers', 'give an object, or a list of { key, value }');
  const entries: [string, HeaderValue][] = Array.isArray(headers)
    ? headers.map((header) => [String(header?.key ?? ''), header?.value])
    : Object.entries(headers);
  return entries.flatMap(([key, values]) => {
    if (!/^[!-9;-~]{1,76}$/.test(key)) {
      throw invalidHeader(key, "a header's name is up to 76 ASCII characters, with no space or colon");
    }
    if (SET_BY_THE_TREE.test(key)) throw invalidHeader(key, 'the MIME tree sets this header. Leave it out');
    return [values ?? []].flat().map((value) => {
      if (typeof value !== 'object') return { key, text: String(value), prepared: false };
      if (typeof value?.value !== 'string') throw invalidHeader(key, 'its value must be text');
      return { key, text: value.value, prepared: value.prepared === true };
    });
  });
}

function encodeCustom({ key, text, prepared }: CustomHeader): Header {
  if (HOLDS_ADDRESSES.test(key)) return [key, addressList(key, text).header];
  // RFC 2047 §5: an encoded word would hide the URLs and ids in these from the programs that read them.
  const isStructured = /^(?:list-[\w-]+|references|in-reply-to)$/i.test(key);
  if (!prepared && !isStructured) return [key, unstructured(text)];
  let line = oneLine(text).replace(/\s+/g, ' ').trim();
  // RFC 2919 §3: a phrase and an id. RFC 2369 §2: URLs.
  const id = line.lastIndexOf('<');
  if (/^list-id$/i.test(key) && id > 0 && /[^ -~]/.test(line))
    line = `${phrase(line.slice(0, id))} ${line.slice(id)}`;
  else if (/^list-/i.test(key)) line = line.replace(/[^ -~]+/g, encodeURIComponent);
  if (/[^ -~]/.test(line)) throw invalidHeader(key, 'its value must be ASCII');
  return [key, line];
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
  const id =
    given === undefined
      ? randomUUID()
      : String(given)
          .trim()
          .replace(/^<(.*)>$/, '$1');
  if (!/^[!#-;=?-~]{1,250}$/.test(id)) {
    throw invalidHeader('Message-ID', 'write it like <id@example.com>, in ASCII with no spaces or quotes');
  }
  return id.includes('@') ? `<${id}>` : `<${id}@${domain}>`;
}
