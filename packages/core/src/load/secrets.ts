/** The text of a caller's error may quote a URL, whose secrets must not reach a log through us. */
export function withoutSecrets(text: string, url: URL): string {
  return [url.search, url.password, url.username, ...url.searchParams.values()]
    .filter((secret) => secret.length > 3)
    .reduce((rest, secret) => rest.replaceAll(secret, '…'), text);
}
