import type { IncomingMessage } from 'node:http';
import { pipeline, type Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { sniff } from '../../common/media-type.js';
import { tooLarge } from '../asset.js';

const DECODERS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);
const TRAILERS: Readonly<Record<string, Buffer>> = {
  png: Buffer.from('IEND'),
  jpg: Buffer.from([0xff, 0xd9]),
  gif: Buffer.from([0x00, 0x3b]),
};

/** The whole body, decompressed. It stops as soon as either form is over the limit. */
export async function readBody(response: IncomingMessage, limit: number): Promise<Buffer> {
  const { headers } = response;
  if (Number(headers['content-length']) > limit) throw tooLarge(limit);
  let body: Readable = response;
  const decoder = DECODERS.get(headers['content-encoding']?.toLowerCase() ?? '')?.();
  if (decoder) {
    body = pipeline(response, decoder, () => {});
    let received = 0;
    response.on('data', (chunk: Buffer) => {
      received += chunk.length;
      if (received > limit) decoder.destroy(tooLarge(limit));
    });
  }
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > limit) throw tooLarge(limit);
    chunks.push(chunk);
  }
  const content = Buffer.concat(chunks);
  // RFC 9112 §6.3: with no length and no chunks, HTTP cannot tell the end of a body from a broken connection.
  const trailer = TRAILERS[sniff(content)?.extension ?? ''];
  const isFramed = headers['content-length'] || headers['transfer-encoding'] || decoder;
  if (!isFramed && trailer && !content.subarray(-32).includes(trailer))
    throw new Error('the image was cut short');
  return content;
}
