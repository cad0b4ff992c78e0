import { MailinlayError } from '@mailinlay/core';
import type { Note, Summary } from '../api.js';
import { LIMITS } from '../limits.js';
import { type DropFolder, idOf, type SavedFile } from './drop-folder.js';
import { type Cover, readCover } from './read-message.js';

export interface Entry {
  readonly file: string;
  readonly summary: Summary;
  readonly note: Note;
}

const FROM_OUTSIDE: Note = { origin: 'SMTP', warnings: [] };

/** The messages in the drop folder. Only what the editor sent is ever deleted, and only by more of its own kind. */
export class Inbox {
  /** By file name. An entry without a version was written here, and is taken as it is at the next look. */
  readonly #known = new Map<string, { version?: string; readonly entry: Promise<Entry | undefined> }>();

  constructor(private readonly folder: DropFolder) {}

  async add(raw: Buffer, note?: Note): Promise<Summary> {
    const cover = await readCover(raw);
    const file = await this.folder.save(titleOf(cover.subject), raw, note);
    const entry = toEntry(file, cover, note);
    this.#known.set(file, { entry: Promise.resolve(entry) });
    if (isFromEditor(entry)) await this.#removeOldest(entry.note.madeFrom);
    return entry.summary;
  }

  /** The newest first. */
  async entries(): Promise<Entry[]> {
    const entries: Entry[] = [];
    let others = 0;
    for (const file of await this.folder.list()) {
      const entry = await this.#entryOf(file);
      if (!entry) continue;
      entries.push(entry);
      if (!isFromEditor(entry) && ++others === LIMITS.listed) break;
    }
    return entries;
  }

  async get(id: string): Promise<Entry & { raw: Buffer }> {
    const file = (await this.folder.list()).find(({ name }) => idOf(name) === id);
    const entry = file && (await this.#entryOf(file));
    if (!entry) throw new MailinlayError('NOT_FOUND', 'That message has left the inbox. Send it again.');
    return { ...entry, raw: (await this.folder.read(entry.file)).raw };
  }

  async clear(): Promise<void> {
    await this.folder.clear();
    this.#known.clear();
  }

  /** Nothing for a file that is not mail, or cannot be read. */
  #entryOf({ name, version }: SavedFile): Promise<Entry | undefined> {
    const known = this.#known.get(name);
    const entry =
      known && (known.version ?? version) === version
        ? known.entry
        : this.folder
            .read(name)
            .then(async ({ raw, note }) => toEntry(name, await readCover(raw), note))
            .catch(() => undefined);
    this.#known.set(name, { version, entry });
    return entry;
  }

  async #removeOldest(madeFrom: Note['madeFrom']): Promise<void> {
    const alike = (await this.entries()).filter(({ note }) => note.madeFrom === madeFrom);
    for (const { file } of alike.slice(LIMITS.messages)) {
      await this.folder.remove(file);
      this.#known.delete(file);
    }
  }
}

/** A subject's first words, in any script, as part of a file name. */
export function titleOf(subject: string): string {
  const words = subject
    .toLowerCase()
    .normalize()
    .match(/\p{L}[\p{L}\p{M}\p{N}]*|\p{N}+/gu) ?? ['message'];
  // A name has 255 bytes at most, and a character takes up to four.
  return [...words.slice(0, 6).join('-')].slice(0, 50).join('');
}

function isFromEditor({ note }: Entry): boolean {
  return note.madeFrom === 'sample' || note.madeFrom === 'draft';
}

function toEntry(file: string, cover: Cover, note = FROM_OUTSIDE): Entry {
  return { file, summary: { ...cover, id: idOf(file), origin: note.origin }, note };
}
