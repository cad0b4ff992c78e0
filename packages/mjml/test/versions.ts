import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { folder } from '@mailinlay/testing';

const require = createRequire(import.meta.url);

export const versions = [
  ['MJML 4', require('mjml4')],
  ['MJML 5', require('mjml')],
];

export const page = (body: string, head = '') =>
  `<mjml>${head && `<mj-head>${head}</mj-head>`}<mj-body>${body}</mj-body></mjml>`;

export const column = (content: string) => `<mj-section><mj-column>${content}</mj-column></mj-section>`;

/** A folder with these files, and the URL of its `mail/main.mjml`. */
export function project(files: Record<string, string | Uint8Array>) {
  const root = folder(files);
  const path = join(root, 'mail/main.mjml');
  return { root, path, main: pathToFileURL(path) };
}
