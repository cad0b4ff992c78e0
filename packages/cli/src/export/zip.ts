import { basename, dirname, join } from 'node:path';
import { crc32, inflateRawSync } from 'node:zlib';
import { MailinlayError } from '@mailinlay/core';
import { type AdapterOptions, formatBytes, messageOf } from '@mailinlay/core/internal';
import { type Entry, fromBufferPromise } from 'yauzl';
import { MOST_BYTES } from '../input/read-input.js';
import { type Export, MOST_FILES, tooManyFiles } from './export.js';
import { decodePath, guessesAt, LONGEST_PATH, pathsOf } from './zip-names.js';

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
  const entries = (await entriesOf(name, content)).map((file) => ({ file, paths: pathsOf(file.entry) }));
  const top = new Place();
  for (const { file, paths } of entries) for (const path of paths) top.add(path, file);
  const files = new Map(
    entries.flatMap(({ file, paths: [path] }) => (path ? [[decodePath(path), file] as const] : [])),
  );
  return { name, root, names: [...files.keys()], archive: new Zip(root, files, top) };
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

/** A file or a folder. What is in a folder is sorted out when first asked for, so depth that nobody visits is free. */
class Place {
  file: Located | undefined;
  #below: [path: string, file: Located][] = [];
  #children: Map<string, Place> | undefined;

  add(path: string, file: Located): void {
    if (path) this.#below.push([path, file]);
    else this.file = file;
  }

  /** By every spelling of their names. */
  get children(): ReadonlyMap<string, Place> {
    if (this.#children) return this.#children;
    const byBytes = new Map<string, Place>();
    for (const [path, file] of this.#below.splice(0)) {
      const [name = ''] = path.split('/', 1);
      if (!byBytes.has(name)) byBytes.set(name, new Place());
      byBytes.get(name)?.add(path.slice(name.length + 1), file);
    }
    const children = new Map([...byBytes].map(([name, place]) => [decodePath(name), place]));
    // A guess never hides a file that has that name, nor a likelier guess.
    const guesses = [...byBytes].flatMap(([name, place]) =>
      guessesAt(name).map((guess, rank) => ({ guess, rank, place })),
    );
    for (const { guess, place } of guesses.sort((a, b) => a.rank - b.rank))
      if (!children.has(guess)) children.set(guess, place);
    this.#children = children;
    return children;
  }
}

class Zip implements Archive {
  readonly #places = new Map<string, Place>();
  readonly #listings = new Map<Place, string[]>();
  /** A path that is spelled as listed needs no walk through its folders. */
  readonly #files = new Map<string, Located>();
  #unpacked = 0;

  constructor(
    readonly root: string,
    files: ReadonlyMap<string, Located>,
    top: Place,
  ) {
    this.#places.set(root, top);
    for (const [name, file] of files) this.#files.set(join(root, name), file);
  }

  list(folder: string): string[] | undefined {
    const place = this.#at(folder);
    if (!place?.children.size) return undefined;
    if (!this.#listings.has(place)) this.#listings.set(place, [...place.children.keys()]);
    return this.#listings.get(place);
  }

  file(path: string) {
    const file = this.#files.get(path) ?? this.#at(path)?.file;
    return file && { size: file.entry.uncompressedSize, read: () => this.#read(file) };
  }

  #at(path: string): Place | undefined {
    const length = path.length - this.root.length;
    if (length < 0 || length > LONGEST_PATH + 1) return undefined;
    const place = this.#places.get(path) ?? this.#at(dirname(path))?.children.get(basename(path));
    if (place) this.#places.set(path, place);
    return place;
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
