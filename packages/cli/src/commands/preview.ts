import { Readable } from 'node:stream';
import { inspectFile } from '../inspect-file.js';
import { isStdout, writeOutput } from '../output.js';
import { say } from '../terminal.js';

export async function preview(file: string, { output }: { readonly output?: string }): Promise<void> {
  const { previewHtml, problems } = (await inspectFile(file)).inspection;
  await writeOutput(Readable.from([previewHtml]), output, [file]);
  for (const { severity, code, message } of problems)
    if (severity === 'error') say(`warning: ${message} [${code}]`);
  if (!isStdout(output)) say(`Wrote ${output}`);
}
