import ipaddr from 'ipaddr.js';
import { MailinlayError } from '../../common/errors.js';
import { INTRANET_NAME } from '../../common/url.js';

const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');
const NAT64 = ipaddr.parseCIDR('64:ff9b::/96');
/** RFC 6761 §6.3. */
const LOCALHOST = /(?:^|\.)localhost\.?$/;

/** Whether an IP address is on the public internet. Whatever is special or unknown is not. */
export function isPublicAddress(text: string): boolean {
  if (!ipaddr.isValid(text)) return false;
  const address = ipaddr.process(text);
  if (address.kind() === 'ipv4') return address.range() === 'unicast';
  // RFC 6052: on an IPv6-only network, every IPv4 host is reached through this prefix.
  if (address.match(NAT64)) return isPublicAddress(address.toByteArray().slice(12).join('.'));
  return address.match(GLOBAL_IPV6) && address.range() === 'unicast';
}

/** The IP address that a URL has in place of a name. */
export function addressIn({ hostname }: URL): string | undefined {
  const bare = hostname.replace(/^\[|\]$/g, '');
  return ipaddr.isValid(bare) ? bare : undefined;
}

/** Refuses a private address that is written out, since no resolver is asked about it. */
export function checkHost(url: URL): void {
  const address = addressIn(url);
  if (address ? !isPublicAddress(address) : LOCALHOST.test(url.hostname)) throw privateAddress(url.host);
}

/** For when a name is resolved out of our sight, as by a proxy. */
export function checkName({ hostname, host }: URL): void {
  if (INTRANET_NAME.test(hostname)) throw privateAddress(host);
}

export function privateAddress(host: string): MailinlayError {
  return new MailinlayError(
    'PRIVATE_ADDRESS',
    `${host} is on loopback or a private network. If you trust it, add it to privateHosts (--private-host).`,
  );
}
