import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { embed } from '@mailinlay/core';
import { noise } from '../workloads.js';

const image = noise(0, 20_000);
let connections = 0;
const server = createServer((_, response) => setTimeout(() => response.end(image), 100));
server.on('connection', () => connections++);
await once(server.listen(0, '127.0.0.1'), 'listening');
const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;

const start = performance.now();
const html = Array.from({ length: 20 }, (_, n) => `<img src="http://${host}/${n}.png">`).join('');
await embed(html, { privateHosts: [host], onError: 'throw' });
console.log(JSON.stringify({ ms: performance.now() - start, connections }));
server.close();
