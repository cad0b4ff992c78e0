import { isUtf8 } from 'node:buffer';
import { posix } from 'node:path';
import { type Entry, getFileNameLowLevel } from 'yauzl';

/** APPNOTE §4.4.4: without this flag a name is in CP437. But macOS and Linux write UTF-8 and leave it unset. */
const UTF8_FLAG = 0x800;
/** Windows writes names in the code page of its language, and does not say which. */
const CODE_PAGES = ['ibm866', 'shift_jis', 'gbk', 'big5', 'euc-kr', 'windows-1252'];
const LONGEST_NAME = 1024;

/**
 * The path of an entry, and then what else its bytes may spell, so that the HTML's own spelling finds it.
 * A folder has none, nor has an entry that leads out of the archive.
 */
export function namesOf({ generalPurposeBitFlag, fileNameRaw: raw, extraFields }: Entry): string[] {
  if (raw.length > LONGEST_NAME) return [];
  const isUnicode = isUtf8(raw);
  const name = getFileNameLowLevel(isUnicode ? UTF8_FLAG : generalPurposeBitFlag, raw, extraFields, false);
  const path = inside(name);
  if (!path) return [];
  const guesses = isUnicode ? [] : CODE_PAGES.map((label) => new TextDecoder(label).decode(raw));
  return [path, ...guesses.flatMap((guess) => inside(guess) ?? [])];
}

function inside(name: string): string | undefined {
  const path = posix.normalize(name.replaceAll('\\', '/').replace(/^(?:[a-z]:)?\/+/i, ''));
  return path.endsWith('/') || /^\.\.?(?:\/|$)/.test(path) ? undefined : path;
}
