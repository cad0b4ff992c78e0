import { join, sep } from 'node:path';
import { crc32, inflateRawSync } from 'node:zlib';
import { MailinlayError } from '@mailinlay/core';
import { type AdapterOptions, formatBytes, messageOf } from '@mailinlay/core/internal';
import { type Entry, fromBufferPromise } from 'yauzl';
import { MOST_BYTES } from '../input/read-input.js';
import { type Export, MOST_FILES, tooManyFiles } from './export.js';
import { namesOf } from './zip-names.js';

type Archive = NonNullable<AdapterOptions['archive']>;

interface Located {
  readonly entry: Entry;
  /** As it lies in the zip: compressed, and perhaps encrypted. */
  readonly data: Buffer;
}

/** Core bounds what it embeds. This also bounds what is unpacked only to be looked at or refused. */
const MOST_UNPACKED = 200 * 1024 ** 2;
const [STORED, DEFLATED] = [0, 8];
const UNPACK_IT = 'Unpack the zip with another program, and give the folder.';

/** Reads a zip's directory. Its files are unpacked in memory, when they are asked for, and seem to lie in `root`. */
export async function openZip(name: string, content: Buffer, root: string): Promise<Export> {
  if (content.length > MOST_BYTES) {
    const message = `Cannot read "${name}": it is over ${formatBytes(MOST_BYTES)}. ${UNPACK_IT}`;
    throw new MailinlayError('INPUT_TOO_LARGE', message);
  }
  const entries = (await entriesOf(name, content)).map((each) => ({ ...each, names: namesOf(each.entry) }));
  const files = new Map<string, Located>();
  // A guess at a name never hides a file that has that name.
  for (const each of entries) for (const guess of each.names.slice(1)) files.set(join(root, guess), each);
  for (const each of entries) if (each.names[0]) files.set(join(root, each.names[0]), each);
  const names = new Set(entries.flatMap((each) => each.names[0] ?? []));
  return { name, root, names: [...names], archive: new Zip(root, files) };
}

async function entriesOf(name: string, content: Buffer): Promise<Located[]> {
  try {
    const zip = await fromBufferPromise(content, { decodeStrings: false });
    if (zip.entryCount > MOST_FILES) throw tooManyFiles(name);
    const located: Located[] = [];
    for await (const entry of zip.eachEntry()) {
      const { fileDataStart: start } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
      located.push({ entry, data: content.subarray(start, start + entry.compressedSize) });
    }
    return located;
  } catch (cause) {
    if (cause instanceof MailinlayError) throw cause;
    const reason = messageOf(cause).split('. ')[0];
    const message = `Cannot read "${name}": the zip is damaged or cut short (${reason}). Export or download it again.`;
    throw new MailinlayError('INVALID_ZIP', message, { cause });
  }
}

class Zip implements Archive {
  readonly #listings = new Map<string, string[]>();
  #unpacked = 0;

  constructor(
    readonly root: string,
    private readonly files: ReadonlyMap<string, Located>,
  ) {}

  list(folder: string): string[] | undefined {
    const names = this.#listings.get(folder) ?? this.#namesIn(folder);
    this.#listings.set(folder, names);
    return names.length > 0 ? names : undefined;
  }

  file(path: string) {
    const file = this.files.get(path);
    return file && { size: file.entry.uncompressedSize, read: () => this.#read(file) };
  }

  #namesIn(folder: string): string[] {
    const prefix = join(folder, sep);
    const inside = [...this.files.keys()].filter((path) => path.startsWith(prefix));
    return [...new Set(inside.flatMap((path) => path.slice(prefix.length).split(sep, 1)))];
  }

  #read(file: Located): Buffer {
    this.#unpacked += file.entry.uncompressedSize;
    if (this.#unpacked <= MOST_UNPACKED) return unpack(file);
    throw invalid(`more than ${formatBytes(MOST_UNPACKED)} of the zip would be unpacked. Make it smaller.`);
  }
}

function unpack({ entry, data }: Located): Buffer {
  const { compressionMethod: method, uncompressedSize: size } = entry;
  if (entry.isEncrypted())
    throw invalid('it is encrypted. Unpack the zip with its password, and give the folder.');
  if (isSymlink(entry)) throw invalid('it is a symbolic link. Put the file itself in the zip.');
  if (method !== STORED && method !== DEFLATED)
    throw invalid(`it is compressed by method ${method}, not Deflate. ${UNPACK_IT}`);
  try {
    // The limits were held against the size that the entry declares, so it may not grow past that.
    const content = method === STORED ? data : inflateRawSync(data, { maxOutputLength: size || 1 });
    if (content.length === size && crc32(content) === entry.crc32) return content;
  } catch {
    // Reported below.
  }
  throw invalid('it is damaged in the zip. Export or download the zip again.');
}

/** APPNOTE §4.4.15: Unix keeps a file's mode in the upper half of the external attributes. */
function isSymlink({ externalFileAttributes }: Entry): boolean {
  return ((externalFileAttributes >>> 16) & 0o170000) === 0o120000;
}

function invalid(problem: string): MailinlayError {
  return new MailinlayError('INVALID_ZIP', problem);
}
