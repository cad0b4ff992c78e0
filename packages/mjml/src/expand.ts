import { dirname } from 'node:path';
import { MailinlayError } from '@mailinlay/core';
import {
  Edits,
  type Fault,
  formatBytes,
  inWords,
  type Reader,
  redact,
  sourceOf,
} from '@mailinlay/core/internal';
import type { Beside } from './beside.js';
import type { Written } from './embed-html.js';
import { includedFile, readInclude } from './include-file.js';
import { type Include, outline, type Span } from './outline.js';
import { type Piece, placesIn, type SourceFile, whole } from './pieces.js';
import { mentionsIn } from './references.js';

interface Opened extends SourceFile {
  readonly folder: string | undefined;
  /** The real paths of this file and of the includes that led to it. */
  readonly chain: readonly string[];
}

/**
 * Puts included files in place before MJML sees the source. MJML 4 would read any file on the machine,
 * MJML 5 drops what it refuses, and both read everything as UTF-8.
 */
export class Expander {
  readonly warnings: Fault[] = [];
  readonly #files: SourceFile[] = [];
  #bytes = 0;

  constructor(
    private readonly reader: Reader,
    /** The folders that files may come from. */
    private readonly roots: readonly string[],
    private readonly beside: Beside,
    private readonly preprocess: (mjml: string) => string,
    /** For `check`: an include that fails is a fault among the others, and each fault names its file. */
    private readonly keepGoing: boolean,
  ) {}

  async expand(text: string, folder: string | undefined): Promise<Piece[]> {
    const file: Opened = { text: this.preprocess(withLineFeeds(text)), folder, chain: [] };
    this.#files.push(file);
    const { mjml, 'mj-head': head, includes } = outline(file.text);
    if (!mjml) {
      const message = 'This is not an MJML document. Put it inside <mjml><mj-body>…</mj-body></mjml>.';
      throw new MailinlayError('INVALID_MJML', message);
    }
    if (includes.length === 0) return [whole(file)];
    const at = head?.end ?? mjml.start;
    const forHead = new Head();
    const before = await this.#splice(file, { start: 0, end: at }, includes, forHead);
    const after = await this.#splice(file, { start: at, end: file.text.length }, includes, forHead);
    const added = forHead.all();
    return [...before, ...(head ? added : wrap('<mj-head>', added, '</mj-head>')), ...after];
  }

