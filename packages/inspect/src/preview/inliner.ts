import { Edits, sniff } from '@mailinlay/core/internal';
import { escapeHtml } from '../escape.js';
import type { Link, Source, Sources } from '../links.js';
import { printable } from '../printable.js';
import type { Part } from '../read/part.js';

/** An image is written out each time it is used, so a small message could make an endless page. */
const MAX_CHARACTERS = 128 * 1024 ** 2;
/** A stylesheet takes effect where it is first written, so its repeats get little room. */
const MAX_REPEATED_CSS = 256 * 1024;
const MAX_IMPORT_DEPTH = 4;

/** Puts parts into the HTML as `data:` URLs. */
export class Inliner {
  readonly #urls = new Map<Part, string>();
  #left = MAX_CHARACTERS;
  #repeatedCss = 0;
  /** Something was left out, to keep the page within its limit. */
  hasOmitted = false;

  constructor(private readonly sources: Sources) {}

  /** Whether the page has room for so many more characters. */
  admits(length: number): boolean {
    const fits = length <= this.#left;
    if (fits) this.#left -= length;
    else this.hasOmitted = true;
    return fits;
  }

  resolve({ text, links, mentions }: Source, depth = 0): string {
    const edits = new Edits(text);
    for (const link of links) this.#resolveLink(edits, link, depth);
    // Links lead nowhere in the preview, so a tooltip tells where they would.
    for (const { element, url } of mentions) {
      if (element.name === 'a' && !element.outlookOnly)
        edits.addAttribute(element, 'title', printable(url).replaceAll('<', '%3C'));
    }
    return edits.toString();
  }

  urlOf(part: Part, depth = 0): string | undefined {
    const source = this.sources.get(part);
    const sheet = source?.page === part ? undefined : source;
    const known = this.#urls.get(part);
    if (sheet && known) {
      this.#repeatedCss += known.length;
      if (this.#repeatedCss > MAX_REPEATED_CSS) {
        this.hasOmitted = true;
        return undefined;
      }
    }
    const url = known ?? this.#encode(part, sheet, depth);
    return this.admits(url.length) ? url : undefined;
  }

  #encode(part: Part, sheet: Source | undefined, depth: number): string {
    // Until it is ready it is empty, which ends a loop of imports.
    this.#urls.set(part, 'data:,');
    const [type, content] = sheet
      ? [
          'text/css;charset=utf-8',
          Buffer.from(depth < MAX_IMPORT_DEPTH ? this.resolve(sheet, depth + 1) : ''),
        ]
      : [sniff(part.content)?.contentType ?? 'application/octet-stream', part.content];
    const url = `data:${type};base64,${content.toString('base64')}`;
    this.#urls.set(part, url);
    return url;
  }

  #resolveLink(edits: Edits, { reference, target, kind }: Link, depth: number): void {
    const { role, element, attribute, quote = '' } = reference;
    if (role === 'preload') return;
    const url = target && this.urlOf(target, depth);
    if (role === 'stylesheet' && attribute && (url || kind === 'data')) {
      // No <link> is left in the preview.
      const media = escapeHtml(element.attributes.find(({ name }) => name === 'media')?.value ?? 'all');
      const href = url ?? reference.url.replace(/["\\<\r\n]/g, encodeURIComponent);
      edits.replace(element, `<style media="${media}">@import "${href}";</style>`);
    } else if (url) edits.replace(reference, quote + url + quote);
  }
}
