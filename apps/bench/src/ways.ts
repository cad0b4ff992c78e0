import { join } from 'node:path';
import { Readable } from 'node:stream';
import { compose, type EmbedOptions, embed, type Transform } from '@mailinlay/core';
import { embedImages } from '@mailinlay/nodemailer';
import { load } from 'cheerio';
import { compile } from 'html-to-text';
import { createMimeMessage } from 'mimetext';
import { createTransport, type SendMailOptions } from 'nodemailer';
import type { Workload } from './workloads.js';

/** Makes the message for one reader, and gives its bytes unless they went to a server. */
export type Way = (reader: number) => Promise<AsyncIterable<Buffer> | undefined>;

const FIELDS = { from: 'news@example.com', to: 'reader@example.com', subject: 'Trail notes' };

export function greeting(reader: number | string): string {
  return `Hello, reader ${reader}`;
}

/** Every way to make the workload's message, by name. Those that use Nodemailer use this transport. */
export async function waysFor({ folder, html }: Workload, transport: object, transform?: Transform) {
  const options: EmbedOptions = { baseDir: folder, remote: false, transform };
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
  const [bare, withPlugin] = [createTransport(transport), createTransport(transport)];
  withPlugin.use('compile', embedImages({ ...options, onWarning: () => {} }));
  const send = async (mail: SendMailOptions, transporter = bare) =>
    ((await transporter.sendMail(mail)) as { message?: Readable }).message;
  const toText = compile({ wordwrap: 130 });
  const composeFor = (reader: number) => compose({ ...FIELDS, ...email, html: personal(email.html, reader) });
  const first = composeFor(0);
  const finished = await first.toBuffer();

  const ways = {
    'by hand': (reader) =>
      send({ ...FIELDS, html: personal(email.html, reader), text, attachments: buffers }),
    'the recipe': (reader) => {
      const { html: rewritten, attachments } = recipe(personal(html, reader), folder);
      return send({ ...FIELDS, html: rewritten, text: toText(rewritten), attachments });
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
    'embed once, compose each': async (reader) => composeFor(reader).stream(),
    'embed + compose, text given': core({ text }),
    'plugin, text given': (reader) => send({ ...FIELDS, html: personal(html, reader), text }, withPlugin),
    'embed + compose, text generated': core({}),
    'the same, no cache': core({ cache: false }),
    'embed once': (reader) => {
      const message = composeFor(reader);
      return send({ envelope: message.envelope, raw: message.stream() });
    },
    'finished bytes': () => send({ envelope: first.envelope, raw: finished }),
  } satisfies Record<string, Way>;

  const close = () => {
    for (const transporter of [bare, withPlugin]) transporter.close();
  };
  return { email, ways, close };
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
