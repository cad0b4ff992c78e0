import { createWriteStream, rmSync } from 'node:fs';
import { realpath, rename, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { MailinlayError } from '@mailinlay/core';
import { messageOf } from '@mailinlay/core/internal';

export function isStdout(path: string | undefined): path is undefined | '-' {
  return path === undefined || path === '-';
}

/** Writes to standard output, or to a file that is then either whole or untouched. It never replaces one of `inputs`. */
export async function writeOutput(
  content: Readable,
  path: string | undefined,
  inputs: readonly (string | URL)[],
): Promise<void> {
  if (isStdout(path)) return pipeline(content, process.stdout, { end: false });
  try {
    const [target, ...sources] = await Promise.all(
      [path, ...inputs].map((each) => realpath(each).catch(() => undefined)),
    );
    if (target && sources.includes(target)) throw new Error('it is also an input');
    const existing = await stat(path).catch(() => undefined);
    if (existing?.isDirectory()) throw new Error('it is a folder');
    // A device or a pipe cannot be replaced.
    if (existing && !existing.isFile()) await pipeline(content, createWriteStream(path));
    else await replaceFile(content, target ?? path, existing?.mode);
  } catch (cause) {
    if (cause instanceof MailinlayError) throw cause;
    const reason =
      (cause as NodeJS.ErrnoException).code === 'ENOENT' ? 'its folder does not exist' : messageOf(cause);
    throw new MailinlayError(
      'WRITE_FAILED',
      `Cannot write "${path}": ${reason}. Choose another place with -o.`,
      { cause },
    );
  }
}

async function replaceFile(content: Readable, path: string, mode: number | undefined): Promise<void> {
  const temporary = join(dirname(path), `.${basename(path).slice(0, 60)}.${process.pid}.tmp`);
  const discard = () => rmSync(temporary, { force: true });
  const interrupt = (signal: NodeJS.Signals) => {
    discard();
    process.kill(process.pid, signal);
  };
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    await pipeline(content, createWriteStream(temporary, { flags: 'wx', mode }));
    await rename(temporary, path);
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    discard();
  }
}
