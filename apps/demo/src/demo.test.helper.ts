import { once } from 'node:events';
import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { folder, readMail } from '@mailinlay/testing';
import { expect, onTestFinished } from 'vitest';
import { openDemo } from './demo.js';
import { readSamples } from './samples/samples.js';

export async function start(dropFolder = folder()) {
  const demo = await openDemo(dropFolder);
  onTestFinished(demo.close);
  const { port } = await demo.serve(0);
  const samples = await readSamples();

  // Unlike fetch, this sends any Host header, and a path as it is written.
  async function call(method, path, body = undefined, headers = {}) {
    const [response] = await once(
      request({ host: '127.0.0.1', port, method, path, headers }).end(body),
      'response',
    );
    const bytes = await buffer(response);
    const json =
      response.headers['content-type'] === 'application/json' ? JSON.parse(String(bytes)) : undefined;
    return { status: response.statusCode, headers: response.headers, bytes, json };
  }
  const draft = (kind, changes = {}) =>
    JSON.stringify({
      ...samples.find((sample) => sample.kind === kind),
      ...{ mode: 'compatible', layout: 'related', optimize: true },
      ...changes,
    });
  const send = (kind, changes = {}) => call('POST', '/api/send', draft(kind, changes));
  async function arrive(kind, changes = {}) {
    const sent = await send(kind, changes);
    expect(sent.json).toHaveProperty('id');
    const message = (await call('GET', `/api/messages/${sent.json.id}`)).json;
    const raw = (await call('GET', `/api/messages/${sent.json.id}/eml`)).bytes;
    return { ...message, raw, mail: await readMail(raw) };
  }
  return { port, smtpUrl: demo.smtpUrl, call, draft, send, arrive };
}
