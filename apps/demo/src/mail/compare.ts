import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { embedImages } from '@mailinlay/nodemailer';
import { createTransport, type SendMailOptions } from 'nodemailer';
import PostalMime from 'postal-mime';
import type { Comparison, Draft } from '../api.js';
import { readMessage } from './read-message.js';
import type { Uploads } from './uploads.js';
import { writeMail } from './write-mail.js';

const transporter = createTransport({ streamTransport: true, newline: 'windows' });
transporter.use('compile', embedImages({ remote: false }));

async function build(mail: SendMailOptions): Promise<Buffer> {
  return buffer((await transporter.sendMail(mail)).message as Readable);
}

/** The draft as we build it, and the same HTML and images in the two trees that people often end up with. */
export async function compare(draft: Draft, uploads: Uploads): Promise<Comparison> {
  const { mail } = await writeMail(draft, uploads);
  const ours = await build(mail);
  const { html, attachments } = await PostalMime.parse(ours);
  const images = attachments.map(({ filename, mimeType, content, contentId = '' }) => ({
    file: {
      filename: filename ?? undefined,
      contentType: mimeType,
      content: Buffer.from(content as ArrayBuffer),
    },
    contentId,
  }));
  const read = async (parts: SendMailOptions['attachments']) =>
    readMessage(
      await build({
        from: mail.from,
        to: mail.to,
        subject: mail.subject,
        html,
        attachments: parts,
        embed: false,
      }),
    );

  // Nodemailer relates a part that has a `cid`, but not one that only has the header.
  const mixed = await read(
    images.map(({ file, contentId }) => ({ ...file, headers: { 'Content-ID': contentId } })),
  );
  const related = await read(images.map(({ file, contentId }) => ({ ...file, cid: contentId.slice(1, -1) })));
  // A client that does not look for images under mixed has only the HTML to show.
  const { previewHtml } = await read([]);
  return { mixed: { ...mixed, previewHtml }, related, ours: await readMessage(ours) };
}
