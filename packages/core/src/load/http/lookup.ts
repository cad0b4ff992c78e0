import dns from 'node:dns';
import type { LookupFunction } from 'node:net';
import { MailinlayError } from '../../common/errors.js';
import { isPublicAddress, privateAddress } from './address.js';

/** Judges the very addresses that the socket will use, so a name cannot change its answer in between. */
export const publicLookup: LookupFunction = (hostname, options, callback) => {
  dns.lookup(hostname, { ...options, all: true }, (error, addresses) => {
    const [first] = addresses ?? [];
    if (error || !first) callback(error, '');
    else if (!addresses.every(({ address }) => isPublicAddress(address)))
      callback(privateAddress(hostname), '');
    else if (options.all) callback(null, addresses);
    else callback(null, first.address, first.family);
  });
};

/**
 * Refuses a name that this machine resolves to a private address. Behind a proxy the machine may know
 * no outside name at all, so one that gets no answer within `ms` passes.
 */
export function checkResolved(hostname: string, ms: number): Promise<void> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, ms);
    publicLookup(hostname, {}, (error) => {
      clearTimeout(timer);
      if (error instanceof MailinlayError) reject(error);
      else resolve();
    });
  });
}
