import type { Part } from '@mailinlay/cli/internal';
import { formatBytes } from '@mailinlay/core/internal';
import { inspect } from '@mailinlay/inspect';
import PostalMime, { type Attachment } from 'postal-mime';
import type { Reading } from '../api.js';
import { pictureOf } from '../picture.js';

type Node = Awaited<ReturnType<typeof inspect>>['tree'];

const MOST_THUMBNAILS = 100;

/** Everything the page shows of a message comes from its bytes. */
export async function readMessage(raw: Buffer): Promise<Reading> {
  const { tree, problems, previewHtml } = await inspect(raw);
  // inspect reads damaged mail that postal-mime refuses, and its verdict is still worth showing.
  const mail = await PostalMime.parse(raw).catch(() => undefined);
  const images = (mail?.attachments ?? []).filter(({ mimeType }) => mimeType.startsWith('image/'));
  return {
    subject: mail?.subject || '(no subject)',
    size: formatBytes(raw.length),
    text: hasText(tree) ? mail?.text : undefined,
    previewHtml,
    tree: await toPart(tree, images.slice(0, MOST_THUMBNAILS)),
    problems,
  };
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
  const content = at < 0 ? undefined : images.splice(at, 1)[0]?.content;
  const [parts, picture] = await Promise.all([
    Promise.all(children.map((child) => toPart(child, images))),
    content instanceof ArrayBuffer ? pictureOf(new Uint8Array(content)) : undefined,
  ]);
  return { contentType, size: formatBytes(size), filename, cid, picture, children: parts };
}
