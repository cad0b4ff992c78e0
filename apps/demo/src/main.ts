import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MailinlayError } from '@mailinlay/core';
import { messageOf } from '@mailinlay/core/internal';
import { formatTree, inspect } from '@mailinlay/inspect';
import { openDemo } from './demo.js';
import { LIMITS } from './limits.js';
import { readSamples } from './samples/samples.js';

const USUAL_PORT = 4387;

async function main(): Promise<void> {
  const port = parsePort(process.env.PORT || String(USUAL_PORT));
  const dropFolder = resolve(process.env.DROP_DIR || fileURLToPath(new URL('../inbox', import.meta.url)));
  const demo = await openDemo(dropFolder);
  // Under npm, Ctrl-C comes twice: from the terminal, and passed on.
  let stopping: Promise<void> | undefined;
  const stop = () => {
    stopping ??= demo.close().then(() => process.exit());
  };
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);

  try {
    console.log(`Sending three samples through Nodemailer to ${demo.smtpUrl}\n`);
    // The inbox has the newest first, so the simplest sample goes last.
    for (const sample of (await readSamples()).reverse()) {
      const { raw, summary } = await demo.send({
        ...sample,
        mode: 'compatible',
        layout: 'related',
        optimize: true,
      });
      console.log(`${summary.origin}: "${summary.subject}" arrived (${summary.size})`);
      console.log(`${formatTree((await inspect(raw)).tree).trimEnd()}\n`);
    }
    console.log(`Saved as .eml files in ${dropFolder} (the newest ${LIMITS.messages} are kept)\n`);
    const web = await demo.serve(port);
    if (port !== 0 && web.port !== port) console.log(`Port ${port} is taken, so this is a free one.`);
    console.log(`Playground: ${web.url}\nPress Ctrl-C to stop.`);
  } catch (error) {
    if (!stopping) fail(error);
    stop();
  }
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new MailinlayError('INVALID_OPTION', `PORT must be a number from 0 to 65535, not "${text}".`);
}

function fail(error: unknown): void {
  console.error(`The demo could not start: ${messageOf(error)}`);
  process.exitCode = 1;
}

main().catch(fail);
