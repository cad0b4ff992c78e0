import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { png, smtpServer, folder as temporary } from '@mailinlay/testing';
import { beforeAll, describe, expect, test } from 'vitest';
import { freePort, run, serve } from '../workspace.js';
import { project } from './project.js';
import { DRAWN, expectImages, writeFiles } from './welcome.js';

const folder = project('drawing', 'next');
const NEXT = 'node_modules/next/dist/bin/next';
const IMAGES = {
  'public/public.png': png(0xe01010),
  'emails/imported.png': png(0x10e010),
  'emails/beside.png': png(0x1010e0),
};

beforeAll(() => writeFiles(folder, IMAGES));

/** Starts the site, and has it send once from its route and once from its server action, and draw SVG. */
async function expectToSend(cwd, args) {
  const { url: SMTP_URL, inbox } = await smtpServer();
  const port = await freePort();
  const site = `http://127.0.0.1:${port}`;
  const server = await serve(cwd, args, /Ready/, { SMTP_URL, PORT: String(port), HOSTNAME: '127.0.0.1' });

  const route = await fetch(`${site}/api/welcome`, { method: 'POST' });
  expect(await route.text(), server.output()).toBe('Sent');

  // The form as a browser without JavaScript posts it.
  const body = new FormData();
  body.set(/\$ACTION_ID_\w+/.exec(await (await fetch(site)).text())[0], '');
  const action = await fetch(site, { method: 'POST', body, headers: { origin: site } });
  await action.text();
  expect(action.status, server.output()).toBe(200);

  expect(inbox).toHaveLength(2);
  for (const { raw } of inbox) await expectImages(raw, Object.values(IMAGES));

  const drawn = await fetch(`${site}/api/draw`, { method: 'POST' });
  expect(await drawn.json(), server.output()).toEqual(DRAWN);
}

test('next dev', () => expectToSend(folder, [NEXT, 'dev', '--hostname', '127.0.0.1']));

describe('after next build', () => {
  beforeAll(async () => {
    // What `next dev` left must not stand in for what the build lacks.
    rmSync(join(folder, '.next'), { recursive: true, force: true });
    await run(folder, 'npm', ['run', 'build']);
  });

  test('next start', () => expectToSend(folder, [NEXT, 'start', '--hostname', '127.0.0.1']));

  test('standalone, away from the project', async () => {
    const deployed = temporary();
    const copies = { '.next/standalone': '.', '.next/static': '.next/static', public: 'public' };
    for (const [from, to] of Object.entries(copies))
      cpSync(join(folder, from), join(deployed, to), { recursive: true, verbatimSymlinks: true });
    await expectToSend(deployed, ['server.js']);
  });
});
