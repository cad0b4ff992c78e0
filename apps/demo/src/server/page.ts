import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { pageFile } from '@mailinlay/cli/internal';
import type { Reply } from './reply.js';

const PUBLIC = new URL('../../public/', import.meta.url);
const SCRIPTS = new URL('../../dist/browser/', import.meta.url);
const COMMAND = pathToFileURL(createRequire(import.meta.url).resolve('@mailinlay/cli/package.json'));
/** The views of a message, which the command's watch page has too. */
const VIEWER = new URL('dist/viewer/', COMMAND);

export function fileOfPage(path: string): Promise<Reply | undefined> {
  if (path.startsWith('/viewer/')) return pageFile(path.slice('/viewer/'.length), VIEWER);
  return pageFile(path.slice(1) || 'index.html', path.endsWith('.js') ? SCRIPTS : PUBLIC);
}
