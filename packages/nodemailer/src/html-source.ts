import type { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { MailinlayError } from '@mailinlay/core';
import type { Content, Entry, Mail } from './mail.js';
import { parseRawPart } from './raw-part.js';

export interface HtmlSource {
  /** In a form that `embed()` takes. */
  readonly input: string | Uint8Array | Readable | URL;
  /** The address that it came from. */
  readonly baseUrl?: string;
  /** What else its entry says, such as headers. */
  readonly rest: Entry;
}

function isEntry(content: Content): content is Entry {
  return typeof content === 'object' && !(content instanceof Uint8Array) && !('pipe' in content);
}

export function isOfType(type: 'html' | 'plain', { contentType, filename, path, href, raw }: Entry): boolean {
  const declared = contentType ?? /^content-type:\s*(.*)/im.exec(String(raw ?? '').slice(0, 2048))?.[1];
  if (declared) return declared.toLowerCase().startsWith(`text/${type}`);
  // Nodemailer then goes by the name, and takes what has none for plain text.
  const name = filename ?? path ?? href ?? (raw ? '' : '.txt');
  return (type === 'html' ? /\.html?(?:\?|$)|^data:text\/html/i : /\.txt$/i).test(name);
}

/** Reads any form of `html` that Nodemailer takes. Undefined for a raw part that is not HTML. */
export async function htmlSource(html: Content, mail: Mail): Promise<HtmlSource | undefined> {
  if (!isEntry(html)) return { input: html, rest: {} };
  const { content, path, href, raw, encoding, ...rest } = html;
  if (raw) return parseRawPart(await resolve(raw, mail));
  const location = path ?? href;
  if (!location) {
    if (content && isEntry(content)) return htmlSource({ ...rest, ...content }, mail);
    const isCoded = typeof content === 'string' && encoding && !/^(?:utf-?8|(?:us-?)?ascii)$/i.test(encoding);
    return { input: isCoded ? await resolve({ content, encoding }, mail) : (content ?? ''), rest };
  }
  if (/^data:/i.test(location)) return { input: await resolve(html, mail), rest };
  if (/^https?:\/\//i.test(location)) return { input: await resolve(html, mail), baseUrl: location, rest };
  checkAccess(html, mail);
  return { input: pathToFileURL(location), rest };
}

function resolve(content: Content, mail: Mail): Promise<string | Buffer> {
  if (isEntry(content)) checkAccess(content, mail);
  return new Promise((done, fail) => {
    // It writes into what it is given, so it gets a copy. Its four-argument form crashes Nodemailer 6 and 7.
    const holder = { html: isEntry(content) ? { ...content } : content };
    mail.resolveContent(holder, 'html', (error, value) => (error ? fail(error) : done(value)));
  });
}

/** Before version 9, resolveContent() ignores these switches. */
function checkAccess({ path, href }: Entry, { data }: Mail): void {
  const location = path ?? href ?? 'data:';
  if (/^data:/i.test(location)) return;
  const isUrl = /^https?:\/\//i.test(location);
  if (isUrl ? data.disableUrlAccess : data.disableFileAccess) throw accessDisabled(isUrl ? 'Url' : 'File');
}

export function accessDisabled(
  what: 'File' | 'Url',
  { url, line, column }: Partial<MailinlayError> = {},
): MailinlayError {
  const subject = url ? `"${url}" (line ${line}, column ${column})` : 'the HTML';
  return new MailinlayError(
    'ACCESS_DISABLED',
    `${what} access rejected for ${subject}, because disable${what}Access is set. Give the content itself, or lift that setting.`,
    { url, line, column },
  );
}
