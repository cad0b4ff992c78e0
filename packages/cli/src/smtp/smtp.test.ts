import { once } from 'node:events';
import { createServer } from 'node:net';
import { compose } from '@mailinlay/core';
import { smtpServer } from '@mailinlay/testing';
import { expect, test } from 'vitest';
import { deliver } from './deliver.js';
import { serverUrl } from './server-url.js';

const message = compose({ from: 'me@example.com', to: 'you@example.com', text: 'Hi' });
const send = async (url) => deliver(message, serverUrl(url));
const refuse = (text, responseCode) => (_, __, done) =>
  done(Object.assign(new Error(text), { responseCode }));

test.each([
  ['smtp://me:se#cret@127.0.0.1:1', /%23/],
  ['smtp://me:12#cret@127.0.0.1:1', /%23/],
  ['smtp://me:12/cret@127.0.0.1:1', /%2F/],
  ['smtp://me@example.com:12?cret@127.0.0.1:1', /%3F/],
  ['smtp://me:s@cret#1@127.0.0.1:1', /%23/],
  ['me:secret@127.0.0.1:1', /start with smtp:/],
  ['https://me:secret@127.0.0.1:1', /start with smtp:/],
  ['smtp://me:secret', /host and port/],
  ['smtp://me:secret@127.0.0.1:99999', /host and port/],
  [' ', /Name the server/],
])('the address %j is refused without being quoted', (url, expected) => {
  expect(() => serverUrl(url)).toThrow(expected);
  expect(() => serverUrl(url)).not.toThrow('cret');
});

test.each([
  ['a%23%2F%3F', 'a#/?'],
  ['a@b:c d', 'a@b:c d'],
  ['100%', '100%'],
])('the password %j reaches the server as %j', async (written, password) => {
  const logins = [];
  const { port } = await smtpServer({
    allowInsecureAuth: true,
    onAuth: (login, _, done) => done(null, { user: logins.push(login) }),
  });
  await send(`smtp://me@example.com:${written}@127.0.0.1:${port}`);
  expect(logins).toMatchObject([{ username: 'me@example.com', password }]);
});

test.each([
  ['smtps://', {}, /does not start with TLS\. Write smtp:\/\//],
  ['smtps://', { secure: true }, /certificate is not trusted.*NODE_EXTRA_CA_CERTS/],
  ['smtp://', { disabledCommands: [] }, /certificate is not trusted/],
  ['smtp://', { secure: true }, /write smtps:\/\//, '?greetingTimeout=100'],
  ['smtp://', { authOptional: false }, /wants a login/],
  ['smtp://', { onMailFrom: refuse('Not yours', 550) }, /refused the sender \(550 Not yours\).*--from/],
  ['smtp://', { onRcptTo: refuse('Who', 550) }, /refused every recipient/],
  ['smtp://', { onRcptTo: refuse('Busy', 451) }, /Try again later/],
])('%s to a server with %o names the cause and the cure', async (scheme, options, expected, query = '') => {
  const { port } = await smtpServer(options);
  await expect(send(`${scheme}127.0.0.1:${port}${query}`)).rejects.toThrow(expected);
});

test('a server that has stopped', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  await expect(send(`smtp://127.0.0.1:${port}`)).rejects.toThrow(/refused the connection.*running/);
});

test('a reply that quotes the password is shown without it', async () => {
  const { port } = await smtpServer({
    allowInsecureAuth: true,
    onAuth: ({ password }, _, done) => done(new Error(`Not ${password}`)),
  });
  await expect(send(`smtp://me:se%23cret@127.0.0.1:${port}`)).rejects.toThrow(
    'refused the login (535 Not …)',
  );
});
