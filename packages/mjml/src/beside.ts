import { randomUUID } from 'node:crypto';
import { relative, sep } from 'node:path';
import { isInside } from '@mailinlay/core/internal';
import type { Disk } from './include-file.js';

/**
 * Lets a path in an included file mean the file beside it. The path gets a prefix that is an alias of
 * a root, so core loads it under its own guard, and no absolute path is ever written into the HTML.
 */
export class Beside {
  readonly aliases: Record<string, string> = {};
  readonly #mark = `beside-${randomUUID().slice(0, 8)}`;

  constructor(private readonly disk: Disk) {}

  /** The file that a relative path names in the first of these folders that has it. */
  async find(
    url: string,
    folders: readonly string[],
  ): Promise<{ path: string; realPath: string } | undefined> {
    if (/^(?:[a-z][a-z\d+.-]*:|[\\/])/i.test(url)) return undefined;
    const { finder, roots } = this.disk;
    return finder
      .find({ type: 'file', path: url.replaceAll('\\', '/'), folders, roots })
      .catch(() => undefined);
  }

  /** Empty when there is no such file in the folder: core then tries baseDir, and reports what is wrong. */
  async prefixFor(url: string, folder: string): Promise<string> {
    const { roots } = this.disk;
    const file = await this.find(url, [folder]);
    const root = file && roots.find((root) => isInside(file.path, root));
    if (!root) return '';
    const alias = `${this.#mark}-${roots.indexOf(root)}/`;
    this.aliases[alias] = root;
    const steps = relative(root, folder).split(sep).filter(Boolean);
    // The last "./" shows `strip` where the prefix ends.
    return `${alias}${steps.map((step) => `${encode(step)}/`).join('')}./`;
  }

  /** Gives back the paths as they were written, where they were not embedded. */
  strip(text: string): string {
    return text.replace(new RegExp(`${this.#mark}-\\S*?/\\./`, 'g'), '');
  }
}

/** MJML escapes nothing, so the prefix must be at home in any attribute and any `url()`. */
function encode(name: string): string {
  return encodeURIComponent(name).replace(/['()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
}
