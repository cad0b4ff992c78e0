import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { png } from '@mailinlay/testing';
import { root } from '../workspace.js';

export const RELATED = 'related(alternative(text/plain, text/html), image/png)';

/** The folders of `packages/` that are published. */
export const published = readdirSync(join(root, 'packages')).filter(
  (name) => !JSON.parse(readFileSync(join(root, 'packages', name, 'package.json'), 'utf8')).private,
);

/** A user's project, with an email and nothing installed. */
export function emptyProject(parent: string, name: string): string {
  const folder = join(parent, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{}');
  writeFileSync(join(folder, 'logo.png'), png());
  writeFileSync(join(folder, 'mail.html'), 'Hi <img src="logo.png">');
  writeFileSync(
    join(folder, 'mail.mjml'),
    '<mjml><mj-body><mj-image src="logo.png" alt="Hi"/></mj-body></mjml>',
  );
  return folder;
}
