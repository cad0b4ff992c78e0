import { readFileSync, statSync } from 'node:fs';
import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname, join, relative, sep } from 'node:path';
import { MailinlayError } from '@mailinlay/core';
import { sniff } from '@mailinlay/core/internal';
import type { Upload } from '../api.js';
import { LIMITS } from '../limits.js';
import { pictureOf } from '../picture.js';

const PLAIN_NAME = /^(?!\.)[^\p{Cc}\\:]+$/u;
const LONGEST_PATH_BYTES = 200;
/** Stylesheets and MJML's includes have no signature. */
const TEXT_FILE = /\.(?:css|mjml|html?)$/i;

/** The visitor's images and other files, in a folder that holds nothing else. A name may have folders in it. */
export class Uploads {
  readonly #byName = new Map<string, Upload & { readonly size: number }>();

  private constructor(readonly folder: string) {}

  static async open(folder: string): Promise<Uploads> {
    const uploads = new Uploads(folder);
    const entries = await readdir(folder, { recursive: true, withFileTypes: true }).catch(() => []);
    const paths = entries
      .filter((entry) => entry.isFile() && PLAIN_NAME.test(entry.name))
      .map((entry) => join(entry.parentPath, entry.name))
      .sort((a, b) => statSync(a).mtimeMs - statSync(b).mtimeMs);
    for (const path of paths) {
      const name = relative(folder, path).replaceAll(sep, '/');
      uploads.#byName.set(name, await describe(name, await readFile(path)));
    }
    return uploads;
  }

  list(): Upload[] {
    return [...this.#byName.values()];
  }

  /**
   * The file whose name ends most as the path does, so that `hero.png` serves for `images/hero.png`. Of those that
   * agree equally far, it is the one with the fewest folders, and then the newest.
   */
  find(path: string) {
    const wanted = fromTheEnd(path);
    const candidates = [...this.#byName.values()].reverse().map((upload) => {
      const parts = fromTheEnd(upload.name);
      const firstToDiffer = parts.findIndex((part, index) => part !== wanted[index]);
      return { ...upload, agreeing: firstToDiffer < 0 ? parts.length : firstToDiffer, depth: parts.length };
    });
    const [best] = candidates
      .filter(({ agreeing }) => agreeing > 0)
      .sort((a, b) => b.agreeing - a.agreeing || a.depth - b.depth);
    return best && { size: best.size, read: () => readFileSync(join(this.folder, best.name)) };
  }

  async add(name: string, content: Buffer): Promise<void> {
    if (
      !name.split('/').every((part) => PLAIN_NAME.test(part)) ||
      Buffer.byteLength(name) > LONGEST_PATH_BYTES
    )
      throw new MailinlayError('INVALID_UPLOAD', 'Give the file a short, plain name, such as photo.jpg.');
    if (!TEXT_FILE.test(name) && !/^(?:image|font)\//.test(sniff(content)?.contentType ?? '')) {
      throw new MailinlayError(
        'INVALID_UPLOAD',
        'It is not an image, a stylesheet or a font. For an image, use PNG, JPEG, GIF, SVG or WebP.',
      );
    }
    const upload = await describe(name, content);
    if (!this.#byName.has(name) && this.#byName.size >= LIMITS.images)
      throw new MailinlayError('UPLOAD_LIMIT', `The demo holds ${LIMITS.images} files. Remove one first.`);
    // A file that is added again becomes the newest.
    this.#byName.delete(name);
    this.#byName.set(name, upload);
    try {
      const path = join(this.folder, name);
      await mkdir(dirname(path), { recursive: true });
      await writeFile(path, content);
    } catch (error) {
      this.#byName.delete(name);
      throw error;
    }
  }

  async remove(name: string): Promise<void> {
    if (this.#byName.delete(name)) await rm(join(this.folder, name), { force: true });
  }
}

async function describe(name: string, content: Buffer) {
  const isImage = !TEXT_FILE.test(name) && sniff(content)?.contentType.startsWith('image/') === true;
  const picture = isImage ? await pictureOf(content) : undefined;
  return { name, isImage, size: content.length, thumbnail: picture?.thumbnail };
}

function fromTheEnd(path: string): string[] {
  return path.normalize().toLowerCase().split(/[\\/]/).reverse();
}
