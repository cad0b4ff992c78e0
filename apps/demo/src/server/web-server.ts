import { createServer, type IncomingMessage } from 'node:http';
import { unescape as percentDecode } from 'node:querystring';
import { LOOPBACK, listen, SECURITY_HEADERS, SeveralEmails } from '@mailinlay/cli/internal';
import { MailinlayError } from '@mailinlay/core';
import { messageOf } from '@mailinlay/core/internal';
import type { Failure } from '../api.js';
import { MissingFiles } from '../mail/missing-files.js';
import { refuseStrangers } from './guards.js';
import { fileOfPage } from './page.js';
import { json, type Reply } from './reply.js';
import type { Routes } from './routes.js';

const STATUSES: Readonly<Record<string, number>> = { FORBIDDEN: 403, NOT_FOUND: 404, UPLOAD_LIMIT: 413 };

export async function startWebServer(routes: Routes, wantedPort: number) {
  const server = createServer(async (request, response) => {
    const { status = 200, headers, body } = await answer(request, routes).catch(failure);
    response.writeHead(status, { ...SECURITY_HEADERS, ...headers }).end(body);
  });
  const port = await listen(server, wantedPort);
  return {
    port,
    url: `http://${LOOPBACK}:${port}`,
    close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
}

async function answer(request: IncomingMessage, routes: Routes): Promise<Reply> {
  refuseStrangers(request);
  const [path = ''] = (request.url ?? '').split('?');
  // As in /api/uploads/photo.jpg.
  const segments = path.split('/');
  const name = segments[3];
  const route = routes[`${request.method} ${(name ? segments.with(3, '*') : segments).join('/')}`];
  const reply = await (route
    ? route(request, percentDecode(name ?? ''))
    : request.method === 'GET' && fileOfPage(path));
  if (!reply) throw new MailinlayError('NOT_FOUND', 'There is no such page. The playground is at /.');
  return reply;
}

function failure(error: unknown): Reply {
  if (!(error instanceof MailinlayError)) {
    return json<Failure>({ code: 'FAILED', severity: 'error', message: messageOf(error) }, 500);
  }
  const { code, message, url, line } = error;
  if (error instanceof SeveralEmails) {
    const { choices } = error;
    const message = `The zip holds ${choices.length} emails. Choose the one to send.`;
    return json<Failure>({ code, severity: 'warning', message, choices }, 400);
  }
  const missing = error instanceof MissingFiles ? error.missing : undefined;
  return json<Failure>({ code, severity: 'error', message, url, line, missing }, STATUSES[code] ?? 400);
}
