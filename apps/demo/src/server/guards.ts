import type { IncomingMessage } from 'node:http';
import { isFromOwnPage } from '@mailinlay/cli/internal';
import { MailinlayError } from '@mailinlay/core';
import { formatBytes } from '@mailinlay/core/internal';

export function refuseStrangers(request: IncomingMessage): void {
  if (!isFromOwnPage(request)) {
    throw new MailinlayError(
      'FORBIDDEN',
      'The demo answers only its own page. Open the address that it printed.',
    );
  }
}

/** What is over the cap is read and dropped: a browser shows no answer until it has sent everything. */
export async function readBody(request: IncomingMessage, cap: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request) {
    size += chunk.length;
    if (size <= cap) chunks.push(chunk);
  }
  if (size <= cap) return Buffer.concat(chunks);
  throw new MailinlayError(
    'UPLOAD_LIMIT',
    `That is ${formatBytes(size)}, and the demo takes up to ${formatBytes(cap)}. Use a smaller one.`,
  );
}
