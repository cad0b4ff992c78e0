import http from 'node:http';
import https from 'node:https';
import { Queue } from '../../common/queue.js';
import { checkHost, publicLookup } from './address.js';

const CONNECTIONS_A_HOST = 10;
const pooling = { keepAlive: true, maxSockets: CONNECTIONS_A_HOST, timeout: 4000 };
const pool = () => ({ 'http:': new http.Agent(pooling), 'https:': new https.Agent(pooling) });
// Two pools, so that a socket opened to a trusted host never serves a call that does not trust it.
const pools = { trusted: pool(), guarded: pool() };

const queues = new Map<string, Queue>();

/** Runs `work` when the host has a free connection. Unlike an Agent's queue, this one forgets aborted requests. */
export function inTurn<T>(origin: string, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  const queue = queues.get(origin) ?? new Queue(CONNECTIONS_A_HOST);
  queues.set(origin, queue);
  return queue
    .run(signal, work)
    .finally(() => queue.isIdle && queues.get(origin) === queue && queues.delete(origin));
}

export interface Connection {
  /** The host may be private. */
  readonly trusted: boolean;
  /** Not from the pool, whose other sockets may have been dropped too. */
  readonly fresh: boolean;
  readonly headers: http.OutgoingHttpHeaders;
  readonly signal: AbortSignal;
}

/** Sends a GET, and gives the response as soon as its headers are there. */
export function get(
  url: URL,
  { trusted, fresh, headers, signal }: Connection,
): Promise<http.IncomingMessage> {
  return new Promise((resolve, reject) => {
    if (!trusted) checkHost(url);
    const protocol = url.protocol === 'https:' ? 'https:' : 'http:';
    const options = {
      headers,
      signal,
      agent: !fresh && pools[trusted ? 'trusted' : 'guarded'][protocol],
      lookup: trusted ? undefined : publicLookup,
      // Said outright, so that NODE_TLS_REJECT_UNAUTHORIZED cannot switch it off.
      rejectUnauthorized: true,
    };
    (protocol === 'https:' ? https : http)
      .get(url, options, resolve)
      .on('error', reject)
      .on('close', () => reject(new Error('the connection closed without an answer')));
  });
}
