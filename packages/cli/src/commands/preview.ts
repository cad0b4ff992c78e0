import { Readable } from 'node:stream';
import type { MessageFlags } from '../flags.js';
import { optionsOf } from '../message/options.js';
import type { PrepareOptions } from '../message/prepare.js';
import { isStdout, writeOutput } from '../output.js';
import { findingLine } from '../review/format.js';
import { inspectMessage, open, type SavedMessage, type Template } from '../review/open.js';
import { errorsAmong, review } from '../review/review.js';
import { say } from '../terminal.js';

interface PreviewFlags extends MessageFlags {
  readonly watch?: boolean;
  readonly port: number;
}

export async function preview(typed: string, flags: PreviewFlags): Promise<void> {
  const { output, port } = flags;
  const options = await optionsOf(flags);
  if (flags.watch) {
    const { watch } = await import('../watch/watch.js');
    return watch(typed, flags, options, port);
  }
  const inputs = [typed];
  const opened = await open(typed, options);
  const page = await ('eml' in opened
    ? messagePage(opened)
    : templatePage(opened, flags, { ...options, onFile: (path) => void inputs.push(path) }));
  if (page === undefined) process.exitCode = 1;
  else {
    await writeOutput(Readable.from([page]), output, inputs);
    if (!isStdout(output)) say(`Wrote ${output}`);
  }
}

async function messagePage(message: SavedMessage): Promise<string> {
  const { previewHtml, problems } = await inspectMessage(message);
  for (const { severity, code, message } of problems)
    if (severity === 'error') say(`warning: ${message} [${code}]`);
  return previewHtml;
}

/** A template that `build` would refuse has no page. */
async function templatePage(template: Template, flags: MessageFlags, options: PrepareOptions) {
  const { file, faults, prepared } = await review(template, flags, options);
  for (const fault of faults) say(findingLine(fault));
  if (!prepared || errorsAmong(faults) > 0) return undefined;
  return (await inspectMessage({ file, eml: await prepared.message.toBuffer() })).previewHtml;
}
