import { addressList } from '../mime/address.js';
import { invalidHeader, oneLine, phrase, unstructured } from '../mime/header-syntax.js';
import type { Header } from '../mime/node.js';

type HeaderText = string | number | boolean | { readonly prepared?: boolean; readonly value: string };
type HeaderValue = HeaderText | readonly HeaderText[] | undefined;

export type CustomHeaders =
  Readonly<Record<string, HeaderValue>> | readonly { readonly key: string; readonly value: HeaderValue }[];

export interface CustomHeader {
  readonly key: string;
  readonly text: string;
  /** To be written as it is, with no encoding. */
  readonly prepared: boolean;
}

export const SET_BY_THE_TREE = /^(?:content-(?:type|transfer-encoding|disposition|id)|mime-version)$/i;
const HOLDS_ADDRESSES = /^(?:resent-(?:from|sender|to|cc)|disposition-notification-to)$/i;
const HOLDS_IDS = /^(?:references|in-reply-to)$/i;
const STANDS_ONCE = /^(?:references|in-reply-to|disposition-notification-to|list-[\w-]+)$/i;
const HOLDS_ONE_VALUE = /^list-(?:id|unsubscribe-post)$/i;
const ID_OR_COMMENT = /<[^<>]*>|\([^()]*\)|[^\s<>,]+/g;

/** Nodemailer takes an object, a list of `{ key, value }`, or one of those alone. */
export function headerEntries(headers: CustomHeaders | undefined): [string, HeaderValue][] {
  if (!headers || typeof headers !== 'object') return [];
  if (Array.isArray(headers))
    return headers.filter(Boolean).map(({ key, value }) => [String(key ?? ''), value]);
  const { key, value } = headers as Readonly<Record<string, HeaderValue>>;
  return key && value ? [[String(key), value]] : Object.entries(headers);
}

/** One entry for each header to write. */
export function customHeaders(entries: readonly [string, HeaderValue][]): CustomHeader[] {
  return entries.flatMap(([key, values]) => {
    if (!/^[!-9;-~]{1,76}$/.test(key)) {
      throw invalidHeader(key, "a header's name is up to 76 ASCII characters, with no space or colon");
    }
    if (SET_BY_THE_TREE.test(key)) throw invalidHeader(key, 'the MIME tree sets this header. Leave it out');
    return [values].flat().flatMap((value) => {
      if (value === undefined || value === null) return [];
      if (typeof value !== 'object') return { key, text: String(value), prepared: false };
      if (typeof value.value !== 'string') throw invalidHeader(key, 'its value must be text');
      return { key, text: value.value, prepared: value.prepared === true };
    });
  });
}

/** RFC 5322 §3.6, RFC 2369 §2: these stand once, and DKIM would sign only one of two. So their values are joined. */
export function withoutRepeats(headers: readonly CustomHeader[]): CustomHeader[] {
  const written = new Map<string | number, CustomHeader>();
  for (const [index, header] of headers.entries()) {
    const name = STANDS_ONCE.test(header.key) ? header.key.toLowerCase() : index;
    const earlier = written.get(name);
    if (!earlier?.text || earlier.text === header.text || HOLDS_ONE_VALUE.test(header.key))
      written.set(name, header);
    else if (header.text) {
      const text = `${earlier.text}${HOLDS_IDS.test(header.key) ? ' ' : ', '}${header.text}`;
      written.set(name, { key: earlier.key, text, prepared: earlier.prepared && header.prepared });
    }
  }
  return [...written.values()];
}

export function encodeCustom({ key, text, prepared }: CustomHeader): Header {
  if (HOLDS_ADDRESSES.test(key)) return [key, addressList(key, text).header];
  // RFC 2047 §5: an encoded word would hide the URLs and ids in these from the programs that read them.
  const isStructured = HOLDS_IDS.test(key) || /^list-[\w-]+$/i.test(key);
  if (!prepared && !isStructured) return [key, unstructured(text)];
  let line = oneLine(text).replace(/\s+/g, ' ').trim();
  // RFC 2919 §3: a phrase and an id. RFC 2369 §2: URLs.
  const id = line.lastIndexOf('<');
  if (/^list-id$/i.test(key) && id > 0 && /[^ -~]/.test(line))
    line = `${phrase(line.slice(0, id))} ${line.slice(id)}`;
  else if (/^list-/i.test(key)) line = line.replace(/[^ -~]+/g, encodeURIComponent);
  else if (!prepared) line = (line.match(ID_OR_COMMENT) ?? []).map(inBrackets).join(' ');
  if (/[^ -~]/.test(line)) throw invalidHeader(key, 'its value must be ASCII');
  return [key, line];
}

/** RFC 5322 §3.6.4: clients find a thread only by ids in angle brackets. */
function inBrackets(token: string): string {
  return /^\(.*\)$/.test(token) ? token : `<${token.replace(/[<> ]/g, '')}>`;
}
