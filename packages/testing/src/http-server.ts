import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import type { AddressInfo, Socket } from 'node:net';
import { onTestFinished } from 'vitest';

/** An HTTP server on loopback, or HTTPS with `tls`, closed when the test ends. */
export async function httpServer(handler: http.RequestListener, tls?: https.ServerOptions) {
  const server = tls ? https.createServer(tls, handler) : http.createServer(handler);
  const requests: http.IncomingMessage[] = [];
  const sockets: Socket[] = [];
  server.prependListener('request', (request) => requests.push(request));
  server.on('connection', (socket: Socket) => sockets.push(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  const { port } = server.address() as AddressInfo;
  const host = `127.0.0.1:${port}`;
  return { url: `${tls ? 'https' : 'http'}://${host}`, host, port, requests, sockets };
}
