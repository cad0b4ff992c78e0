import type { MessageFlags } from '../flags.js';
import { isStdout, writeOutput } from '../output.js';
import { prepare, summarise } from '../prepare.js';
import { inputFiles } from '../read-email.js';
import { say } from '../terminal.js';

export async function build(input: string, flags: MessageFlags): Promise<void> {
  const { output } = flags;
  const prepared = await prepare(input, flags);
  await writeOutput(prepared.message.stream(), output, inputFiles(input, flags));
  if (flags.bcc && !flags.json)
    say('note: --bcc goes in the envelope, which a file does not keep. "mailinlay send" uses it.');
  const usedStdout = isStdout(output);
  summarise(prepared, flags, {
    text: `Wrote ${usedStdout ? 'the message' : output}`,
    usedStdout,
    fields: { output },
  });
}
