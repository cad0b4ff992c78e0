import type { MessageFlags } from '../flags.js';
import { nameOf } from '../message/compose-content.js';
import { type Outgoing, prepareAloud } from '../message/prepare.js';
import { summarise } from '../message/summary.js';
import { isStdout, writeOutput } from '../output.js';
import { say } from '../terminal.js';

export async function build(input: string, flags: MessageFlags): Promise<void> {
  await write(await prepareAloud(input, flags), flags);
}

export async function write(prepared: Outgoing, flags: MessageFlags): Promise<void> {
  const { output } = flags;
  await writeOutput(prepared.message.stream(), output, prepared.inputs);
  const hasBcc = flags.bcc || prepared.content.headers?.some((header) => nameOf(header) === 'bcc');
  if (hasBcc && !flags.json)
    say('note: Bcc goes in the envelope, which a file does not keep. "mailinlay send" takes it as --bcc.');
  const usedStdout = isStdout(output);
  await summarise(prepared, flags, {
    text: `Wrote ${usedStdout ? 'the message' : output}`,
    usedStdout,
    fields: { output },
  });
}
