import { tooLarge } from '../asset.js';
import { isWhole } from '../formats/is-whole.js';
import type { Answer } from './transport.js';

/** The whole body. It stops as soon as it is over the limit. */
export async function readBody(answer: Answer, limit: number): Promise<Buffer> {
  if (Number(answer.headers['content-length']) > limit) throw tooLarge(limit);
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of answer.body(limit)) {
    size += chunk.length;
    if (size > limit) throw tooLarge(limit);
    chunks.push(chunk);
  }
  const content = Buffer.concat(chunks);
  if (answer.isUnframed && !isWhole(content)) throw new Error('the image was cut short');
  return content;
}
