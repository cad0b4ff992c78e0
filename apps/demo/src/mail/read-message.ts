import type { Part } from '@mailinlay/cli/internal';
import { formatBytes } from '@mailinlay/core/internal';
import { inspect } from '@mailinlay/inspect';
import PostalMime, { type Attachment } from 'postal-mime';
import type { Reading, Summary } from '../api.js';
import { pictureOf } from '../picture.js';

type Node = Awaited<ReturnType<typeof inspect>>['tree'];

export type Cover = Omit<Summary, 'id' | 'origin'>;

const MOST_THUMBNAILS = 100;

/** Everything the page shows of a message comes from its bytes. */
export async function readMessage(raw: Buffer): Promise<Reading> {
  const { tree, problems, previewHtml } = await inspect(raw);
  const { subject, text, images } = await parse(raw);
  return {
    subject,
    size: formatBytes(raw.length),
    text: hasText(tree) ? text : undefined,
    previewHtml,
    tree: await toPart(tree, images.slice(0, MOST_THUMBNAILS)),
    problems,
  };
}

/** What the list shows. It draws only the largest image, since the whole inbox is read at each start. */
export async function readCover(raw: Buffer): Promise<Cover> {
  // This refuses what is not mail.
  await inspect(raw);
  const { subject, images } = await parse(raw);
  const [largest] = images.map(bytesOf).sort((a, b) => b.length - a.length);
  const picture = largest && (await pictureOf(largest));
  return { subject, size: formatBytes(raw.length), thumbnail: picture?.thumbnail };
}

async function parse(raw: Buffer) {
  // inspect reads damaged mail that postal-mime refuses, and its verdict is still worth showing.
  const mail = await PostalMime.parse(raw).catch(() => undefined);
  const images = (mail?.attachments ?? []).filter(({ mimeType }) => mimeType.startsWith('image/'));
  return { subject: mail?.subject || '(no subject)', text: mail?.text, images };
}

function bytesOf({ content }: Attachment): Uint8Array {
  return content instanceof ArrayBuffer ? new Uint8Array(content) : Buffer.from(content);
}

/** postal-mime may make up a text from the HTML, which is not what arrived. */
function hasText({ contentType, disposition, children }: Node): boolean {
  return (contentType === 'text/plain' && disposition !== 'attachment') || children.some(hasText);
}

/** Both parsers give parts in the order of the message, so a node takes the first image left that fits it. */
async function toPart(
  { contentType, size, filename, cid, children }: Node,
  images: Attachment[],
): Promise<Part> {
  const at = images.findIndex(
    (image) => image.mimeType === contentType && (!cid || image.contentId?.includes(cid)),
  );
  const [image] = at < 0 ? [] : images.splice(at, 1);
  const [parts, picture] = await Promise.all([
    Promise.all(children.map((child) => toPart(child, images))),
    image && pictureOf(bytesOf(image)),
  ]);
  return { contentType, size: formatBytes(size), filename, cid, picture, children: parts };
}
