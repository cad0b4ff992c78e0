import { compose, MailinlayError, type MessageFields, type Warning } from '@mailinlay/core';
import { addressParser } from 'postal-mime';
import { printable } from '../printable.js';
import type { Field } from '../read/part.js';

/** What browsers write for the sender of an MHTML page, and servers for a list of blind copies. */
const NOBODY = /^[<"]*(?:saved by |undisclosed[ -]recipients?)[^@]*$/i;

/** The mailboxes of a field, each as `"Name" <address>`. One that cannot be written to becomes a warning. */
export function addressesIn({ name: field, value }: Field, warnings: Warning[]): string[] {
  if (NOBODY.test(value)) return [];
  return addressParser(value, { flatten: true }).flatMap(({ name, address }) => {
    if (!name && !address) return [];
    const shown = name.replace(/\p{Cc}+/gu, ' ').trim();
    const mailbox = shown ? `"${shown.replace(/["\\]/g, '\\$&')}" <${address}>` : address;
    if (address && mailbox && canCompose({ to: [{ address }, mailbox] })) return mailbox;
    const message = `"${printable(address || name)}" in ${field} is not an address that mail can be sent to, and was left out. Add the right one yourself.`;
    warnings.push({ code: 'INVALID_ADDRESS', message });
    return [];
  });
}

/** `compose` is the judge of what a header may hold. */
export function canCompose(fields: MessageFields): boolean {
  try {
    // Taking the size folds the headers.
    return compose({ ...fields, text: '' }).size !== undefined;
  } catch (error) {
    if (error instanceof MailinlayError) return false;
    throw error;
  }
}
