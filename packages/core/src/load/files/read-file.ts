import { constants, type Stats } from 'node:fs';
import { open } from 'node:fs/promises';

import { MailinlayError } from '../../common/errors.js';
import { sniff } from '../../common/media-type.js';
import type { Settings } from '../../embed/options.js';
import { type Asset, checkKind, type Kind, tooLarge, wrongKind } from '../asset.js';
import { type FoundFile, unreadable } from './find-file.js';

interface FileNote {
  readonly stamp: string;
  readonly cid: string;
}

/** Reads a file that the finder has allowed, unless the cache has it unchanged. */
export async function readFile(
  { realPath: path, stats }: FoundFile,
  kind: Kind,
  { store, limits }: Settings,
  signal: AbortSignal,
): Promise<Asset> {
  checkStats(stats, kind, limits.resourceBytes);
  // Text has no signature, so for a stylesheet the name must agree too.
  if (kind === 'stylesheet' && !/\.css$/i.test(path))
    throw wrongKind(kind, 'a file with no .css in its name');

  const key = `file ${path}`;
  const stamp = stampOf(stats);
  const note = store.recall<FileNote>(key);
  const cached = note?.stamp === stamp ? store.asset(note.cid) : undefined;
  if (cached) return cached;

  const isSettled = hasSettled(stats);
  const read = async () => {
    const content = await readBytes(path, kind, limits.resourceBytes);
    checkKind({ content, type: sniff(content) }, kind);
    const asset = store.intern(content);
    if (isSettled) store.note(key, { stamp, cid: asset.cid } satisfies FileNote);
    return asset;
  };
  return isSettled ? store.share(`${key} ${stamp} ${kind}`, signal, read) : read();
}

function stampOf({ dev, ino, size, mtimeMs, ctimeMs }: Stats): string {
  return `${dev} ${ino} ${size} ${mtimeMs} ${ctimeMs}`;
}

/** A file's clock ticks coarsely, so one that has just changed could change again and keep its stamp. */
function hasSettled({ ctimeMs }: Stats): boolean {
  const tick = ctimeMs % 1000 === 0 ? 2000 : 50;
  return Date.now() - ctimeMs > tick;
}

function checkStats(stats: Stats, kind: Kind, limit: number): void {
  if (stats.isDirectory()) throw wrongKind(kind, 'a folder');
  if (!stats.isFile()) throw wrongKind(kind, 'a pipe (FIFO), socket or device');
  if (stats.size > limit) throw tooLarge(limit);
}

async function readBytes(path: string, kind: Kind, limit: number): Promise<Buffer> {
  try {
    // The file may have been swapped since it was judged: a link must not lead out, nor a pipe block.
    const file = await open(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
    try {
      checkStats(await file.stat(), kind, limit);
      return await file.readFile();
    } finally {
      await file.close();
    }
  } catch (error) {
    throw error instanceof MailinlayError ? error : unreadable(error);
  }
}
