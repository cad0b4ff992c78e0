import { join } from 'node:path';
import { Readable } from 'node:stream';
import { compose, type EmbedOptions, embed } from '@mailinlay/core';
import { embedImages } from '@mailinlay/nodemailer';
import { load } from 'cheerio';
import Handlebars from 'handlebars';
import { compile } from 'html-to-text';
import { createMimeMessage } from 'mimetext';
import { createTransport, type SendMailOptions } from 'nodemailer';
import type { Workload } from './workloads.js';

/** Makes the message for one reader. */
export type Way = (reader: number) => Promise<AsyncIterable<Buffer>>;

/** A Nodemailer transporter, with or without the plugin, as a function from mail to its bytes. */
export type Sender = (
  plugin?: ReturnType<typeof embedImages>,
) => (mail: SendMailOptions) => Promise<AsyncIterable<Buffer>>;

const FIELDS = { from: 'news@example.com', to: 'reader@example.com', subject: 'Trail notes' };

export function greeting(reader: number | string): string {
  return `Hello, reader ${reader}`;
}

export function streamSender(options: object = {}): Sender {
  return (plugin) => {
    const transporter = createTransport({ streamTransport: true, ...options });
    if (plugin) transporter.use('compile', plugin);
    return async (mail) => (await transporter.sendMail(mail)).message as Readable;
  };
}

/** Every way to make the workload's message, by name. */
export async function waysFor({ folder, html }: Workload, sender: Sender) {
  const options: EmbedOptions = { baseDir: folder, remote: false };
  const email = await embed(html, options);
  const { text = '' } = email;
  const personal = (source: string, reader: number | string) => {
    const at = source.lastIndexOf('<');
    return `${source.slice(0, at)}<p>${greeting(reader)}</p>${source.slice(at)}`;
  };
  const core =
    (more: EmbedOptions): Way =>
    async (reader) =>
      compose({ ...FIELDS, ...(await embed(personal(html, reader), { ...options, ...more })) }).stream();
  // The peers get buffers of their own, which share nothing with our cache.
  const buffers = email.attachments.map((part) => ({ ...part, content: Buffer.from(part.content) }));
  const [plain, withPlugin] = [sender(), sender(embedImages({ ...options, onWarning: () => {} }))];
  const toText = compile({ wordwrap: 130 });
  const template = await embed(personal(html, '{{reader}}'), options);
  const [fillHtml, fillText] = [
    Handlebars.compile(template.html),
    Handlebars.compile(template.text, { noEscape: true }),
  ];
  const filled = (reader: number) => ({ ...FIELDS, html: fillHtml({ reader }), text: fillText({ reader }) });

  const ways = {
    'by hand': (reader) =>
      plain({ ...FIELDS, html: personal(email.html, reader), text, attachments: buffers }),
    'the recipe': (reader) => {
      const { html: rewritten, attachments } = recipe(personal(html, reader), folder);
      return plain({ ...FIELDS, html: rewritten, text: toText(rewritten), attachments });
    },
    mimetext: async (reader) => {
      const message = createMimeMessage();
      message.setSender(FIELDS.from);
      message.setRecipient(FIELDS.to);
      message.setSubject(FIELDS.subject);
      message.addMessage({ contentType: 'text/plain', data: text });
      message.addMessage({ contentType: 'text/html', data: personal(email.html, reader) });
      for (const { cid, filename, contentType, content } of buffers) {
        message.addAttachment({
          inline: true,
          filename,
          contentType,
          data: content.toString('base64'),
          headers: { 'Content-ID': cid },
        });
      }
      return Readable.from([Buffer.from(message.asRaw())]);
    },
    'embed once, compose each': async (reader) =>
      compose({ ...FIELDS, ...email, html: personal(email.html, reader) }).stream(),
    'embed + compose, text given': core({ text }),
    'plugin, text given': (reader) => withPlugin({ ...FIELDS, html: personal(html, reader), text }),
    'embed + compose, text generated': core({}),
    'the same, no cache': core({ cache: false }),
    'template, by hand': (reader) => plain({ ...filled(reader), attachments: buffers }),
    'template, embedded once': (reader) => {
      const message = compose({ ...template, ...filled(reader) });
      return plain({ envelope: message.envelope, raw: message.stream() });
    },
  } satisfies Record<string, Way>;

  const finished = await compose({ ...FIELDS, ...email, html: personal(email.html, 0) }).toBuffer();
  const copy: Way = async () => Readable.from([Buffer.from(finished)]);
  return { email, ways: { ...ways, 'copying the bytes': copy } };
}

export type WayName = keyof Awaited<ReturnType<typeof waysFor>>['ways'];

/** What people write today: cheerio, and attachments by path. */
function recipe(html: string, folder: string) {
  const $ = load(html);
  const cids = new Map<string, string>();
  const toCid = (url: string) => {
    if (/^(?:[a-z]+:|\/\/|#|$)/i.test(url)) return url;
    if (!cids.has(url)) cids.set(url, `image${cids.size}@example.com`);
    return `cid:${cids.get(url)}`;
  };
  $('img[src]').attr('src', (_, url) => toCid(url));
  $('[background]').attr('background', (_, url) => toCid(url));
  $('[style*="url("]').attr('style', (_, style) =>
    style.replace(/url\(['"]?([^'")]+)['"]?\)/g, (_, url) => `url(${toCid(url)})`),
  );
  return { html: $.html(), attachments: [...cids].map(([url, cid]) => ({ cid, path: join(folder, url) })) };
}
