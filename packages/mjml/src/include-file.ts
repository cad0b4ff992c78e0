import { basename, relative, sep } from 'node:path';
import { MailinlayError } from '@mailinlay/core';
import type { Reader } from '@mailinlay/core/internal';

export type IncludeType = 'mjml' | 'css' | 'html';

/** Text has no signature, so the name must say that it is a template. This keeps `.env` out of a message. */
const TEMPLATE_NAME = /\.(?:mjml|html?|hbs|handlebars|mustache|liquid|njk|ejs|twig)(?:\.\w+)?$/i;

/** Finds an include beside the file that names it, or else in one of the roots, and reads it. */
export async function readInclude(
  written: string,
  type: IncludeType,
  folder: string | undefined,
  roots: readonly string[],
  reader: Reader,
) {
  if (/^(?:https?:)?\/\//i.test(written)) {
    throw new MailinlayError('UNSUPPORTED_URL', 'an include must be a file. Save it beside the MJML.');
  }
  if (roots.length === 0) {
    throw new MailinlayError(
      'NO_BASE_DIR',
      "no folder is open to it. Set baseDir to the folder that holds it, or give renderMjml the MJML file's URL.",
    );
  }
  const folders = [...new Set(folder ? [folder, ...roots] : roots)];
  const file = reader.findFile(written, folders, roots);
  if (type !== 'css' && !TEMPLATE_NAME.test(basename(file.realPath))) {
    throw new MailinlayError(
      'WRONG_TYPE',
      `it is not named as a template is. Name it .${type}, or for a stylesheet add type="css".`,
    );
  }
  const { text, warnings } = await reader.readText(file, type === 'css' ? 'stylesheet' : 'page');
  return { path: file.path, realPath: file.realPath, text: asMjml(text, type), warnings };
}

/** A message names it from the main file's folder, and so gives no absolute path away. */
export function includedFile(path: string, mainFolder: string) {
  return { path, name: relative(mainFolder, path).replaceAll(sep, '/') };
}

function asMjml(text: string, type: IncludeType): string {
  if (type === 'mjml') return text;
  // Neither may close the element that it is put in.
  return text.replace(/<(?=\/?mj-)/gi, type === 'css' ? '\\3c ' : '&lt;');
}
