import { basename, dirname, resolve, sep } from 'node:path';
import { type Attachment, type Email, MailinlayError } from '@mailinlay/core';
import { type AdapterOptions, decodeText } from '@mailinlay/core/internal';
import type { SavedMessage } from '@mailinlay/inspect/internal';
import { embedExport } from '../export/embed-export.js';
import { openFolder } from '../export/export.js';
import { embedDocument } from './embed-document.js';
import { foreignZip, refusal } from './foreign.js';
import { formatOf } from './format.js';
import type { Bytes, Input } from './read-input.js';

export interface InputOptions extends AdapterOptions {
  /** Which file of a folder or zip is the email. */
  readonly entry?: string | undefined;
}

export interface Header {
  readonly key: string;
  readonly value: string | { readonly prepared: true; readonly value: string };
}

/** What an input gives to a message. Only a message that is being repaired has more than an `email`. */
export interface Content {
  readonly email: Email;
  /** For counting: `saved` carries them. */
  readonly files?: readonly Attachment[];
  readonly headers?: readonly Header[];
  readonly saved?: SavedMessage;
}

/** Embeds whatever people have: HTML, MJML, a folder, a zip or a message. */
export async function embedInput(input: Input, { entry, ...given }: InputOptions): Promise<Content> {
  if ('folder' in input)
    return { email: await embedExport(await openFolder(input.name, input.folder), entry, given) };

  const { name, content, path, url, charset, host } = input;
  const format = await formatOf(content);
  // Whoever types an address means it, so the images on its host may be private too. Others still may not.
  const options = host ? { ...given, privateHosts: [...(given.privateHosts ?? []), host] } : given;
  if (format === 'zip') return { email: await embedExport(await exportIn(input), entry, options) };
  if (entry !== undefined) {
    const message = `--entry chooses a file in a zip or folder, and "${name}" is neither. Leave it out.`;
    throw new MailinlayError('INVALID_OPTION', message);
  }
  if (format === 'mail') return repair(input, options);
  if (format !== 'document') throw refusal(name, format);
  const document = { ...(await decodeText(content, charset)), folder: path && dirname(path), url };
  return { email: await embedDocument(document, options) };
}

async function repair({ content }: Bytes, options: AdapterOptions): Promise<Content> {
  const { repairEmail } = await import('@mailinlay/inspect/internal');
  const { files, headers, saved, ...email } = await repairEmail(content, options);
  return { email, files, headers, saved };
}

async function exportIn({ name, content, path }: Bytes) {
  const { openZip } = await import('../export/zip.js');
  const zip = await openZip(name, content, path ?? resolve(sep, basename(name)));
  const foreign = foreignZip(zip.names);
  if (foreign) throw refusal(name, foreign);
  return zip;
}
