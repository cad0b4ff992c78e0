import { abortable } from '../common/abort.js';
import type { Email } from '../common/email.js';
import type { Limits } from '../common/limits.js';
import { hostAndPort, isHttp } from '../common/url.js';
import { decodeCss } from '../css/syntax.js';
import { type Decoded, decodeText } from '../html/decode.js';
import { FileFinder, type FoundFile } from '../load/files/find-file.js';
import { readFile } from '../load/files/read-file.js';
import { embedHtml } from './embed.js';
import type { AdapterOptions } from './options.js';
import { downloadPage, type Html, type HtmlInput, readHtml } from './read-html.js';
import { checkOptions, type Settings } from './settings.js';

/** Checks the options, and runs an adapter's work for one message until it ends or a signal aborts. */
export async function withReader<T>(
  options: AdapterOptions,
  work: (reader: Reader) => Promise<T>,
  moreSignals: readonly (AbortSignal | undefined)[] = [],
): Promise<T> {
  const settings = checkOptions(options);
  return abortable([settings.signal, ...moreSignals], (signal) =>
    work(new Reader(options, settings, signal)),
  );
}

/** Reads what one message is made of, under core's guards, limits and cache. */
export class Reader {
  readonly baseDirs: readonly string[];
  readonly limits: Limits;
  readonly #finder: FileFinder;

  constructor(
    private readonly options: AdapterOptions,
    private readonly settings: Settings,
    readonly signal: AbortSignal,
  ) {
    this.#finder = new FileFinder(settings.archive, settings.onFile);
    this.baseDirs = settings.baseDirs;
    this.limits = settings.limits;
  }

  /** Reads and decodes any input of `embed`. With `trustHost`, the host of a URL may be private. */
  readHtml(input: HtmlInput, { trustHost = false } = {}): Promise<Html> {
    const isTrusted = trustHost && input instanceof URL && isHttp(input);
    return readHtml(input, isTrusted ? this.#trusting(input) : this.settings, this.signal);
  }

  /** The bytes at an address that a person typed, so its host may be private. `host` is for `privateHosts`. */
  async readTypedUrl(typed: URL) {
    const { asset, url, charset } = await downloadPage(typed, this.#trusting(typed), this.signal);
    return { content: asset.content, url, charset, host: hostAndPort(typed) };
  }

  #trusting(url: URL): Settings {
    return { ...this.settings, privateHosts: new Set([...this.settings.privateHosts, hostAndPort(url)]) };
  }

  /** Finds a path, spelled as HTML would spell it, in the first of the folders that has it. It must lie in a root. */
  findFile(path: string, folders: readonly string[], roots: readonly string[]): FoundFile {
    return this.#finder.find({ path: path.replaceAll('\\', '/'), folders, roots });
  }

  readImage(file: FoundFile): Buffer {
    return readFile(file, 'image', this.settings).content;
  }

  readText(file: FoundFile, kind: 'page' | 'stylesheet'): Promise<Decoded> {
    const { content } = readFile(file, kind, this.settings);
    return kind === 'page' ? decodeText(content) : decodeCss(content);
  }

  /** `embed`, with some options changed. HTML that `readHtml` gave keeps its folder, address and warnings. */
  async embed(html: string | Html, changes?: AdapterOptions): Promise<Email> {
    const settings = changes ? checkOptions({ ...this.options, ...changes }) : this.settings;
    return embedHtml(typeof html === 'string' ? await this.readHtml(html) : html, settings, this.signal);
  }
}
