import { composerAlert, inboxAlert, noteView } from './alerts.js';
import type { Composer } from './composer.js';
import { baseName } from './files.js';
import type { Inbox } from './inbox.js';
import { server } from './server.js';
import type { Uploads } from './uploads.js';

const EMAIL = /\.(?:html?|mjml)$/i;
const PART_OF_EMAIL = /\.(?:png|jpe?g|gif|svgz?|webp|avif|heic|css|woff2?|[ot]tf)$/i;
const INCLUDED_NAME = /(?<=<mj-include\s[^>]*path=["'](?:[^"']*\/)?)[^"'/]+(?=["'])/g;

/** Gives each file to its place: an email to the editor, what it needs to the uploads, and the rest to the inbox. */
export async function takeFiles(files: readonly File[], composer: Composer, uploads: Uploads, inbox: Inbox) {
  composerAlert.clear();
  inboxAlert.clear();
  const documents = files.filter(({ name }) => EMAIL.test(name));
  const texts = await Promise.all(documents.map((file) => file.text().catch(() => '')));
  const included = new Set(
    [composer.draft.source, ...texts].flatMap((text) => text.match(INCLUDED_NAME) ?? []),
  );
  const {
    emails = [],
    parts = [],
    mail = [],
  } = Object.groupBy(files, ({ name, type }) => {
    if (EMAIL.test(name)) return included.has(baseName(name)) ? 'parts' : 'emails';
    return type.startsWith('image/') || PART_OF_EMAIL.test(name) ? 'parts' : 'mail';
  });

  const open = (chosen: readonly File[]) =>
    composerAlert.reportEach(chosen, (file) => openEmail(file, composer));
  if (emails.length > 1) {
    const paths = emails.map(({ name }) => name);
    composerAlert.offer(`There are ${paths.length} emails. Choose the one to open.`, paths, (path) =>
      open(emails.filter(({ name }) => name === path)),
    );
  } else await open(emails);
  await uploads.add(parts);
  await inbox.take(mail);
}

async function openEmail(file: File, composer: Composer): Promise<void> {
  const { kind, source } = await server.decode(file);
  const title = new DOMParser().parseFromString(source, 'text/html').querySelector('title, mj-title');
  const subject = title?.textContent?.trim() || baseName(file.name).replace(EMAIL, '');
  composer.open({ kind, subject, source });
  composerAlert.add(noteView(`${file.name} is in the editor, ready to send.`));
}
