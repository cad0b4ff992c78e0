import { join } from 'node:path';
import type { Email } from '@mailinlay/core';
import { type AdapterOptions, type Html, withReader } from '@mailinlay/core/internal';
import { optional } from '../optional.js';
import { firstTag } from './markup.js';

/** Embeds HTML or MJML that has been read, as from its own folder or address. */
export async function embedDocument(document: Html, options: AdapterOptions): Promise<Email> {
  const { text, folder, url, warnings } = document;
  if (!isMjml(text))
    return withReader(options, async (reader) =>
      reader.embed({ ...(await reader.readHtml(text)), ...document }),
    );

  const { renderMjml } = await optional('MJML', ['@mailinlay/mjml', 'mjml'], () => import('@mailinlay/mjml'));
  // Only the folder of `filePath` counts. One in a zip is not on disk, and comes as the first `baseDir`.
  const mjml = folder === undefined || options.archive ? {} : { filePath: join(folder, 'index.mjml') };
  const email = await renderMjml(text, { ...options, baseUrl: options.baseUrl ?? url, mjml });
  return { ...email, warnings: [...warnings, ...email.warnings] };
}

export function isMjml(text: string): boolean {
  return /^(?:mjml$|mj-)/i.test(firstTag(text) ?? '');
}
