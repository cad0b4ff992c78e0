import { randomUUID } from 'node:crypto';
import { relative, sep } from 'node:path';
import type { Reader } from '@mailinlay/core/internal';

/**
 * Lets a path in an included file mean the file beside it. The path gets a prefix that is an alias of
 * a root, so core loads it under its own guard, and no absolute path is ever written into the HTML.
 */
export class Beside {
  readonly aliases: Record<string, string> = {};
  readonly #mark = `beside-${randomUUID().slice(0, 8)}`;

  constructor(
    private readonly reader: Reader,
    private readonly roots: readonly string[],
  ) {}

  /** The file that a relative path names in the first of these folders that has it. */
  find(url: string, folders: readonly string[]): ReturnType<Reader['findFile']> | undefined {
    if (/^(?:[a-z][a-z\d+.-]*:|[\\/])/i.test(url)) return undefined;
    try {
      return this.reader.findFile(url, folders, this.roots);
    } catch {
      return undefined;
    }
  }

  /** Empty when there is no such file in the folder: core then tries baseDir, and reports what is wrong. */
  prefixFor(url: string, folder: string): string {
    const root = this.find(url, [folder])?.root;
    if (!root) return '';
    const alias = `${this.#mark}-${this.roots.indexOf(root)}/`;
    this.aliases[alias] = root;
    const steps = relative(root, folder).split(sep).filter(Boolean);
    // The last "./" shows `strip` where the prefix ends.
    return `${alias}${steps.map((step) => `${encode(step)}/`).join('')}./`;
  }

  /**
   * Gives back the paths as they were written, where they were not embedded. One that was made absolute has
   * lost its "./", and keeps the way to its folder.
   */
  strip(text: string): string {
    return text.replace(new RegExp(`${this.#mark}-\\d+/(?:(?:[\\w%.!~-]+/)*?\\./)?`, 'g'), '');
  }
}

/** MJML escapes nothing, so the prefix must be at home in any attribute and any `url()`. */
function encode(name: string): string {
  return encodeURIComponent(name).replace(/['()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
}
