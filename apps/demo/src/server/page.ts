import { readFile } from 'node:fs/promises';
import type { Reply } from './reply.js';

const PUBLIC = new URL('../../public/', import.meta.url);
const SCRIPTS = new URL('../../dist/browser/', import.meta.url);
const TYPES: Readonly<Record<string, string>> = {
  html: 'text/html; charset=utf-8',
  css: 'text/css; charset=utf-8',
  js: 'text/javascript; charset=utf-8',
  svg: 'image/svg+xml',
};

/** One of the page's own files. The pattern admits no folder. */
export async function pageFile(path: string): Promise<Reply | undefined> {
  const [, name, extension = ''] = /^\/([a-z-]+\.([a-z]+))$/.exec(path === '/' ? '/index.html' : path) ?? [];
  if (!name || !Object.hasOwn(TYPES, extension)) return undefined;
  const body = await readFile(new URL(name, extension === 'js' ? SCRIPTS : PUBLIC)).catch(() => undefined);
  return body && { headers: { 'content-type': TYPES[extension] ?? '' }, body };
}
