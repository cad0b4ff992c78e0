import { createReadStream } from 'node:fs';
import { MailinlayError } from '@mailinlay/core';
import { cannotRead } from '@mailinlay/core/internal';

export async function inspectFile(file: string) {
  const { inspect, formatTree } = await import('@mailinlay/inspect');
  try {
    const inspection = await inspect(file === '-' ? process.stdin : createReadStream(file));
    return { inspection, drawing: formatTree(inspection.tree) };
  } catch (cause) {
    if (cause instanceof MailinlayError)
      throw new MailinlayError(cause.code, `${file}: ${cause.message}`, { cause });
    throw cannotRead(file, cause);
  }
}
