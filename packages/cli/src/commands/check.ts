import { MailinlayError } from '@mailinlay/core';
import { inspectFile } from '../inspect-file.js';
import { count, fail, printable } from '../terminal.js';

/** One file that cannot be read does not keep the others from being checked. */
export async function check(files: readonly string[], { json }: { readonly json?: boolean }): Promise<void> {
  const results: object[] = [];
  for (const file of files) {
    try {
      const { inspection, drawing } = await inspectFile(file);
      const { tree, problems, notes } = inspection;
      const errors = problems.filter(({ severity }) => severity === 'error').length;
      if (errors > 0) process.exitCode = 1;
      results.push({ file, tree, problems, ...(notes.length > 0 && { notes }) });
      if (json) continue;
      const verdict =
        problems.length > 0
          ? `${count(errors, 'error')}, ${count(problems.length - errors, 'warning')}`
          : 'no problems';
      const lines = [...problems, ...notes.map((note) => ({ ...note, severity: 'note' }))].map(
        ({ severity, code, message }) => printable(`${severity}: ${message} [${code}]`),
      );
      process.stdout.write(`${[`${printable(file)}: ${verdict}`, drawing, ...lines].join('\n')}\n\n`);
    } catch (error) {
      if (!(error instanceof MailinlayError)) throw error;
      results.push({
        file,
        tree: null,
        problems: [{ code: error.code, severity: 'error', message: error.message }],
      });
      fail(error);
    }
  }
  if (json) process.stdout.write(`${JSON.stringify(results, null, 2)}\n`);
}
