import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { MailinlayError } from '@mailinlay/core';
import type { MessageFlags } from '../flags.js';
import { isUrl } from '../input/read-input.js';
import type { PrepareOptions } from '../message/prepare.js';
import { say } from '../terminal.js';
import { isFromOwnPage, LOOPBACK, listen, pageFile, SECURITY_HEADERS } from './loopback.js';
import { rerunOnChange } from './poll-files.js';
import { type Snapshot, takeSnapshot } from './snapshot.js';

/** This module is built into dist/chunks. */
const VIEWER = new URL('../viewer/', import.meta.url);

/** Serves a page that shows the message, and builds it again whenever one of its files changes. */
export async function watch(typed: string, flags: MessageFlags, options: PrepareOptions, port: number) {
  if (typed === '-' || (isUrl(typed) && !/^file:/i.test(typed)))
    throw new MailinlayError(
      'INVALID_OPTION',
      '--watch cannot follow standard input or a web address. Give a file or a folder.',
    );
  const page = new WatchPage();
  const server = createServer((request, response) => page.answer(request, response));
  const address = `http://${LOOPBACK}:${await listen(server, port)}/`;
  process.stdout.write(`Watching at ${address} (Ctrl+C to stop)\n`);

  rerunOnChange(async (onFile, signal) => {
    const snapshot = await takeSnapshot(typed, flags, { ...options, onFile, signal });
    if (signal.aborted) return;
    page.show(snapshot);
    const { file, verdict, letter } = snapshot.state;
    say(`${file}: ${verdict} (${letter?.size ?? 'not built'})`);
  });
}

/** Holds the latest build, and tells each open page when there is a new one. No request names a file of the user's. */
class WatchPage {
  readonly #listeners = new Set<ServerResponse>();
  #latest: Snapshot | undefined;

  /** A build that gave no message leaves the last one in view. */
  show({ state, eml }: Snapshot): void {
    const last = this.#latest;
    this.#latest = eml
      ? { state, eml }
      : { state: { ...state, letter: last?.state.letter, isStale: true }, eml: last?.eml };
    for (const listener of this.#listeners) this.#tell(listener);
  }

  async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const start = (status: number, type: string) =>
      response.writeHead(status, { ...SECURITY_HEADERS, 'content-type': type });
    const [path = ''] = (request.url ?? '').split('?');
    const eml = this.#latest?.eml;

    if (!isFromOwnPage(request))
      start(403, 'text/plain').end('The watch answers only its own page. Open the address that it printed.');
    else if (request.method !== 'GET') start(405, 'text/plain').end('The watch answers only GET.');
    else if (path === '/events') this.#subscribe(start(200, 'text/event-stream'));
    else if (path === '/message.eml' && eml) start(200, 'message/rfc822').end(eml);
    else {
      const file = await pageFile(path === '/' ? 'watch.html' : path.slice(1), VIEWER);
      if (file) start(200, file.headers['content-type']).end(file.body);
      else start(404, 'text/plain').end('There is no such page. The watch is at /.');
    }
  }

  #subscribe(listener: ServerResponse): void {
    this.#listeners.add(listener);
    listener.on('close', () => this.#listeners.delete(listener));
    // A page that is left open finds a restarted watch within a second.
    listener.write('retry: 500\n\n');
    this.#tell(listener);
  }

  #tell(listener: ServerResponse): void {
    if (this.#latest) listener.write(`data: ${JSON.stringify(this.#latest.state)}\n\n`);
  }
}
