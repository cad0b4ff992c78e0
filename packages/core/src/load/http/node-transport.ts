import http from 'node:http';
import https from 'node:https';
import { isIP } from 'node:net';
import { pipeline, type Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { tooLarge } from '../asset.js';
import { connect } from './connect.js';
import { publicLookup } from './lookup.js';
import { type Answer, pickHeaders, REQUESTS_PER_HOST, type Transport } from './transport.js';

const DECODERS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

interface Options extends https.RequestOptions {
  /** The request's `signal`, which Node does not pass on to the agent. */
  readonly whileConnecting?: AbortSignal;
}

const pooling = { keepAlive: true, maxSockets: REQUESTS_PER_HOST, timeout: 4000 };
const pool = () => ({ http: createAgent(false, pooling), https: createAgent(true, pooling) });
// Two pools, so that a socket opened to a trusted host never serves a call that does not trust it.
const pools = { trusted: pool(), guarded: pool() };

/** Downloads over Node's own sockets, whose addresses are judged as they connect. */
export const nodeTransport: Transport = (url, { headers, trusted, isRetry, signal }) => {
  const isTls = url.protocol === 'https:';
  const options: Options = {
    headers: { ...headers, 'accept-encoding': 'gzip, br' },
    signal,
    whileConnecting: signal,
    // When one socket of the pool was dropped, the others may have been too.
    agent: isRetry ? createAgent(isTls) : pools[trusted ? 'trusted' : 'guarded'][isTls ? 'https' : 'http'],
    lookup: trusted ? undefined : publicLookup,
    // Said outright, so that NODE_TLS_REJECT_UNAUTHORIZED cannot switch it off.
    rejectUnauthorized: true,
  };
  return new Promise((resolve, reject) => {
    (isTls ? https : http)
      .get(url, options, (response) => resolve(answerOf(response)))
      .on('error', reject)
      .on('close', () => reject(new Error('the connection closed without an answer')));
  });
};

/** An agent that reaches a name through `connect`. */
function createAgent(isTls: boolean, settings?: http.AgentOptions): http.Agent {
  const agent = isTls ? new https.Agent(settings) : new http.Agent(settings);
  const open = agent.createConnection.bind(agent);
  agent.createConnection = (options: Options, done) => {
    const { host, port, lookup, whileConnecting } = options;
    if (!host || isIP(host) || !whileConnecting || !done) return open(options, done);
    connect(host, Number(port), lookup, whileConnecting)
      .then((socket) => (isTls && open({ ...options, socket } as Options)) || socket)
      .then((socket) => done(null, socket), done as (error: Error) => void);
    return undefined;
  };
  return agent;
}

function answerOf(response: http.IncomingMessage): Answer {
  const { headers } = response;
  const createDecoder = DECODERS.get(headers['content-encoding']?.toLowerCase() ?? '');
  return {
    status: response.statusCode ?? 0,
    headers: pickHeaders((name) => headers[name]),
    body: (limit) => (createDecoder ? decoded(response, createDecoder(), limit) : response),
    async close() {
      // Draining what has arrived in full frees the connection for reuse.
      if (response.complete && !response.destroyed) await response.toArray().catch(() => {});
      response.destroy();
    },
  };
}

function decoded(response: Readable, decoder: Transform, limit: number): Readable {
  const body = pipeline(response, decoder, () => {});
  let received = 0;
  response.on('data', (chunk: Buffer) => {
    received += chunk.length;
    if (received > limit) decoder.destroy(tooLarge(limit));
  });
  return body;
}
