import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { basename } from 'node:path';
import sharp, { type Region, type SharpOptions } from 'sharp';
import type { Pixels } from '../encode.js';

/** What sharp is asked to draw. */
export interface Order {
  readonly svg: string;
  readonly options: SharpOptions;
  readonly region: Region;
}

/**
 * The whole program of the process. It is text because a bundler would leave a file of its own behind.
 * It kills itself when its parent has gone, since an ordinary exit waits for the drawing.
 */
const PROGRAM = `
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
const sharp = require('node:module').createRequire(process.env.MAILINLAY_SHARP)('sharp');
sharp.cache(false);
process.on('message', ({ svg, options, region }) =>
  sharp(Buffer.from(svg), options).extract(region).raw().toBuffer().then(
    (data) => process.send({ data }),
    (error) => process.send({ error: error.message }),
  ),
);
process.send({});
`;

/** In a single executable or in Electron, `execPath` would start the whole application again. */
const RUNTIME = /^(?:node|nodejs|bun|deno)[\d.-]*(?:\.exe)?$/i;

/** A child process that draws one SVG at a time. Only killing it can stop librsvg. */
export class DrawingProcess {
  readonly #child: ChildProcess;
  readonly #ended = new AbortController();

  /** Resolves when it has loaded sharp. */
  readonly ready: Promise<unknown>;

  constructor() {
    if (!RUNTIME.test(basename(process.execPath))) throw new Error(`${process.execPath} is not Node`);
    // A debugger's port or a monitoring agent is for the parent alone. Yarn PnP needs its hook to find sharp.
    const NODE_OPTIONS = process.versions.pnp ? process.env.NODE_OPTIONS : '';
    this.#child = spawn(process.execPath, ['-e', PROGRAM], {
      env: { ...process.env, NODE_OPTIONS, MAILINLAY_SHARP: fileOfSharp() },
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      serialization: 'advanced',
      windowsHide: true,
    });
    this.#child.on('error', (error) => this.#ended.abort(error));
    this.#child.on('exit', (code, signal) =>
      this.#ended.abort(new Error(`the drawing process ended with ${signal ?? `code ${code}`}`)),
    );
    this.ready = this.#answer();
  }

  get hasEnded(): boolean {
    return this.#ended.signal.aborted;
  }

  async draw(order: Order): Promise<Pixels> {
    this.#child.send(order);
    const { data, error } = await this.#answer();
    if (!data) throw new Error(error);
    const { width, height } = order.region;
    return {
      data: Buffer.from(data.buffer, data.byteOffset, data.length),
      raw: { width, height, channels: 4 },
    };
  }

  kill(): void {
    this.#ended.abort();
    this.#child.kill('SIGKILL');
  }

  /** The process keeps its parent alive only while an answer is due. */
  async #answer(): Promise<{ data?: Uint8Array; error?: string }> {
    const { signal } = this.#ended;
    this.#child.ref();
    try {
      const [answer] = await once(this.#child, 'message', { signal });
      return answer;
    } catch (error) {
      throw signal.reason ?? error;
    } finally {
      this.#child.unref();
      // In Bun the channel has no such method, and follows the process.
      this.#child.channel?.unref?.();
    }
  }
}

/**
 * A file of the sharp that is loaded here, from the stack of one of its errors. In a bundle, neither
 * `import.meta.url` nor `require.resolve` can be relied on to lead to it.
 */
function fileOfSharp(): string {
  let stack = '';
  try {
    sharp().resize(-1);
  } catch (error) {
    if (error instanceof Error) stack = error.stack ?? '';
  }
  return /^\s*at (?:[^(\n]* \()?(.*sharp.*?):\d+:\d+\)?$/m.exec(stack)?.[1] ?? `${process.cwd()}/`;
}
