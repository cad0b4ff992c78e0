import { invalidOption } from '../common/errors.js';
import { type Addresses, addressList } from '../mime/address.js';

/** A type, not an interface, so that it fits the index signature of Nodemailer's own. */
export type Envelope = { from: string; to: string[]; use8BitMime?: true };

export interface EnvelopeFields {
  /** Where bounces go. `''` or `false` means nowhere. */
  readonly from?: Addresses | false;
  readonly to?: Addresses;
  readonly cc?: Addresses;
  readonly bcc?: Addresses;
}

/** The sender and the recipients that `given` names replace those of the headers. Its other fields, such as `dsn`, stay. */
export function envelopeOf(fromHeaders: Envelope, given: EnvelopeFields | undefined): Envelope {
  if (!given) return fromHeaders;
  if (typeof given !== 'object' || Array.isArray(given))
    throw invalidOption('envelope', 'an object, such as { from, to }');
  const { from, to, cc, bcc, ...rest } = given;
  const recipients = Object.entries({ to, cc, bcc }).filter(([, addresses]) => addresses !== undefined);
  const addressesIn = ([name, addresses]: [string, Addresses | false | undefined]) =>
    addressList(`envelope.${name}`, addresses === '<>' ? [] : addresses || []).addresses;
  return {
    ...rest,
    from: from === undefined ? fromHeaders.from : (addressesIn(['from', from])[0] ?? ''),
    to: recipients.length === 0 ? fromHeaders.to : [...new Set(recipients.flatMap(addressesIn))],
  };
}
