import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { folder, httpServer, treeOf } from '@mailinlay/testing';
import { expect, onTestFinished, test } from 'vitest';

function run(port, smtpPort = 0) {
  const [drop, temporary] = [folder(), folder()];
  const child = spawn(process.execPath, [fileURLToPath(new URL('../dist/main.js', import.meta.url))], {
    env: {
      ...process.env,
      PORT: String(port),
      SMTP_PORT: String(smtpPort),
      DROP_DIR: drop,
      TMPDIR: temporary,
    },
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  let output = '';
  const ready = new Promise<string>((resolve) =>
    child.stdout.on('data', (chunk) => {
      output += chunk;
      if (output.includes('Ctrl-C')) resolve(output);
    }),
  );
  return { child, drop, temporary, ready, errors: text(child.stderr), exit: once(child, 'exit') };
}

test.each(['SIGINT', 'SIGTERM'] as const)('it sends, saves, prints and serves until %s', async (signal) => {
  const { child, drop, temporary, ready, errors, exit } = run(0);
  const output = await ready;
  expect(output.match(/multipart\/related/g)).toHaveLength(3);
  expect(output).toContain(drop);
  const trees = await Promise.all(readdirSync(drop).map((file) => treeOf(readFileSync(join(drop, file)))));
  expect(trees).toEqual(Array(3).fill(expect.stringMatching(/^related\(alternative/)));

  const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(output) ?? [];
  expect(await (await fetch(`${url}/api/messages`)).json()).toMatchObject([
    { origin: 'HTML' },
    { origin: 'MJML' },
    { origin: 'React Email' },
  ]);
  child.kill(signal);
  expect(await exit).toEqual([0, null]);
  expect(await errors).toBe('');
  expect(readdirSync(temporary)).toEqual([]);
});

test('it says so when PORT is taken, and takes a free one', async () => {
  const { port } = await httpServer(() => {});
  const output = await run(port).ready;
  expect(output).toContain(`Port ${port} is taken`);
  expect(output).toMatch(new RegExp(`Playground: http://127.0.0.1:(?!${port}\\n)\\d+`));
});

test('a PORT that is no port gets one line', async () => {
  const { errors, exit } = run('eighty');
  expect(await errors).toMatch(/^.*PORT must be a number.*\n$/);
  expect(await exit).toEqual([1, null]);
});

test('it says so when SMTP_PORT is taken, and takes a free one', async () => {
  const { port } = await httpServer(() => {});
  const output = await run(0, port).ready;
  expect(output).toMatch(
    new RegExp(`Port ${port} is taken.*SMTP_PORT.*\\n.*smtp://127.0.0.1:(?!${port},)\\d+`),
  );
});
