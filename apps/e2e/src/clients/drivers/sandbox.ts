import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { installed } from '../programs.js';

/** Joins its standard streams to a loopback port, which it gives two minutes to open. */
const RELAY = `
const deadline = Date.now() + 120000;
(function attempt() {
  const socket = require('node:net').connect(process.argv[1], '127.0.0.1');
  const retry = () => (Date.now() < deadline ? setTimeout(attempt, 100) : process.exit(1));
  socket.once('error', retry).once('connect', () => {
    socket.off('error', retry).on('close', () => process.stdin.destroy());
    process.stdin.pipe(socket).pipe(process.stdout);
  });
})();`;

/**
 * Linux namespaces with loopback as the only network. Their first process is a `cat` that reads from ours:
 * however ours ends, the pipe closes, and the kernel kills all that runs inside.
 */
export class Sandbox {
  // Not os.tmpdir(), which may be closed to the users that Dovecot changes to.
  readonly folder = mkdtempSync('/tmp/mailinlay-e2e-');
  /** What the servers inside have printed. */
  log = '';

  private constructor(private readonly holder: ChildProcessWithoutNullStreams) {
    chmodSync(this.folder, 0o755);
  }

  /** Sets something up in a new sandbox, which is closed again if that fails. */
  static async open<T>(setUp: (sandbox: Sandbox) => Promise<T>): Promise<T> {
    const init = `${installed('ip', 'iproute2')} link set lo up && echo ready && exec cat`;
    const namespaces = ['--net', '--pid', '--fork', '--mount-proc'];
    const holder = spawn(installed('unshare', 'util-linux'), [...namespaces, 'sh', '-c', init]);
    const complaint = text(holder.stderr);
    await Promise.race([once(holder.stdout, 'data'), once(holder, 'exit')]);
    if (holder.exitCode !== null)
      throw new Error(`This suite needs root on Linux, to make a private network. ${await complaint}`);
    const sandbox = new Sandbox(holder);
    try {
      return await setUp(sandbox);
    } catch (cause) {
      await sandbox.close();
      throw new Error(`${String(cause)}\n${sandbox.log.slice(-2000)}`, { cause });
    }
  }

  /** Writes a file into the sandbox's folder, and gives its path. */
  write(name: string, content: string | Uint8Array, mode = 0o644): string {
    const path = join(this.folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content, { mode });
    return path;
  }

  spawn(command: readonly string[], env: NodeJS.ProcessEnv = {}): ChildProcessWithoutNullStreams {
    const [nsenter, ...args] = this.#enter();
    const child = spawn(nsenter, [...args, ...command], {
      env: { PATH: process.env.PATH, HOME: this.folder, LANG: 'C.UTF-8', ...env },
    });
    // A program that has ended shows as output that ends too soon.
    child.stdin.on('error', () => {});
    child.stderr.on('data', (chunk) => (this.log += chunk));
    return child;
  }

  /** Starts a program that runs until the sandbox closes. */
  serve(command: readonly string[], env?: NodeJS.ProcessEnv): void {
    this.spawn(command, env).stdout.on('data', (chunk) => (this.log += chunk));
  }

  /** A connection to a port inside, made as soon as it listens. */
  connect(port: number): Pick<ChildProcessWithoutNullStreams, 'stdin' | 'stdout'> {
    return this.spawn([process.execPath, '-e', RELAY, String(port)]);
  }

  /** A script that runs the program inside, for a library that does its own spawning. */
  wrap(program: string): string {
    return this.write('wrapper.sh', `#!/bin/sh\nexec ${this.#enter().join(' ')} '${program}' "$@"\n`, 0o755);
  }

  async close(): Promise<void> {
    this.holder.stdin.end();
    if (this.holder.exitCode === null && !this.holder.signalCode) await once(this.holder, 'exit');
    rmSync(this.folder, { recursive: true, force: true });
  }

  #enter(): [string, ...string[]] {
    const ns = `/proc/${this.holder.pid}/ns`;
    return [
      installed('nsenter', 'util-linux'),
      `--net=${ns}/net`,
      `--mount=${ns}/mnt`,
      `--pid=${ns}/pid_for_children`,
    ];
  }
}
