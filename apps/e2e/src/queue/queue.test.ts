import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { cidOf, folder, readMail, smtpServer } from '@mailinlay/testing';
import { Queue } from 'bullmq';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { installed } from '../clients/programs.js';
import { QUEUE } from './newsletter.js';

const HERE = import.meta.dirname;
const IMAGES = ['logo.png', 'banner.png'].map((name) => readFileSync(join(HERE, 'emails', name)));
const READERS = Array.from({ length: 1000 }, (_, id) => ({
  id,
  name: `Zoë <${id}> & Co`,
  address: `reader${id}@example.org`,
}));
const PATIENTLY = { timeout: 240_000, interval: 100 };

beforeAll(() => void execFileSync('npm', ['run', 'build'], { cwd: HERE }), 120_000);

/** A process that does not outlive the test. */
function start(program, args, env = {}) {
  const child = spawn(program, args, {
    cwd: HERE,
    env: { ...process.env, ...env },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const exit = once(child, 'exit');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exit;
  });
  return Object.assign(child, { exit });
}

async function startRedis() {
  const program = installed('redis-server');
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const redis = start(program, ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '', '--dir', folder()]);
  let log = '';
  redis.stdout.on('data', (chunk) => (log += chunk));
  await vi.waitFor(() => expect(log).toContain('Ready to accept connections'), { timeout: 60_000 });
  return `redis://127.0.0.1:${port}`;
}

test('every reader gets a whole message, though one of two workers is killed', {
  timeout: 600_000,
}, async () => {
  const REDIS_URL = await startRedis();
  const run = (script, env) => start(process.execPath, [`../../dist/queue/${script}`], { REDIS_URL, ...env });
  const produce = () => {
    const producer = run('producer.js');
    producer.stdin.end(JSON.stringify(READERS));
    return producer.exit;
  };

  const arrivals = [];
  let unacknowledged: string | undefined;
  const smtp = await smtpServer({
    async onData(stream, { hostNameAppearsAs: worker, envelope }, acknowledge) {
      const to = envelope.rcptTo[0].address;
      // The kill may cut other messages short, and a server delivers none of those.
      const raw = await buffer(stream).catch(() => undefined);
      if (!raw) return;
      arrivals.push({ raw, worker, to });
      if (unacknowledged || worker !== 'doomed' || arrivals.length < READERS.length / 2) return acknowledge();
      // The worst moment: the server has the message, and the worker does not know it yet.
      unacknowledged = to;
      doomed.kill('SIGKILL');
    },
  });
  // Each greets the server with its name.
  const [doomed, survivor] = ['doomed', 'survivor'].map((name) =>
    run('worker.js', { SMTP_URL: `${smtp.url}?name=${name}` }),
  );
  const queue = new Queue(QUEUE, { connection: { url: REDIS_URL } });
  onTestFinished(() => queue.close());
  await expect.poll(() => queue.getWorkersCount(), PATIENTLY).toBe(2);

  expect(await produce()).toEqual([0, null]);
  await expect.poll(() => queue.getCompletedCount(), PATIENTLY).toBe(READERS.length);
  expect(doomed.signalCode).toBe('SIGKILL');

  survivor.kill('SIGTERM');
  expect(await survivor.exit).toEqual([0, null]);
  // A second run of the producer adds nothing.
  expect(await produce()).toEqual([0, null]);
  expect(await queue.getJobCounts('waiting', 'failed')).toMatchObject({ waiting: 0, failed: 0 });

  expect(new Set(arrivals.map(({ to }) => to))).toEqual(new Set(READERS.map(({ address }) => address)));
  expect(arrivals.filter(({ to }) => to === unacknowledged).map(({ worker }) => worker)).toEqual([
    'doomed',
    'survivor',
  ]);

  // Whichever worker wrote it, each message has the same cids, and the right bytes under them.
  for (const { raw, to } of arrivals) {
    const { id, name } = READERS.find(({ address }) => address === to);
    const mail = await readMail(raw);
    expect(mail.messageId).toBe(`<winter-${id}@example.com>`);
    expect(mail.subject).toBe(`The winter list, for ${name}`);
    expect(mail.text).toContain(`Hello ${name}`);
    expect(mail.html).toContain(`Hello Zoë &lt;${id}&gt; &amp; Co`);
    expect(mail.html.match(/(?<=src="cid:)[^"]+/g)).toEqual(IMAGES.map(cidOf));
    expect(mail.attachments.map(({ cid, content }) => [cid, cidOf(content)])).toEqual(
      IMAGES.map((image) => [cidOf(image), cidOf(image)]),
    );
  }
});
