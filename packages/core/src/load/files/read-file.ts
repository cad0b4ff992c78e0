import { closeSync, constants, fstatSync, openSync, readFileSync, type Stats } from 'node:fs';
import { MailinlayError } from '../../common/errors.js';
import type { Limits } from '../../common/limits.js';
import { type Asset, type AssetInfo, infoOf, tooLarge } from '../asset.js';
import type { Store } from '../cache.js';
import { accept, checkAsset, type Kind, wrongKind } from '../kind.js';
import { unreadable } from './file-errors.js';
import type { Archive, FoundFile } from './find-file.js';

export interface FileSettings {
  readonly store: Store;
  readonly archive: Archive | undefined;
  readonly limits: Pick<Limits, 'resourceBytes'>;
  readonly onFile: ((realPath: string) => void) | undefined;
}

interface FileNote extends Pick<Stats, 'dev' | 'ino' | 'size' | 'mtimeMs' | 'ctimeMs'> {
  readonly asset: AssetInfo;
}

/**
 * Reads a file that the finder has allowed, unless the cache has it unchanged. The read is synchronous:
 * it takes less time than the hash that follows it, and happens once for all messages.
 */
export function readFile(file: FoundFile, kind: Kind, { store, limits, onFile }: FileSettings): Asset {
  const { realPath: path, entry } = file;
  onFile?.(path);
  if (!('read' in entry)) checkStats(entry, kind, limits.resourceBytes);
  else if (entry.size > limits.resourceBytes) throw tooLarge(limits.resourceBytes);
  // Text has no signature, so for a stylesheet the name must agree too.
  if (kind === 'stylesheet' && !/\.css$/i.test(path))
    throw wrongKind(kind, 'a file with no .css in its name');
  if ('read' in entry) return store.intern(accept(entry.read(), kind, limits));

  const cached = store.asset(recallFile(file, store));
  if (cached) {
    checkAsset(cached, kind, limits);
    return cached;
  }
  const isSettled = hasSettled(entry);
  const asset = store.intern(accept(readBytes(path, kind, limits.resourceBytes), kind, limits));
  const { dev, ino, size, mtimeMs, ctimeMs } = entry;
  const note: FileNote = { dev, ino, size, mtimeMs, ctimeMs, asset: infoOf(asset) };
  if (isSettled) store.note(path, note);
  return asset;
}

/** What the file held when it was last read, if it has not changed since. */
export function recallFile({ realPath, entry: now }: FoundFile, store: Store): AssetInfo | undefined {
  // No other key is an absolute path.
  const then = store.recall<FileNote>(realPath);
  if (!then || 'read' in now || then.dev !== now.dev || then.ino !== now.ino) return undefined;
  const isUnchanged = then.size === now.size && then.mtimeMs === now.mtimeMs && then.ctimeMs === now.ctimeMs;
  return isUnchanged ? then.asset : undefined;
}

/** A file's clock ticks coarsely, so one that has just changed could change again and keep its times. */
function hasSettled({ ctimeMs }: Stats): boolean {
  const tick = ctimeMs % 1000 === 0 ? 2000 : 50;
  return Date.now() - ctimeMs > tick;
}

function checkStats(stats: Stats, kind: Kind, limit: number): void {
  if (!stats.isFile())
    throw wrongKind(kind, stats.isDirectory() ? 'a folder' : 'a pipe (FIFO), socket or device');
  if (stats.size > limit) throw tooLarge(limit);
}

function readBytes(path: string, kind: Kind, limit: number): Buffer {
  try {
    // The file may have been swapped since it was judged: a link must not lead out, nor a pipe block.
    const file = openSync(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
    try {
      checkStats(fstatSync(file), kind, limit);
      return readFileSync(file);
    } finally {
      closeSync(file);
    }
  } catch (error) {
    throw error instanceof MailinlayError ? error : unreadable(error);
  }
}
