import { dirname, join } from 'node:path';
import { type Email, MailinlayError } from '@mailinlay/core';
import { type AdapterOptions, withReader } from '@mailinlay/core/internal';
import { embedDocument } from '../input/embed-document.js';
import { refusal } from '../input/foreign.js';
import { formatOfText } from '../input/format.js';
import type { Export } from './export.js';
import { findEntry } from './find-entry.js';

export interface ExportOptions extends AdapterOptions {
  /** Told which file is the email, as a path from the root. */
  readonly onEntry?: (entry: string) => void;
}

/** Embeds the email of a folder or zip. It may use any file in there, and those of `baseDir`. */
export async function embedExport(
  source: Export,
  wanted: string | undefined,
  { onEntry, ...options }: ExportOptions,
): Promise<Email> {
  const { root, archive } = source;
  const { entry, decoded } = await withReader({ ...options, archive }, async (reader) => {
    const read = async (name: string) =>
      reader.readText(reader.findFile(name.replace(/[%?#]/g, encodeURIComponent), [root], [root]), 'page');
    const peek = (name: string) =>
      read(name).then(
        ({ text }) => text,
        () => '',
      );
    const entry = await findEntry(source, wanted, peek);
    onEntry?.(entry);
    return { entry, decoded: await read(entry).catch((error) => cannotReadEntry(source, entry, error)) };
  });
  const format = await formatOfText(decoded.text);
  if (format !== 'document') throw refusal(entry, format);
  const folder = dirname(join(root, entry));
  const baseDir = [...new Set([folder, root, options.baseDir ?? []].flat())];
  return embedDocument({ ...decoded, folder }, { ...options, archive, baseDir });
}

function cannotReadEntry({ name }: Export, entry: string, cause: unknown): never {
  if (!(cause instanceof MailinlayError)) throw cause;
  throw new MailinlayError(cause.code, `Cannot read "${entry}" in "${name}": ${cause.message}`, { cause });
}
