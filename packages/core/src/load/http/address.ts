import { lookup } from 'node:dns';
import type { LookupFunction } from 'node:net';
import ipaddr from 'ipaddr.js';
import { MailinlayError } from '../../common/errors.js';

const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');
const NAT64 = ipaddr.parseCIDR('64:ff9b::/96');

/** Whether an IP address is on the public internet. Whatever is special or unknown is not. */
export function isPublicAddress(text: string): boolean {
  if (!ipaddr.isValid(text)) return false;
  const address = ipaddr.process(text);
  if (address.kind() === 'ipv4') return address.range() === 'unicast';
  // RFC 6052: on an IPv6-only network, every IPv4 host is reached through this prefix.
  if (address.match(NAT64)) return isPublicAddress(address.toByteArray().slice(12).join('.'));
  return address.match(GLOBAL_IPV6) && address.range() === 'unicast';
}

/** Node asks no resolver about an IP address, so those are judged here. RFC 6761 §6.3 reserves "localhost". */
export function checkHost({ hostname, host }: URL): void {
  const bare = hostname.replace(/^\[|\]$/g, '');
  if (ipaddr.isValid(bare) ? !isPublicAddress(bare) : /(?:^|\.)localhost\.?$/.test(bare))
    throw privateAddress(host);
}

/** Judges the very addresses that the socket will use, so a name cannot change its answer in between. */
export const publicLookup: LookupFunction = (hostname, options, callback) => {
  lookup(hostname, { ...options, all: true }, (error, addresses) => {
    const [first] = addresses ?? [];
    if (error || !first) callback(error, '');
    else if (!addresses.every(({ address }) => isPublicAddress(address)))
      callback(privateAddress(hostname), '');
    else if (options.all) callback(null, addresses);
    else callback(null, first.address, first.family);
  });
};

function privateAddress(host: string): MailinlayError {
  return new MailinlayError(
    'PRIVATE_ADDRESS',
    `${host} is on loopback or a private network. If you trust it, add it to privateHosts (--private-host).`,
  );
}
