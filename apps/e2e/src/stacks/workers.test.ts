import { createRequire } from 'node:module';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { httpServer } from '@mailinlay/testing';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { run } from '../workspace.js';
import { project } from './project.js';
import { BANNER, expectWelcome, LOGO, welcomeHtml, writeFiles } from './welcome.js';

const folder = project('workers');
const CDN = 'https://images.example.com';

beforeAll(async () => {
  writeFiles(folder, { 'emails/logo.png': LOGO });
  await run(folder, 'npm', ['run', 'build'], { XDG_CONFIG_HOME: folder });
});

/** The worker as wrangler would deploy it. Whatever it fetches goes to `answer`, and never to a network. */
function startWorker(answer) {
  const require = createRequire(join(folder, 'package.json'));
  const { Miniflare } = require('miniflare');
  const { compatibility_date, compatibility_flags } = require('./wrangler.json');
  const worker = new Miniflare({
    modulesRoot: join(folder, 'dist'),
    modules: true,
    scriptPath: join(folder, 'dist/worker.js'),
    modulesRules: [{ type: 'Data', include: ['**/*.png'] }],
    compatibilityDate: compatibility_date,
    compatibilityFlags: compatibility_flags,
    cf: false,
    outboundService: answer,
  });
  onTestFinished(() => worker.dispose());
  return async (body) => (await worker.dispatchFetch('http://localhost/', { method: 'POST', body })).json();
}

test('a worker downloads with no option, follows redirects, and refuses private addresses', async () => {
  const forbidden = await httpServer((_, response) => response.end(BANNER));
  const redirects = { '/moved.png': `${CDN}/banner.png`, '/inward.png': `${forbidden.url}/b.png` };
  const asked = [];
  const post = startWorker(({ url }) => {
    asked.push(url);
    const location = redirects[new URL(url).pathname];
    return location
      ? new Response(null, { status: 302, headers: { location } })
      : new Response(BANNER, { headers: { 'cache-control': 'max-age=3600' } });
  });
  const sources = ['asset:logo.png', `${CDN}/moved.png`, `${forbidden.url}/a.png`, `${CDN}/inward.png`];
  const body = welcomeHtml(sources, `${CDN}/left.png`);

  // Requests share the module, and with it the cache, but may not touch each other's streams or timers.
  for (const { raw, type, warnings } of [
    ...(await Promise.all([post(body), post(body)])),
    await post(body),
  ]) {
    expect(warnings.map(({ code }) => code)).toEqual(['PRIVATE_ADDRESS', 'PRIVATE_ADDRESS']);
    expect(type).toBe('multipart/related');
    await expectWelcome(raw);
  }
  expect(new Set(asked)).toEqual(new Set(['banner', 'inward', 'moved'].map((name) => `${CDN}/${name}.png`)));
  expect(forbidden.sockets).toEqual([]);
});

test('a worker unpacks a compressed SVG', async () => {
  const post = startWorker(() => new Response(null, { status: 404 }));
  const svgz = gzipSync('<svg xmlns="http://www.w3.org/2000/svg"/>').toString('base64');
  const { raw } = await post(`<img src="data:image/svg+xml;base64,${svgz}" alt="" data-embed="true">`);
  expect(raw).toContain('Content-Type: image/svg+xml');
});
