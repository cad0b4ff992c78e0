import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { MailinlayError } from '@mailinlay/core';
import { sniff } from '@mailinlay/core/internal';
import type { Upload } from '../api.js';
import { LIMITS } from '../limits.js';
import { pictureOf } from '../picture.js';

const PLAIN_NAME = /^(?!\.)[^\p{Cc}/\\:]+$/u;
const LONGEST_NAME_BYTES = 200;

/** The visitor's images, in a folder that holds nothing else. */
export class Uploads {
  readonly #byName = new Map<string, Upload>();

  constructor(readonly folder: string) {}

  list(): Upload[] {
    return [...this.#byName.values()];
  }

  async add(name: string, content: Buffer): Promise<void> {
    if (!PLAIN_NAME.test(name) || Buffer.byteLength(name) > LONGEST_NAME_BYTES) {
      throw new MailinlayError(
        'INVALID_UPLOAD',
        'Give the image a short, plain file name, such as photo.jpg.',
      );
    }
    if (!sniff(content)?.contentType.startsWith('image/')) {
      throw new MailinlayError(
        'INVALID_UPLOAD',
        `"${name}" is not an image. Use PNG, JPEG, GIF, SVG or WebP.`,
      );
    }
    const picture = await pictureOf(content);
    if (!this.#byName.has(name) && this.#byName.size >= LIMITS.images) {
      throw new MailinlayError('UPLOAD_LIMIT', `The demo holds ${LIMITS.images} images. Remove one first.`);
    }
    this.#byName.set(name, { name, thumbnail: picture?.thumbnail });
    await writeFile(join(this.folder, name), content).catch((error) => {
      this.#byName.delete(name);
      throw error;
    });
  }

  async remove(name: string): Promise<void> {
    if (this.#byName.delete(name)) await rm(join(this.folder, name), { force: true });
  }
}
