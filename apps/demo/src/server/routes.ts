import type { IncomingMessage } from 'node:http';
import { MailinlayError } from '@mailinlay/core';
import { decodeText } from '@mailinlay/core/internal';
import type { Draft, Message, Options, Sample, Setup } from '../api.js';
import { Fields } from '../fields.js';
import { LIMITS } from '../limits.js';
import { compare } from '../mail/compare.js';
import { type Inbox, titleOf } from '../mail/inbox.js';
import type { PostOffice } from '../mail/post-office.js';
import { readMessage } from '../mail/read-message.js';
import type { Uploads } from '../mail/uploads.js';
import { kindOf } from '../mail/write-mail.js';
import { KINDS, readSamples } from '../samples/samples.js';
import { readBody } from './guards.js';
import { json, type Reply } from './reply.js';

/** By method and path, in which `*` stands for the id or name that a handler is given. */
export type Routes = Record<string, (request: IncomingMessage, name: string) => Reply | Promise<Reply>>;

export function apiRoutes(
  postOffice: PostOffice,
  inbox: Inbox,
  uploads: Uploads,
  dropFolder: string,
): Routes {
  const listMessages = async () => json((await inbox.entries()).map(({ summary }) => summary));
  return {
    'GET /api/setup': async () =>
      json<Setup>({ samples: await readSamples(), smtpUrl: postOffice.url, dropFolder }),
    'POST /api/send': async (request) => json(await postOffice.send(await readDraft(request), uploads)),
    'POST /api/compare': async (request) => json(await compare(await readDraft(request), uploads)),
    'PUT /api/exports/*': async (request, name) => {
      const zip = await readBody(request, LIMITS.messageBytes);
      const entry = queryOf(request).get('entry') ?? undefined;
      return json(await postOffice.sendExport(name, zip, entry, optionsInQuery(request)));
    },
    'POST /api/decode': async (request) => {
      const { text: source } = await decodeText(await readBody(request, LIMITS.draftBytes));
      return json<Omit<Sample, 'subject'>>({ kind: kindOf({ kind: 'html', source }), source });
    },

    'GET /api/messages': listMessages,
    'PUT /api/messages/*': async (request, name) => {
      const raw = await readBody(request, LIMITS.messageBytes);
      return json(await inbox.add(raw, { origin: name, warnings: [] }));
    },
    'DELETE /api/messages': () => inbox.clear().then(listMessages),
    'GET /api/messages/*': async (_, id) => {
      const { raw, summary, note } = await inbox.get(id);
      return json<Message>({ ...summary, ...(await readMessage(raw)), ...note });
    },
    'POST /api/messages/*/repair': async (request, id) =>
      json(await postOffice.repair(id, optionsInQuery(request))),
    'GET /api/messages/*/eml': async (_, id) => {
      const { raw, summary } = await inbox.get(id);
      return {
        headers: {
          'content-type': 'message/rfc822',
          'content-disposition': attachmentNamed(`${titleOf(summary.subject)}.eml`),
        },
        body: raw,
      };
    },

    'GET /api/uploads': () => json(uploads.list()),
    'PUT /api/uploads/*': async (request, name) => {
      await uploads.add(name, await readBody(request, LIMITS.imageBytes));
      return json(uploads.list());
    },
    'DELETE /api/uploads/*': async (_, name) => {
      await uploads.remove(name);
      return json(uploads.list());
    },
  };
}

/** Only these fields are taken, so a request cannot set an option such as `baseDir`, or an `html` of `{ path }`. */
async function readDraft(request: IncomingMessage): Promise<Draft> {
  const invalid = (problem: string) => new MailinlayError('INVALID_DRAFT', `In the draft, ${problem}`);
  const fields = new Fields(String(await readBody(request, LIMITS.draftBytes)), invalid);
  const source = fields.text('source');
  if (source.trim() === '') throw invalid('the source is empty. Write something, or restore the sample.');
  const kind = fields.oneOf('kind', KINDS);
  return {
    kind,
    subject: fields.text('subject'),
    source,
    isOwn: fields.isSet('isOwn'),
    ...optionsIn(fields),
  };
}

/** RFC 6266 §4.3: the plain name is for a client that does not read the encoded one. */
function attachmentNamed(name: string): string {
  const plain = name
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/[^\w.-]/gu, '_');
  return `attachment; filename="${plain}"; filename*=UTF-8''${encodeURIComponent(name)}`;
}

function queryOf({ url = '' }: IncomingMessage): URLSearchParams {
  return new URLSearchParams(url.split('?')[1]);
}

function optionsInQuery(request: IncomingMessage): Options {
  const given = queryOf(request).get('options');
  if (given === null) return { mode: 'compatible', layout: 'related', optimize: false };
  const invalid = (problem: string) => new MailinlayError('INVALID_OPTION', `In the options, ${problem}`);
  return optionsIn(new Fields(given, invalid));
}

function optionsIn(fields: Fields): Options {
  return {
    mode: fields.oneOf('mode', ['compatible', 'self-contained', 'all']),
    layout: fields.oneOf('layout', ['related', 'alternative']),
    optimize: fields.oneOf('optimize', [true, false]),
  };
}
