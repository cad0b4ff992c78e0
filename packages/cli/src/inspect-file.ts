import { createReadStream } from 'node:fs';
import { MailinlayError } from '@mailinlay/core';
import { messageOf } from '@mailinlay/core/internal';

export async function inspectFile(file: string) {
  const { inspect, formatTree } = await import('@mailinlay/inspect');
  try {
    const result = await inspect(file === '-' ? process.stdin : createReadStream(file));
    return { ...result, drawing: formatTree(result.tree) };
  } catch (cause) {
    if (cause instanceof MailinlayError)
      throw new MailinlayError(cause.code, `${file}: ${cause.message}`, { cause });
    const { code } = cause as NodeJS.ErrnoException;
    const reason =
      code === 'ENOENT' ? 'there is no such file' : code === 'EISDIR' ? 'it is a folder' : messageOf(cause);
    throw new MailinlayError(
      code === 'ENOENT' ? 'FILE_NOT_FOUND' : 'FILE_UNREADABLE',
      `Cannot read "${file}": ${reason}. Check its path.`,
      { cause },
    );
  }
}
