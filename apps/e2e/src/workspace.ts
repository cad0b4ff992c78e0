import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, onTestFinished } from 'vitest';

/** The repository's root. */
export const root = fileURLToPath(new URL('../../../', import.meta.url));

const SET_BY_THE_TEST_RUN = /^(?:npm_(?!config_registry)|INIT_CWD$|NODE_ENV$|NODE_PATH$)/;

const NO_TELEMETRY = {
  DO_NOT_TRACK: '1',
  DENO_NO_UPDATE_CHECK: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  WRANGLER_SEND_METRICS: 'false',
  WRANGLER_HIDE_BANNER: 'true',
  YARN_ENABLE_TELEMETRY: '0',
};

function freshTerminal(more: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !SET_BY_THE_TEST_RUN.test(name));
  return { ...Object.fromEntries(inherited), ...NO_TELEMETRY, ...more };
}

/** Runs a program as if typed in a fresh terminal, and gives its output. A failure shows all that it printed. */
export function run(
  cwd: string,
  program: string,
  args: readonly string[],
  more: NodeJS.ProcessEnv = {},
): Promise<string> {
  return new Promise((resolve, reject) => {
    execFile(program, args, { cwd, env: freshTerminal(more), maxBuffer: 2 ** 26 }, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    );
  });
}

/** Starts a Node program that serves until the test ends, and waits until it prints `ready`. */
export async function serve(
  cwd: string,
  args: readonly string[],
  ready: RegExp,
  more: NodeJS.ProcessEnv = {},
) {
  // In a group of its own, so that the processes that it starts end with it.
  const child = spawn(process.execPath, args, { cwd, env: freshTerminal(more), detached: true });
  const closed = once(child, 'close');
  onTestFinished(async () => {
    if (child.pid && child.exitCode === null) process.kill(-child.pid, 'SIGKILL');
    await closed;
  });
  let output = '';
  await new Promise<void>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output += chunk;
        if (ready.test(output)) resolve();
      });
    }
    closed.then(() => reject(new Error(`${args.join(' ')} ended:\n${output}`)), reject);
  });
  return { output: () => output };
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A folder outside the checkout, for all the tests of a file. */
export function scratchFolder(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'mailinlay-')));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Packs the package that is built in this folder, and gives the tarball's path. */
export async function pack(folder: string, destination: string): Promise<string> {
  const args = ['pack', '--ignore-scripts', '--silent', '--pack-destination', destination];
  return join(destination, (await run(folder, 'npm', args)).trim());
}

export function npmInstall(cwd: string, args: readonly string[]): Promise<string> {
  return run(cwd, 'npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...args]);
}
