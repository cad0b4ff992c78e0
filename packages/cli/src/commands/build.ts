import type { MessageFlags } from '../flags.js';
import { isStdout, writeOutput } from '../output.js';
import { prepare, summarise } from '../prepare.js';
import { say } from '../terminal.js';

export async function build(input: string, flags: MessageFlags): Promise<void> {
  const { output, attach = [] } = flags;
  const prepared = await prepare(input, flags);
  await writeOutput(prepared.message.stream(), output, [input, ...attach]);
  if (flags.bcc && !flags.json)
    say('note: --bcc goes in the envelope, which a file does not keep. "mailinlay send" uses it.');
  const usedStdout = isStdout(output);
  summarise(prepared, flags, {
    text: `Wrote ${usedStdout ? 'the message' : output}`,
    usedStdout,
    fields: { output },
  });
}
