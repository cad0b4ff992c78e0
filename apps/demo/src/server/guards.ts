import type { IncomingMessage } from 'node:http';
import { MailinlayError } from '@mailinlay/core';
import { formatBytes } from '@mailinlay/core/internal';

export const SECURITY_HEADERS = {
  // The mail's frame inherits this policy, which is why inline styles and data: URLs are allowed.
  'content-security-policy':
    "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline' data:; img-src 'self' data:; font-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};

/** Any page in the visitor's browser can call loopback, directly or by a name of its own that resolves there. */
export function refuseStrangers({ headers, method, url, socket }: IncomingMessage): void {
  const { host = '', origin, 'sec-fetch-site': site = 'none' } = headers;
  const [, port = '80'] = /^(?:127\.0\.0\.1|localhost)(?::(\d+))?$/i.exec(host) ?? [undefined, ''];
  const isOurHost = port === String(socket.localPort);
  const isOurOrigin = origin === undefined || origin === `http://${host}`;
  const isLinkToPage = method === 'GET' && url === '/';
  const isOurSite = site === 'none' || site === 'same-origin' || isLinkToPage;
  if (!isOurHost || !isOurOrigin || !isOurSite) {
    throw new MailinlayError(
      'FORBIDDEN',
      'The demo answers only its own page. Open the address that it printed.',
    );
  }
}

/** What is over the cap is read and dropped: a browser shows no answer until it has sent everything. */
export async function readBody(request: IncomingMessage, cap: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request) {
    size += chunk.length;
    if (size <= cap) chunks.push(chunk);
  }
  if (size <= cap) return Buffer.concat(chunks);
  throw new MailinlayError(
    'UPLOAD_LIMIT',
    `That is ${formatBytes(size)}, and the demo takes up to ${formatBytes(cap)}. Use a smaller one.`,
  );
}
