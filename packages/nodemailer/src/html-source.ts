import { resolve as absolute, dirname } from 'node:path';
import type { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { MailinlayError, type Warning } from '@mailinlay/core';
import { decodeText, type Html } from '@mailinlay/core/internal';
import { type Content, type Entry, isEntry, type Mail } from './mail.js';
import { parseRawPart } from './raw-part.js';

export interface HtmlSource {
  /** In a form that `embed()` takes. */
  readonly input: string | Uint8Array | Readable | URL;
  /** Where it came from, when `input` no longer says. */
  readonly base?: Pick<Html, 'folder' | 'url'>;
  readonly warnings?: readonly Warning[];
  /** What else its entry says, such as headers. */
  readonly rest: Entry;
}

export function isOfType(type: 'html' | 'plain', { contentType, filename, path, href, raw }: Entry): boolean {
  const declared = contentType ?? /^content-type:\s*(.*)/im.exec(String(raw ?? '').slice(0, 2048))?.[1];
  if (declared) return declared.toLowerCase().startsWith(`text/${type}`);
  // Nodemailer then goes by the name, and takes what has none for plain text.
  const name = filename || path || href || (raw ? '' : '.txt');
  return (type === 'html' ? /\.html?(?:\?|$)|^data:text\/html/i : /\.txt$/i).test(name);
}

/** Reads any form of `html` that Nodemailer takes. Undefined for what is Nodemailer's to send or refuse. */
export async function htmlSource(html: Content, mail: Mail): Promise<HtmlSource | undefined> {
  if (!isEntry(html)) return { input: html, rest: {} };
  const { content, path, href, raw, encoding, httpHeaders, tls, ...rest } = html;
  if (raw) return parseRawPart(await resolve(raw, mail));
  if (content && isEntry(content)) return htmlSource({ ...rest, ...content }, mail);
  checkAccess(html, mail);

  const location = path || href || '';
  const isUrl = /^https?:\/\//i.test(location);
  // Only a path may name a file.
  if (!path && href && !isUrl && !/^data:/i.test(href)) return undefined;
  if (!location && !('content' in html)) {
    if (rest.contentType) return undefined;
    throw new MailinlayError(
      'INVALID_HTML',
      'The HTML must be a string, bytes, a stream, { content }, { path }, { href } or { raw }. If it is a promise, await it first.',
    );
  }
  // Core keeps to the limits, and knows the page's charset and final address.
  if (isUrl && !httpHeaders && !tls) return { input: new URL(location), rest };
  const isFile = location !== '' && !isUrl && !/^data:/i.test(location);
  const label = /charset="?(?!utf-?8)([\w-]+)/i.exec(rest.contentType ?? '')?.[1];
  if (!label && isFile) return { input: pathToFileURL(location), rest };
  if (!label && !location && !encoding) return { input: content ?? '', rest };

  const resolved = location || content ? await resolve(html, mail) : '';
  const { text, warnings } =
    typeof resolved === 'string' ? { text: resolved, warnings: [] } : await decodeText(resolved, label);
  const base = isUrl ? { url: new URL(location) } : isFile ? { folder: dirname(absolute(location)) } : {};
  return { input: text, warnings, base, rest };
}

export async function resolve(content: Content, mail: Mail): Promise<string | Buffer> {
  if (isEntry(content)) checkAccess(content, mail);
  const inner = isEntry(content) ? content.content : content;
  // Nodemailer 6 crashes on a stream of strings.
  if (typeof inner === 'object' && 'pipe' in inner)
    return (await import('node:stream/consumers')).buffer(inner);
  return new Promise((done, fail) => {
    // It writes into what it is given, so it gets a copy. Its four-argument form crashes Nodemailer 6 and 7.
    const holder = { html: isEntry(content) ? { ...content } : content };
    mail.resolveContent(holder, 'html', (error, value) => (error ? fail(error) : done(value)));
  });
}

/** Before version 9, resolveContent() ignores these switches. */
function checkAccess({ path, href }: Entry, { data }: Mail): void {
  const location = path || href || 'data:';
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
