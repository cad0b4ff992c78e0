import { createHash, randomBytes } from 'node:crypto';
import { appendFile, mkdir, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Note } from '../api.js';

/** The names of the files that Clear took out of the inbox, one on each line. */
const CLEARED = '.cleared';
const TIME_IN_NAME = /^\d{8}T\d{9}Z/;
const END_OF_HEADER = /\r\n(?! )/;

export interface SavedFile {
  readonly name: string;
  /** It changes when the file does. */
  readonly version: string;
}

/**
 * The `.eml` files of one folder, whoever put them there. A message's note is saved as its first header. That
 * header is named after the file, so a copy of the message, or one that is sent here again, has no note.
 */
export class DropFolder {
  constructor(private readonly path: string) {}

  /** The newest first, without those that were cleared. */
  async list(): Promise<SavedFile[]> {
    const cleared = new Set((await readFile(join(this.path, CLEARED), 'utf8').catch(() => '')).split('\n'));
    const names = await readdir(this.path).catch(() => []);
    const files = await Promise.all(
      names.filter((name) => /\.eml$/i.test(name) && !cleared.has(name)).map((name) => this.#find(name)),
    );
    return files.filter((file) => file !== undefined).sort((a, b) => b.time.localeCompare(a.time));
  }

  async read(name: string): Promise<{ raw: Buffer; note?: Note }> {
    const content = await readFile(join(this.path, name));
    const start = noteHeader(name);
    if (content.toString('latin1', 0, start.length) !== start) return { raw: content };
    const end = content.toString('latin1').search(END_OF_HEADER);
    const json = Buffer.from(content.toString('latin1', start.length, end), 'base64');
    return { raw: content.subarray(end + '\r\n'.length), note: JSON.parse(String(json)) };
  }

  async save(title: string, raw: Buffer, note?: Note): Promise<string> {
    const name = `${timeOf(new Date())}-${title}-${randomBytes(4).toString('hex')}.eml`;
    const path = join(this.path, name);
    await mkdir(this.path, { recursive: true });
    // It gets its name last, so that nobody reads half of it.
    await writeFile(`${path}.part`, note ? [`${noteHeader(name)}${encode(note)}\r\n`, raw] : raw);
    await rename(`${path}.part`, path);
    return name;
  }

  remove(name: string): Promise<void> {
    return rm(join(this.path, name), { force: true });
  }

  /** The files stay where they are. */
  async clear(): Promise<void> {
    const lines = (await this.list()).map(({ name }) => `${name}\n`);
    if (lines.length > 0) await appendFile(join(this.path, CLEARED), lines.join(''));
  }

  async #find(name: string) {
    const stats = await stat(join(this.path, name)).catch(() => undefined);
    if (!stats?.isFile()) return undefined;
    // Copying a folder changes the times of its files, but not their names.
    const time = TIME_IN_NAME.exec(name)?.[0] ?? timeOf(stats.mtime);
    return { name, time, version: `${stats.mtimeMs} ${stats.size}` };
  }
}

export function idOf(fileName: string): string {
  return createHash('sha256').update(fileName).digest('hex').slice(0, 8);
}

function timeOf(date: Date): string {
  return date.toISOString().replace(/[-:.]/g, '');
}

function noteHeader(fileName: string): string {
  return `X-Playground-${idOf(fileName)}:`;
}

/** Folded (RFC 5322 §2.2.3). The draft is left out, as it may be larger than a mail client lets a header be. */
function encode({ draft: _, ...note }: Note): string {
  const base64 = Buffer.from(JSON.stringify(note)).toString('base64');
  return base64.replace(/.{1,76}/g, '\r\n $&');
}
