import { once } from 'node:events';
import { readFileSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { folder, httpServer } from '@mailinlay/testing';
import { generate } from 'selfsigned';
import { expect, onTestFinished, test } from 'vitest';
import { root, run } from '../workspace.js';
import { BANNER } from './welcome.js';

const HOST = 'images.example.com';

/** A network that needs a proxy often has no DNS for the world outside. */
const WITHOUT_DNS = `require('node:dns').lookup = (name, options, done) =>
  done(Object.assign(new Error('No such name'), { code: 'ENOTFOUND' }));`;

/** A proxy that leads every tunnel to one port on loopback, and notes what it was asked for. */
async function proxyTo(port) {
  const tunnels = [];
  const proxy = createServer().on('connect', ({ url }, client) => {
    tunnels.push(url);
    client.write('HTTP/1.1 200 OK\r\n\r\n');
    pipeline(client, connect(port, '127.0.0.1'), client, () => {});
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close());
  return { url: `http://127.0.0.1:${proxy.address().port}`, tunnels };
}

test('the recipe in the manual downloads through HTTPS_PROXY, and still refuses a private address', async () => {
  const [, recipe] = /## Behind a proxy.*?```ts\n(.*?)```/s.exec(
    readFileSync(join(root, 'docs/stacks.md'), 'utf8'),
  );
  const { cert, private: key } = await generate([{ name: 'commonName', value: HOST }], {
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 2, value: HOST }] }],
    algorithm: 'sha256',
  });
  const origin = await httpServer((_, response) => response.end(BANNER), { cert, key });
  const { url, tunnels } = await proxyTo(origin.port);
  const project = folder({
    'recipe.mjs': recipe,
    'without-dns.cjs': WITHOUT_DNS,
    'ca.pem': cert,
    'emails/welcome.html': `<img src="https://${HOST}/a.png" alt=""><img src="${origin.url}/b.png" alt="">`,
    'node_modules/.keep': '',
  });
  symlinkSync(root, join(project, 'node_modules/mailinlay'));
  symlinkSync(join(root, 'node_modules/undici'), join(project, 'node_modules/undici'));

  const env = {
    HTTPS_PROXY: url,
    https_proxy: url,
    NO_PROXY: '',
    no_proxy: '',
    NODE_EXTRA_CA_CERTS: 'ca.pem',
  };
  const output = await run(project, process.execPath, ['--require', './without-dns.cjs', 'recipe.mjs'], env);
  expect(output.trim()).toBe('1 images, 1 warnings');
  expect(tunnels).toEqual([`${HOST}:443`]);
  expect(origin.requests.map(({ url }) => url)).toEqual(['/a.png']);
});
