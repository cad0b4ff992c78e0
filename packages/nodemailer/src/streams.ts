import type { Readable } from 'node:stream';
import { type Content, isEntry, type MailData } from './mail.js';

/**
 * Runs `work` while Nodemailer does not yet listen to the caller's streams. One that failed meanwhile
 * would crash the process, so its error fails the send instead. After any failure they are all closed.
 */
export async function watchingStreams<T>(data: MailData, work: () => Promise<T>): Promise<T> {
  const { html, text, amp, watchHtml, icalEvent, alternatives, attachments } = data;
  const streams = [html, text, amp, watchHtml, icalEvent, alternatives, attachments]
    .flat()
    .flatMap(streamsIn);
  if (streams.length === 0) return work();
  const failure = new Promise<never>((_, reject) => {
    for (const stream of streams) stream.on('error', reject);
  });
  try {
    return await Promise.race([failure, work()]);
  } catch (error) {
    for (const stream of streams) stream.destroy?.();
    throw error;
  }
}

function streamsIn(content: Content | undefined): Readable[] {
  if (!content || typeof content !== 'object' || content instanceof Uint8Array) return [];
  return isEntry(content) ? [content.content, content.raw].flatMap(streamsIn) : [content];
}
