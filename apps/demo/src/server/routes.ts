import type { IncomingMessage } from 'node:http';
import { MailinlayError } from '@mailinlay/core';
import type { Draft, Message, Options, Setup } from '../api.js';
import { Fields } from '../fields.js';
import { LIMITS } from '../limits.js';
import { compare } from '../mail/compare.js';
import type { Inbox } from '../mail/inbox.js';
import type { PostOffice } from '../mail/post-office.js';
import { readMessage } from '../mail/read-message.js';
import { KINDS, readSamples } from '../samples/samples.js';
import { readBody } from './guards.js';
import { json, type Reply } from './reply.js';
import type { Uploads } from './uploads.js';

/** By method and path, in which `*` stands for the id or name that a handler is given. */
export type Routes = Record<string, (request: IncomingMessage, name: string) => Reply | Promise<Reply>>;

export function apiRoutes(postOffice: PostOffice, inbox: Inbox, uploads: Uploads): Routes {
  return {
    'GET /api/setup': async () => json<Setup>({ samples: await readSamples(), smtpUrl: postOffice.url }),
    'POST /api/send': async (request) => json((await postOffice.send(await readDraft(request))).summary),
    'POST /api/compare': async (request) => json(await compare(await readDraft(request), uploads.folder)),
    'PUT /api/exports/*': async (request, name) => {
      const zip = await readBody(request, LIMITS.messageBytes);
      const entry = queryOf(request).get('entry') ?? undefined;
      return json((await postOffice.sendExport(name, zip, entry, optionsInQuery(request))).summary);
    },

    'GET /api/messages': () => json(inbox.list()),
    'PUT /api/messages/*': async (request, name) => {
      const raw = await readBody(request, LIMITS.messageBytes);
      const { summary } = await inbox.add(raw, name).catch((error) => {
        throw error instanceof MailinlayError
          ? new MailinlayError(error.code, `${name}: ${error.message}`)
          : error;
      });
      return json(summary);
    },
    'DELETE /api/messages': () => {
      inbox.clear();
      return json(inbox.list());
    },
    'GET /api/messages/*': async (_, id) => {
      const { raw, summary, sent } = inbox.get(id);
      return json<Message>({ ...summary, ...(await readMessage(raw)), warnings: [], ...sent });
    },
    'POST /api/messages/*/repair': async (request, id) =>
      json((await postOffice.repair(id, optionsInQuery(request))).summary),
    'GET /api/messages/*/eml': (_, id) => {
      const { raw, name } = inbox.get(id);
      return {
        headers: {
          'content-type': 'message/rfc822',
          'content-disposition': `attachment; filename="${name}.eml"`,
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
  return { kind: fields.oneOf('kind', KINDS), subject: fields.text('subject'), source, ...optionsIn(fields) };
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
