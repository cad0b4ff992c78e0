// What it takes to serve a page to this machine's user alone. The playground is served the same way.

import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import type { AddressInfo, Server } from 'node:net';

export const LOOPBACK = '127.0.0.1';

export const SECURITY_HEADERS = {
  // The mail's frame inherits this policy, which is why inline styles and data: URLs are allowed.
  'content-security-policy':
    "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline' data:; img-src 'self' data:; font-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};

const PAGE_TYPES = new Map([
  ['html', 'text/html; charset=utf-8'],
  ['css', 'text/css; charset=utf-8'],
  ['js', 'text/javascript; charset=utf-8'],
  ['svg', 'image/svg+xml'],
]);

/** Listens on loopback only, and gives the port: the one asked for, or a free one if that is taken. */
export async function listen(server: Server, port: number): Promise<number> {
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    if (port === 0 || (error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    return listen(server, 0);
  }
  return (server.address() as AddressInfo).port;
}

/** Any page in the user's browser can call loopback, directly or by a name of its own that resolves there. */
export function isFromOwnPage({ headers, method, url, socket }: IncomingMessage): boolean {
  const { host = '', origin, 'sec-fetch-site': site = 'none' } = headers;
  const [, port = '80'] = /^(?:127\.0\.0\.1|localhost)(?::(\d+))?$/i.exec(host) ?? [undefined, ''];
  const isOurHost = port === String(socket.localPort);
  const isOurOrigin = origin === undefined || origin === `http://${host}`;
  const isLinkToPage = method === 'GET' && url === '/';
  return isOurHost && isOurOrigin && (site === 'none' || site === 'same-origin' || isLinkToPage);
}

/** One of a page's own files, which lie directly in `folder`. The pattern admits no other folder. */
export async function pageFile(name: string, folder: URL) {
  const type = PAGE_TYPES.get(/^[a-z-]+\.([a-z]+)$/.exec(name)?.[1] ?? '');
  if (!type) return undefined;
  const body = await readFile(new URL(name, folder)).catch(() => undefined);
  return body && { headers: { 'content-type': type }, body };
}
