import { domainToASCII } from 'node:url';
import { MailinlayError } from '../common/errors.js';
import { phrase } from './header-syntax.js';

type OneAddress = string | { readonly name?: string; readonly address: string };

/** `'jo@example.com'`, `'"Doe, Jo" <jo@example.com>, al@example.com'`, `{ name, address }`, or a list. */
export type Addresses = OneAddress | readonly (Addresses | undefined | null | false)[];

export interface AddressList {
  readonly header: string;
  readonly addresses: readonly string[];
}

const TOKEN = /"(?:[^"\\]|\\.)*"|<[^<>]*>|\([^()<>]*\)|\[[^[\]]*\]|[,;:]|[^"<([,;:]+|./gs;
const LOCAL_PART = /^(?:[\w!#$%&'*+/=?^`{|}~.-]+|"(?:[ !#-;=?-[\]-~]|\\["\\])+")$/;
const PLAIN_ADDRESS = /^(?=.{1,254}$)[\w+-]+(?:\.[\w+-]+)*@[\w-]+(?:\.[\w-]+)*$/;
const NOBODY: AddressList = { header: '', addresses: [] };
const NAMES_A_SENDER = /(?:from|sender|reply-to)$/i;
const DOMAIN = /^(?:[\w-]+(?:\.[\w-]+)*|\[[\w:.]+\])$/;

/** Reads addresses as people type them, and writes them as RFC 5322 §3.4 wants them. */
export function addressList(field: string, input: Addresses | undefined): AddressList {
  // Nearly every field is empty or one plain address.
  if (input === undefined) return NOBODY;
  if (typeof input === 'string' && PLAIN_ADDRESS.test(input)) return { header: input, addresses: [input] };
  return join(listsIn(field, input ?? []));
}

function listsIn(field: string, input: Addresses): AddressList[] {
  if (typeof input === 'string') return parse(field, input);
  if (isList(input)) return input.flatMap((entry) => listsIn(field, entry || []));
  return [mailbox(field, input?.name ?? '', input?.address)];
}

function isList(input: Addresses): input is Exclude<Addresses, OneAddress> {
  return Array.isArray(input);
}

function join(lists: readonly AddressList[]): AddressList {
  return {
    header: lists.map((list) => list.header).join(', '),
    addresses: lists.flatMap((list) => list.addresses),
  };
}

function parse(field: string, text: string): AddressList[] {
  const all: string[] = text.match(TOKEN) ?? [];
  const lists: AddressList[] = [];
  let group: { name: string; members: AddressList[] } | undefined;
  let tokens: string[] = [];
  let hasAddress = false;
  const lastSemicolon = all.lastIndexOf(';');
  for (const [index, token] of [...all, ';'].entries()) {
    if (token === ':' && !group && !hasAddress && index < lastSemicolon) {
      group = { name: displayName(tokens), members: [] };
      tokens = [];
    } else if (token === ';' || (token === ',' && (hasAddress || tokens.length === 0))) {
      if (tokens.length > 0) (group?.members ?? lists).push(fromTokens(field, tokens));
      [tokens, hasAddress] = [[], false];
      if (token === ',' || !group) continue;
      const { header, addresses } = join(group.members);
      const name = phrase(group.name);
      // RFC 2047 §5: a space must follow an encoded word.
      lists.push({ header: `${name}${name.endsWith('?=') ? ' ' : ''}: ${header};`, addresses });
      group = undefined;
    } else if (tokens.length > 0 || token.trim()) {
      // A comma before any address is part of a name, as in "Doe, Jo <jo@example.com>".
      tokens.push(token);
      hasAddress ||= isAddressToken(token);
    }
  }
  return lists;
}

function isAddressToken(token: string): boolean {
  return token.startsWith('<') || (token.includes('@') && !/^["(]/.test(token));
}

function fromTokens(field: string, tokens: readonly string[]): AddressList {
  const angle = tokens.findLastIndex((token) => /^<.*>$/s.test(token));
  const isComment = (token: string) => /^\(.*\)$/s.test(token);
  if (angle < 0) {
    const address = tokens.filter((token) => !isComment(token)).join('');
    return mailbox(field, tokens.find(isComment)?.slice(1, -1) ?? '', address);
  }
  const address = tokens[angle]?.slice(1, -1) ?? '';
  const isOther = (token: string) => token.trim() !== address && isSecondAddress(field, token);
  if (
    tokens.slice(0, angle).some(isOther) ||
    tokens.slice(angle + 1).some((token) => token.trim() && !isComment(token))
  ) {
    throw invalidAddress(field, tokens.join(''));
  }
  return mailbox(field, displayName(tokens.slice(0, angle)), address);
}

/** A recipient without a comma after it would be lost. Elsewhere an address may be part of a name, as in "jo@example.com via Shop". */
function isSecondAddress(field: string, token: string): boolean {
  if (token.startsWith('<')) return /\S@\S/.test(token);
  const mayBeName = NAMES_A_SENDER.test(field) || /\s(?:via|on behalf of)\s/i.test(token);
  return !mayBeName && isAddressToken(token) && /\S@[^\s@.]+\.\S/.test(token);
}

function displayName(tokens: readonly string[]): string {
  return tokens
    .map((token) => (/^".*"$/s.test(token) ? token.slice(1, -1).replace(/\\(.)/gs, '$1') : token))
    .join('');
}

function mailbox(field: string, name: string, typed: unknown): AddressList {
  const text = typeof typed === 'string' ? typed.trim() : '';
  const at = text.lastIndexOf('@');
  const local = text.slice(0, Math.max(at, 0));
  const typedDomain = text.slice(at + 1);
  const domain = /^[^\s/\\?#%]*[^\0-\x7f][^\s/\\?#%]*$/.test(typedDomain.slice(0, 255))
    ? domainToASCII(typedDomain)
    : typedDomain;
  // RFC 5321 §4.5.3.1.3 allows 254 characters.
  if (text.length > 254 || !LOCAL_PART.test(local) || !DOMAIN.test(domain))
    throw invalidAddress(field, typed);
  const address = `${/^\.|\.\.|\.$/.test(local) && !local.startsWith('"') ? `"${local}"` : local}@${domain}`;
  const shown = phrase(String(name));
  return { header: shown === '""' ? address : `${shown} <${address}>`, addresses: [address] };
}

function invalidAddress(field: string, typed: unknown): MailinlayError {
  return new MailinlayError(
    'INVALID_ADDRESS',
    `${JSON.stringify(typed)?.slice(0, 100)} in "${field}" is not an email address. Write jo@example.com or "Jo" <jo@example.com>, with ASCII before the @ and commas between addresses.`,
  );
}
