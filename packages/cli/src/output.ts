import { type BigIntStats, createReadStream, createWriteStream, fstatSync, rmSync, statSync } from 'node:fs';
import { realpath, rename } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { MailinlayError } from '@mailinlay/core';
import { messageOf, sniff } from '@mailinlay/core/internal';
import { isClosedPipe } from './terminal.js';

const SIGNATURE_BYTES = 4096;

export function isStdout(path: string | undefined): path is undefined | '-' {
  return path === undefined || path === '-';
}

/**
 * Writes to standard output, or to a file that is then either whole or untouched.
 * It never replaces one of `inputs`, among which `-` is standard input, or an image.
 */
export async function writeOutput(
  content: Readable,
  path: string | undefined,
  inputs: readonly string[],
): Promise<void> {
  if (isStdout(path)) return writeStdout(content);
  try {
    const existing = statsOf(path);
    if (existing?.isFile() && inputs.some((input) => isSameFile(existing, statsOf(input))))
      throw new Error('it is also an input');
    if (existing?.isFile() && (await isImage(path))) throw new Error('it is an image');
    if (existing?.isDirectory()) throw new Error('it is a folder');
    // A device or a pipe cannot be replaced.
    if (existing && !existing.isFile()) await pipeline(content, createWriteStream(path));
    else if (existing) await replaceFile(content, await realpath(path), Number(existing.mode));
    else await replaceFile(content, path, undefined);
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

async function writeStdout(content: Readable): Promise<void> {
  try {
    await pipeline(content, process.stdout, { end: false });
  } catch (error) {
    if (!isClosedPipe(error)) throw error;
  }
}

function statsOf(path: string): BigIntStats | undefined {
  try {
    return path === '-' ? fstatSync(0, { bigint: true }) : statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

/** By identity and not by path, which links and letter case can spell in many ways. */
function isSameFile(a: BigIntStats, b: BigIntStats | undefined): boolean {
  return a.dev === b?.dev && a.ino === b.ino;
}

/** The HTML may name an image that is never read, as in a rule that nothing uses. */
async function isImage(path: string): Promise<boolean> {
  const type = await buffer(createReadStream(path, { end: SIGNATURE_BYTES })).then(sniff, () => undefined);
  return type?.contentType.startsWith('image/') ?? false;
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
