import { posix } from 'node:path';
import { MailinlayError } from '@mailinlay/core';
import { firstTag } from '../input/markup.js';
import { type Export, isLitter } from './export.js';

/** Gives the text of one of the export's files, or nothing if it has none. */
type Peek = (name: string) => Promise<string>;

const DOCUMENT_NAME = /\.(?:x?html?|mjml)$/i;
const ASSET_NAME =
  /\.(?:png|jpe?g|gif|webp|avif|svg|ico|psd|pdf|zip|css|[jt]sx?|json|md|woff2?|[ot]tf|mp4)$/i;
const INCLUDE = /<mj-include\s[^<>]*?\bpath\s*=\s*["']([^"']+)/g;
const MOST_LISTED = 20;

export class SeveralEmails extends MailinlayError {
  constructor(
    name: string,
    readonly choices: readonly string[],
  ) {
    const cure = `Choose one with --entry, such as --entry "${choices[0]}".`;
    super('SEVERAL_EMAILS', `"${name}" holds ${choices.length} emails: ${listed(choices)}. ${cure}`);
  }
}

/** The file of an export that is the email: the one that was asked for, or else the only one. */
export async function findEntry({ name, names }: Export, wanted: string | undefined, peek: Peek) {
  const files = names.filter((each) => !isLitter(each)).sort();
  const [entry, ...others] = wanted === undefined ? await emailsAmong(files, peek) : named(wanted, files);
  if (entry && others.length > 0) throw new SeveralEmails(name, [entry, ...others]);
  if (entry) return entry;
  if (wanted === undefined) {
    const held = files.length > 0 ? `, only ${listed(files)}` : '';
    const message = `"${name}" holds no HTML or MJML email${held}. Export the email as HTML, with its images.`;
    throw new MailinlayError('NO_EMAIL', message);
  }
  const emails = await emailsAmong(files, peek);
  const cure = emails.length > 0 ? `Choose among ${listed(emails)}.` : 'Check its path.';
  throw new MailinlayError('FILE_NOT_FOUND', `"${name}" has no file "${wanted}" for --entry. ${cure}`);
}

/** By its path, or by the end of it, in any letter case or Unicode form. */
function named(wanted: string, files: readonly string[]): string[] {
  const path = posix.normalize(wanted.replaceAll('\\', '/'));
  if (files.includes(path)) return [path];
  const whole = files.filter((file) => fold(file) === fold(path));
  return whole.length > 0 ? whole : files.filter((file) => fold(file).endsWith(`/${fold(path)}`));
}

/** Names only say where to look first. With no email under such a name, any file that starts like one will do. */
async function emailsAmong(files: readonly string[], peek: Peek): Promise<string[]> {
  const documents = files.filter((file) => DOCUMENT_NAME.test(file));
  const others = files.filter((file) => !DOCUMENT_NAME.test(file) && !ASSET_NAME.test(file));
  const emails = await withoutPieces(documents, peek);
  if (emails.length > 0) return emails;
  const unnamed: string[] = [];
  for (const file of others)
    if (/^(?:html|head|body|table|mjml)$/i.test(firstTag(await peek(file)) ?? '')) unnamed.push(file);
  return withoutPieces(unnamed, peek);
}

/** Leaves out MJML's partials, and what Word and browsers save in "name_files" beside "name.html". */
async function withoutPieces(files: readonly string[], peek: Peek): Promise<string[]> {
  if (files.length < 2) return [...files];
  const pieces = new Set<string>();
  for (const file of files) {
    const text = await peek(file);
    if (firstTag(text)?.startsWith('mj-')) pieces.add(fold(file));
    for (const [, path = ''] of text.matchAll(INCLUDE))
      pieces.add(fold(posix.join(posix.dirname(file), path)));
  }
  const companions = new Set(files.map((file) => file.replace(DOCUMENT_NAME, '_files')));
  return files.filter((file) => !pieces.has(fold(file)) && !companions.has(posix.dirname(file)));
}

function fold(name: string): string {
  return name.normalize().toLowerCase();
}

function listed(names: readonly string[]): string {
  const shown = names.slice(0, MOST_LISTED).map((name) => `"${name}"`);
  return shown.join(', ') + (names.length > MOST_LISTED ? ` and ${names.length - MOST_LISTED} more` : '');
}
