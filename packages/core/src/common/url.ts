/** A name with no dot, or under a domain that is reserved for private networks (RFC 6762, RFC 8375, ICANN). */
export const INTRANET_NAME = /^[^.:]+\.?$|\.(?:local|internal|home\.arpa)\.?$/;

export function isHttp(url: URL): boolean {
  return url.protocol === 'http:' || url.protocol === 'https:';
}

/** Whether a client could fetch the reference as it is written. */
export function isRemote(reference: string): boolean {
  return /^(?:https?:|\/\/)/i.test(reference);
}

/** As `privateHosts` names exactly one server. */
export function hostAndPort({ hostname, port, protocol }: URL): string {
  return `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`;
}

/** Whether `privateHosts` names the URL's host, with its port or for all ports. */
export function isListed(url: URL, hosts: ReadonlySet<string>): boolean {
  return hosts.has(url.hostname) || hosts.has(hostAndPort(url));
}

/** The text of a caller's error may quote a URL, whose secrets must not reach a log through us. */
export function withoutSecrets(text: string, url: URL): string {
  return [url.search, url.password, url.username, ...url.searchParams.values()]
    .filter((secret) => secret.length > 3)
    .reduce((rest, secret) => rest.replaceAll(secret, '…'), text);
}
