import { randomUUID } from 'node:crypto';
import type { Email, InlinePart, Warning } from '@mailinlay/core';
import { cidOf, sniff } from '@mailinlay/core/internal';
import type { Part } from '../read/part.js';
import { toFile } from './files.js';

interface Entry {
  readonly part: Part;
  /** What the message called it. */
  readonly written: string;
  /** A stylesheet is served with its own references rewritten. */
  readonly content: Buffer;
}

/** Offers the parts of a message to `embed` under URLs of their own, so that they are treated like any image. */
export class Shelf {
  /** The parts that the finished HTML uses. */
  readonly used = new Set<Part>();
  /** No message can name it in advance. */
  readonly #root = `part://${randomUUID().slice(0, 8)}/`;
  readonly #urlPattern = new RegExp(`${this.#root}(\\d+)/[\\w%.~…-]*`, 'g');
  readonly #entries: Entry[] = [];
  readonly #urls = new Map<Part, string>();
  readonly #direct = new Map<Part, InlinePart>();

  urlOf(part: Part, written: string, rewritten?: string): string {
    const known = this.#urls.get(part);
    if (known) return known;
    const entry = { part, written, content: rewritten === undefined ? part.content : Buffer.from(rewritten) };
    const url = `${this.#root}${this.#entries.push(entry) - 1}/${asSegment(toFile(part).filename)}`;
    this.#urls.set(part, url);
    return url;
  }

  /** The `cid:` URL of a part that `embed` does not load, such as the target of a hyperlink. */
  cidOf(part: Part): string {
    const inline = this.#direct.get(part) ?? toInline(part);
    this.#direct.set(part, inline);
    this.used.add(part);
    return `cid:${inline.cid}`;
  }

  readonly load = ({ href }: URL): Buffer | undefined => {
    if (!href.startsWith(this.#root)) return undefined;
    const entry = this.#entries[Number.parseInt(href.slice(this.#root.length), 10)];
    if (entry) this.used.add(entry.part);
    return entry?.content;
  };

  /** Takes our URLs out of what `embed` gave. A part that it refused or left alone still goes with the HTML. */
  settle({ html, text, attachments, warnings, leftAlone = [] }: Email): Email {
    const settled = this.#replace(html, ({ part }) => this.cidOf(part));
    const byCid = new Map([...this.#direct.values(), ...attachments].map((part) => [part.cid, part]));
    const others = leftAlone.filter((url) => !url.startsWith(this.#root));
    return {
      html: settled,
      text,
      attachments: [...byCid.values()],
      warnings: warnings.map((warning) => this.#reworded(warning)),
      ...(others.length > 0 && { leftAlone: others }),
    };
  }

  /** A text with the message's own URLs in place of ours. */
  asWritten(text: string): string {
    return this.#replace(text, ({ written }) => written);
  }

  #reworded({ message, url, ...rest }: Warning): Warning {
    return { ...rest, message: this.asWritten(message), ...(url && { url: this.asWritten(url) }) };
  }

  #replace(text: string, replacement: (entry: Entry) => string): string {
    return text.replace(this.#urlPattern, (url, index) => {
      const entry = this.#entries[Number(index)];
      return entry ? replacement(entry) : url;
    });
  }
}

/** `embed` names a part after the end of its URL, which must not read as a template tag or a query. */
function asSegment(filename: string): string {
  const encoded = encodeURIComponent(filename.replace(/[{}?;]/g, '_'));
  return encoded.replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
}

function toInline(part: Part): InlinePart {
  const file = toFile(part);
  const contentType = sniff(part.content)?.contentType ?? file.contentType;
  return { ...file, contentType, cid: cidOf(part.content), contentDisposition: 'inline' };
}
