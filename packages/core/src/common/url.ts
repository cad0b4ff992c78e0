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
