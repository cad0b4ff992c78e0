import dns from 'node:dns';
import net from 'node:net';
import tls from 'node:tls';
import { httpServer, png } from '@mailinlay/testing';
import { generate } from 'selfsigned';
import { afterEach, expect, test, vi } from 'vitest';
import { embed } from '../../index.js';

afterEach(() => vi.restoreAllMocks());

/** A host whose addresses behave as named. Each connection that is made goes to the one server on loopback. */
async function host(...behaviours) {
  const { port } = await httpServer((_, response) => response.end(png()));
  const addresses = behaviours.map((_, index) => ({ address: `127.0.0.${index + 1}`, family: 4 }));
  vi.spyOn(dns, 'lookup').mockImplementation((_name, _options, answer) => answer(null, addresses));
  const sockets = [];
  vi.spyOn(net, 'connect').mockImplementation(() => {
    const socket = new net.Socket();
    const behaviour = behaviours[sockets.push(socket) - 1];
    if (behaviour === 'refuses') setImmediate(() => socket.destroy(new Error('ECONNREFUSED')));
    else if (behaviour !== 'silent')
      setTimeout(
        () => socket.destroyed || socket.connect(port, '127.0.0.1'),
        behaviour === 'slow' ? 1000 : 0,
      );
    return socket;
  });
  const get = (limits) =>
    embed(`<img src="http://two.test:${port}/a.png">`, { privateHosts: ['two.test'], cache: false, limits });
  return { get, open: () => sockets.filter(({ destroyed }) => !destroyed).length };
}

test.each([
  ['slow', 'refuses'],
  ['slow', 'silent'],
  ['silent', 'quick'],
  ['refuses', 'silent', 'slow', 'silent'],
])('reaches a host whose addresses are %s, %s, and closes the other sockets', async (...behaviours) => {
  const { get, open } = await host(...behaviours);
  expect(await get()).toMatchObject({ attachments: [{ content: png() }], warnings: [] });
  expect(open()).toBe(1);
});

test.each([
  ['refuses', 'DOWNLOAD_FAILED', 10_000],
  ['silent', 'TIMEOUT', 600],
])('when every address %s, it is %s and no socket stays', async (behaviour, code, timeoutMs) => {
  const { get, open } = await host(behaviour, behaviour);
  expect((await get({ timeoutMs })).warnings).toMatchObject([{ code }]);
  await vi.waitFor(() => expect(open()).toBe(0));
});

test('HTTPS to a name checks the certificate against that name, and reuses the connection', async () => {
  const extensions = [{ name: 'subjectAltName', altNames: [{ type: 2, value: 'right.test' }] }];
  const { cert, private: key } = await generate(undefined, { extensions, algorithm: 'sha256' });
  const { port, requests, sockets } = await httpServer((_, response) => response.end(png()), { cert, key });
  const { connect } = tls;
  vi.spyOn(tls, 'connect').mockImplementation((options) => connect({ ...options, ca: cert }));
  vi.spyOn(dns, 'lookup').mockImplementation((_name, _options, answer) =>
    answer(null, [{ address: '127.0.0.1', family: 4 }]),
  );
  const get = (name, privateHosts = [name]) =>
    embed(`<img src="https://${name}:${port}/a.png">`, { privateHosts, cache: false, onError: 'throw' });
  for (let n = 0; n < 3; n++) await get('right.test');
  await expect(get('right.test', [])).rejects.toMatchObject({ code: 'PRIVATE_ADDRESS' });
  expect([requests.length, sockets.length, requests[0].socket.servername]).toEqual([3, 1, 'right.test']);
  await expect(get('wrong.test')).rejects.toThrow(/certificate/);
});
