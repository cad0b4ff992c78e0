import { Splitter } from '@zone-eu/mailsplit';
import PostalMime from 'postal-mime';

// Parsers that are not ours.

/** The message as postal-mime reads it, with each attachment's bytes and bare cid. */
export async function readMail(raw: Uint8Array | string) {
  const mail = await PostalMime.parse(raw);
  const attachments = mail.attachments.map((attachment) => ({
    ...attachment,
    cid: attachment.contentId?.slice(1, -1),
    content: Buffer.from(attachment.content as ArrayBuffer),
  }));
  return { ...mail, attachments };
}

interface Part {
  readonly type: string;
  readonly parentNode: Part | false;
  readonly contentType: string;
  readonly multipart: string | false;
}

/** The tree as mailsplit reads it, such as `related(alternative(text/plain, text/html), image/png)`. */
export async function treeOf(raw: Uint8Array | string): Promise<string> {
  const splitter = new Splitter({ ignoreEmbedded: true });
  splitter.end(raw);
  const nodes = ((await splitter.toArray()) as Part[]).filter(({ type }) => type === 'node');
  const show = (node: Part): string =>
    node.multipart
      ? `${node.multipart}(${nodes
          .filter(({ parentNode }) => parentNode === node)
          .map(show)
          .join(', ')})`
      : node.contentType;
  return show(nodes[0] as Part);
}
