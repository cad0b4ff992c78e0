import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MailinlayError } from '@mailinlay/core';
import { messageOf } from '@mailinlay/core/internal';
import { formatTree, inspect } from '@mailinlay/inspect';
import { openDemo } from './demo.js';
import { readSamples, SAMPLES } from './samples/samples.js';

type Demo = Awaited<ReturnType<typeof openDemo>>;

async function main(): Promise<void> {
  const port = portSetting('PORT', 4387);
  const smtpPort = portSetting('SMTP_PORT', 4325);
  const dropFolder = resolve(process.env.DROP_DIR || fileURLToPath(new URL('../inbox', import.meta.url)));
  const demo = await openDemo(dropFolder, smtpPort);
  // Under npm, Ctrl-C comes twice: from the terminal, and passed on.
  let stopping: Promise<void> | undefined;
  const stop = () => {
    stopping ??= demo.close().then(() => process.exit());
  };
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);

  try {
    await sendMissingSamples(demo);
    const web = await demo.serve(port);
    console.log(`The inbox is kept as .eml files in ${dropFolder}\n`);
    sayIfTaken('SMTP_PORT', smtpPort, demo.smtpPort);
    console.log(`Send your own mail to ${demo.smtpUrl}, with any login or none.`);
    sayIfTaken('PORT', port, web.port);
    console.log(`Playground: ${web.url}\nPress Ctrl-C to stop.`);
  } catch (error) {
    if (!stopping) fail(error);
    stop();
  }
}

/** A sample that is in the inbox from the last run is not sent again, so the visitor's mail stays on top. */
async function sendMissingSamples({ inbox, send, smtpUrl }: Demo): Promise<void> {
  const notes = (await inbox.entries()).map(({ note }) => note);
  const missing = (await readSamples()).filter(
    ({ kind }) =>
      !notes.some(({ madeFrom, origin }) => madeFrom === 'sample' && origin === SAMPLES[kind].label),
  );
  if (missing.length > 0) console.log(`Sending samples through Nodemailer to ${smtpUrl}\n`);
  // The inbox has the newest first, so the simplest sample goes last.
  for (const sample of missing.reverse()) {
    const summary = await send({ ...sample, mode: 'compatible', layout: 'related', optimize: true });
    const { tree } = await inspect((await inbox.get(summary.id)).raw);
    console.log(`${summary.origin}: "${summary.subject}" arrived (${summary.size})`);
    console.log(`${formatTree(tree).trimEnd()}\n`);
  }
}

function portSetting(name: string, usual: number): number {
  const text = process.env[name] || String(usual);
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new MailinlayError('INVALID_OPTION', `${name} must be a number from 0 to 65535, not "${text}".`);
}

function sayIfTaken(name: string, wanted: number, given: number): void {
  if (wanted !== 0 && given !== wanted)
    console.log(`Port ${wanted} is taken, so this is a free one. Set ${name} for one that stays the same.`);
}

function fail(error: unknown): void {
  console.error(`The demo could not start: ${messageOf(error)}`);
  process.exitCode = 1;
}

main().catch(fail);
