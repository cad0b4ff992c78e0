import { randomBytes } from 'node:crypto';
import { MailinlayError } from '@mailinlay/core';
import type { Draft, Finding, Options, Part, Summary } from '../api.js';
import { LIMITS } from '../limits.js';
import { readMessage } from './read-message.js';

export interface Entry {
  readonly id: string;
  readonly raw: Buffer;
  /** Safe in a path and in a header, whatever the subject is. */
  readonly name: string;
  summary: Summary;
  sent?: { readonly draft?: Draft; readonly options: Options; readonly warnings: readonly Finding[] };
}

/** The newest messages, in memory. */
export class Inbox {
  #entries: Entry[] = [];

  async add(raw: Buffer, origin: string): Promise<Entry> {
    const { subject, size, tree } = await readMessage(raw);
    const id = randomBytes(4).toString('hex');
    const words = subject.toLowerCase().match(/[a-z\d]{1,20}/g) ?? [];
    const name = [...words.slice(0, 6), id].join('-');
    const entry = { id, raw, name, summary: { id, subject, size, origin, thumbnail: cover(tree) } };
    this.#entries = [entry, ...this.#entries].slice(0, LIMITS.messages);
    return entry;
  }

  get(id: string): Entry {
    const entry = this.#entries.find((each) => each.id === id);
    if (!entry) throw new MailinlayError('NOT_FOUND', 'That message has left the inbox. Send it again.');
    return entry;
  }

  list(): Summary[] {
    return this.#entries.map(({ summary }) => summary);
  }

  clear(): void {
    this.#entries = [];
  }
}

/** The thumbnail of the widest image. */
function cover(tree: Part): string | undefined {
  const flatten = (part: Part): Part[] => [part, ...part.children.flatMap(flatten)];
  const pictures = flatten(tree).flatMap(({ picture }) => picture ?? []);
  return pictures.sort((a, b) => b.width - a.width)[0]?.thumbnail;
}
