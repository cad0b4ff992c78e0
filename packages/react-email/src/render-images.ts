import { randomUUID } from 'node:crypto';
import { realpath } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { type Email, MailinlayError } from '@mailinlay/core';
import { messageOf, type Reader } from '@mailinlay/core/internal';
import type { Collector } from './current-render.js';
import { dataUri } from './data-uri.js';
import { isPromise, NOT_AN_IMAGE_SOURCE, normalize } from './image-source.js';

/**
 * The images of one render. Each stands in the HTML as a URL that only this render knows, so nothing
 * has to suspend, and core asks for the bytes through `load`.
 */
export class RenderImages implements Collector {
  readonly #prefix = `inline-image://${randomUUID().slice(0, 13)}/`;
  readonly #standIn = new RegExp(`${this.#prefix}(\\d+)/(?:[\\w%.-]*\\.\\w+|image)`, 'g');
  readonly #known = new Map<unknown, { url: string; copy: Buffer | undefined }>();
  readonly #pending: Promise<unknown>[] = [];
  readonly #images = new Map<number, Uint8Array | URL>();
  #isOpen = true;

  constructor(private readonly reader: Reader) {}

  add(source: unknown): string | undefined {
    if (!this.#isOpen) return undefined;
    const image = isPromise(source) ? source : checked(source);
    if (typeof image === 'string') return image;
    const known = this.#known.get(source);
    // Bytes are copied and compared, since a template may draw its next image into the same buffer.
    const isBytes = image instanceof Uint8Array;
    if (known && !(isBytes && known.copy?.compare(image))) return known.url;
    const copy = isBytes ? Buffer.from(image) : undefined;
    const pending = Promise.resolve(copy ?? image);
    // It may fail before the render is over, or never be shown.
    pending.catch(() => {});
    const url = this.#urlOf(this.#pending.push(pending) - 1);
    this.#known.set(source, { url, copy });
    return url;
  }

  /** Timers that a render started keep its context, and must not add to it later. */
  close(): void {
    this.#isOpen = false;
  }

  /** Waits for the images that the HTML shows. One that turns out to be a plain URL is written in. */
  async settle(html: string): Promise<string> {
    const shown = new Set(Array.from(html.matchAll(this.#standIn), ([, index]) => Number(index)));
    const urls = new Map<number, string>();
    await Promise.all(
      Array.from(shown, async (index) => {
        const image = checked(await this.#pending[index]?.catch(rejected));
        if (typeof image !== 'string') this.#images.set(index, image);
        urls.set(index, typeof image === 'string' ? escapeUrl(image) : this.#urlOf(index, image));
      }),
    );
    return html.replace(this.#standIn, (standIn, index) => urls.get(Number(index)) ?? standIn);
  }

  owns(url: URL): boolean {
    return url.href.startsWith(this.#prefix);
  }

  async load(url: URL): Promise<Uint8Array | undefined> {
    const image = this.#images.get(Number(url.pathname.split('/')[1]));
    if (!(image instanceof URL)) return image;
    const path = await realpath(image).catch((cause) => {
      const message = `the file cannot be found (${messageOf(cause)}). Correct the URL, or ship the file with the code.`;
      throw new MailinlayError('FILE_NOT_FOUND', message, { cause });
    });
    const folders = [dirname(path)];
    return this.reader.readImage(this.reader.findFile(encodeURIComponent(basename(path)), folders, folders));
  }

  /** An image that was not embedded, such as one with `data-embed="false"`, becomes a data: URI. */
  async inlineRest(email: Email): Promise<Email> {
    const uris = new Map<string, string>();
    for (const url of new Set(email.html.match(this.#standIn))) {
      const bytes = await this.load(new URL(url)).catch(() => undefined);
      uris.set(url, (bytes && dataUri(bytes)) ?? '');
    }
    const inline = (text: string) => text.replace(this.#standIn, (url) => uris.get(url) ?? '');
    return {
      ...email,
      html: inline(email.html),
      ...(email.leftAlone && { leftAlone: email.leftAlone.map(inline) }),
    };
  }

  /** Its last segment names the part. */
  #urlOf(index: number, image?: Uint8Array | URL): string {
    const name = image instanceof URL ? /[^/]*\.\w+$/.exec(image.pathname)?.[0] : undefined;
    return `${this.#prefix}${index}/${name?.replace(/[^\w%.-]/g, percentEncode) ?? 'image'}`;
  }
}

function checked(source: unknown): Uint8Array | URL | string {
  const image = normalize(source);
  if (image !== undefined) return image;
  const given = source === null || source === undefined ? source : Object.prototype.toString.call(source);
  throw new MailinlayError('INVALID_IMAGE_SOURCE', `${NOT_AN_IMAGE_SOURCE} One was given ${given}.`);
}

function rejected(cause: unknown): never {
  const message = `The promise of an image failed (${messageOf(cause)}). Make it give bytes, a URL or an image import.`;
  throw new MailinlayError('LOAD_FAILED', message, { cause });
}

/** React never saw this text, and it may land in an attribute or in a `url()`. */
function escapeUrl(url: string): string {
  return url.replace(/["'<>()\\ \t\r\n\f]|&(?=#?\w+;)/g, percentEncode);
}

function percentEncode(character: string): string {
  return `%${character.charCodeAt(0).toString(16).padStart(2, '0').toUpperCase()}`;
}
