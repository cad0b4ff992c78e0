import { once } from 'node:events';
import { createServer } from 'node:net';
import { listen } from '@mailinlay/cli/internal';
import { expect, test } from 'vitest';

test('it listens on the port asked for, on loopback only', async () => {
  const server = createServer();
  const port = await listen(server, 0);
  await once(server.close(), 'close');
  await listen(server, port);
  expect(server.address()).toMatchObject({ address: '127.0.0.1', port });
  server.close();
});