  /** Where each reference was written. */
  *references(): Iterable<Written> {
    for (const file of this.#files) {
      const placeOf = placesIn(file);
      for (const { url, start } of this.#mentionsIn(file.text)) yield { url, place: placeOf(start) };
    }
  }

  /** A span of a file with its includes in place. What they hold for the head goes to `head`. */
  async #splice(file: Opened, span: Span, includes: readonly Include[], head: Head) {
    const pieces: Piece[] = [];
    let { start } = span;
    for (const include of includes) {
      if (include.start < span.start || include.start >= span.end) continue;
      pieces.push({ file, start, end: include.start }, ...(await this.#include(file, include, head)));
      // Order decides which of two styles wins.
      if (include.parent === 'mj-head') pieces.push(...head.elements.splice(0));
      start = include.end;
    }
    return [...pieces, { file, start, end: span.end }];
  }

  async #include(parent: Opened, include: Include, head: Head): Promise<Piece[]> {
    const file = await this.#open(parent, include).catch((error) => this.#fail(parent, include, error));
    if (!file) return [];
    const { type } = include.attributes;
    if (type === 'html') return [whole(file)];
    if (type === 'css') {
      head.styles.push(whole(file));
      return [];
    }
    const { mjml, 'mj-head': ownHead, 'mj-body': body, includes } = outline(file.text);
    const inner = new Head();
    const splice = (span: Span | undefined) => (span ? this.#splice(file, span, includes, inner) : []);
    const top = await splice(ownHead);
    const { start = 0, end = 0 } = ownHead?.outer ?? {};
    const pieces = mjml
      ? await splice(body)
      : [
          ...(await splice({ start: 0, end: start })),
          ...(await splice({ start: end, end: file.text.length })),
        ];
    head.elements.push(...top, ...inner.all());
    return pieces;
  }

  async #open(parent: Opened, { attributes }: Include): Promise<Opened> {
    const { path = '', type } = attributes;
    const kind = type === 'css' || type === 'html' ? type : 'mjml';
    this.reader.signal.throwIfAborted();
    if (!path.trim()) throw new MailinlayError('INVALID_MJML', 'it has no path. Add path="…".');
    const found = await readInclude(path.trim(), kind, parent.folder, this.roots, this.reader);
    if (parent.chain.includes(found.realPath)) {
      throw new MailinlayError('CIRCULAR_INCLUDE', 'it leads back to itself. Remove one of the includes.');
    }
    this.#count(found.text);
    const folder = dirname(found.path);
    const included = includedFile(found.path, this.roots.at(-1) ?? '');
    const source = this.keepGoing && { source: { file: included.path } };
    for (const warning of found.warnings)
      this.warnings.push({ ...warning, message: `${included.name}: ${warning.message}`, ...source });
    const own = withLineFeeds(found.text);
    const inline = attributes['css-inline'] === 'inline' ? ' inline="inline"' : '';
    let text = `<mj-raw>${own}</mj-raw>`;
    if (kind === 'css') text = `<mj-style${inline}>${own}</mj-style>`;
    if (kind === 'mjml') text = closed(this.preprocess(own));
    const file = {
      text: this.#rebase(text, folder),
      included,
      folder,
      chain: [...parent.chain, found.realPath],
    };
    this.#files.push(file);
    return file;
  }

  #fail(parent: Opened, { attributes, start }: Include, error: unknown): undefined {
    if (!(error instanceof MailinlayError) || this.reader.signal.aborted) throw error;
    const { code, cause } = error;
    const place = placesIn(parent)(start);
    const at = { url: redact(attributes.path ?? ''), line: place.line, column: place.column };
    const message = `Cannot include "${at.url}" (${inWords(place)}): ${error.message}`;
    // Past a limit, every further include would fail as well.
    const isOverLimit = code === 'TOO_MANY_RESOURCES' || code === 'HTML_TOO_LARGE';
    if (!this.keepGoing || isOverLimit) throw new MailinlayError(code, message, { ...at, cause });
    this.warnings.push({ code, message, ...at, fatal: true, source: sourceOf(place) });
  }

  /** Files that each include the next one twice grow without bound. */
  #count(text: string): void {
    const { resources, htmlBytes } = this.reader.limits;
    if (this.#files.length > resources) {
      const message = `the message has more than ${resources} includes. Use fewer, or raise limits.resources.`;
      throw new MailinlayError('TOO_MANY_RESOURCES', message);
    }
    this.#bytes += Buffer.byteLength(text);
    if (this.#bytes > htmlBytes) {
      const message = `the includes are over ${formatBytes(htmlBytes)} in all. Shorten them, or raise limits.htmlBytes.`;
      throw new MailinlayError('HTML_TOO_LARGE', message);
    }
  }

  #rebase(text: string, folder: string): string {
    const edits = new Edits(text);
    for (const { url, start } of this.#mentionsIn(text))
      edits.insert(start, this.beside.prefixFor(url, folder));
    return edits.toString();
  }

  #mentionsIn(text: string) {
    return mentionsIn(text, this.reader.limits.elements);
  }
}

/** What includes add to a head. As in MJML, included stylesheets come last. */
class Head {
  readonly elements: Piece[] = [];
  readonly styles: Piece[] = [];

  all(): Piece[] {
    return [...this.elements, ...this.styles];
  }
}

function wrap(open: string, pieces: Piece[], close: string): Piece[] {
  return pieces.length === 0 ? [] : [whole({ text: open }), ...pieces, whole({ text: close })];
}

/** MJML parses each file alone, so what one leaves open ends with it. */
function closed(mjml: string): string {
  return mjml + outline(mjml).missingEndTags;
}

/** MJML counts only LF as a line end, and copies the others into the HTML. */
function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}
