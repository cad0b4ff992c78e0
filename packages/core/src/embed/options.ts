import type { Limits } from '../common/limits.js';
import type { Cache } from '../load/cache.js';
import type { Archive } from '../load/files/find-file.js';
import type { Fetch } from '../load/http/fetch-transport.js';
import type { LoadHook } from '../load/loader.js';
import type { Transform } from '../load/transform.js';
import type { Mode } from '../rewrite/plan.js';
import type { Reason } from '../rewrite/resolution.js';
import type { Origin } from './report.js';

export type Folder = string | URL;

export interface Budget {
  /** An image over this many bytes stays a link. */
  readonly imageBytes?: number;
  /** Then the heaviest do, until the rest fit in this many. */
  readonly totalBytes?: number;
}

/** What became of one reference. */
export interface Resource {
  /** Without credentials or query. */
  readonly url: string;
  readonly line?: number;
  readonly column?: number;
  readonly outcome: 'embedded' | 'linked' | 'removed';
  /** Where an embedded one came from, or why another is not embedded. For a failure, its code. */
  readonly reason: 'local' | 'remote' | 'preload' | Reason;
  /** Of its part. A stylesheet that is written into the HTML has none. */
  readonly cid?: string;
  /** Its weight after and before `transform`, if it was loaded. */
  readonly bytes?: number;
  readonly sourceBytes?: number;
}

export interface EmbedOptions {
  /** The folder, or folders tried in order, that files may come from. With none, no file is read. */
  readonly baseDir?: Folder | readonly Folder[];
  /** The base for relative links, and for references that are not files. */
  readonly baseUrl?: string | URL;
  /** URL prefix to a folder, or to folders tried in order. What matches is read from disk, never fetched. */
  readonly aliases?: Readonly<Record<string, Folder | readonly Folder[]>>;
  /** Which `http(s)` URLs are fetched. The rest stay as they are. Default `true`. */
  readonly remote?: boolean | ((url: URL) => boolean);
  /** Hosts (`name` or `name:port`) that may be on loopback or a private network. */
  readonly privateHosts?: readonly string[];
  /** Makes each request, for a proxy, a login or a User-Agent. It must pass its second argument on. */
  readonly fetch?: Fetch;
  /** Asked first for each absolute URL that is to be embedded, even when `remote` is `false`. */
  readonly load?: LoadHook;
  /** Changes an image before it gets its cid. */
  readonly transform?: Transform;
  /** A CSS inliner, such as juice. It gets the HTML once the stylesheets are in `<style>`, before images are loaded. */
  readonly inlineCss?: (html: string) => string | Promise<string>;
  /** In CSS pixels. An embedded `img` with no stated width is fitted to it. */
  readonly maxImageWidth?: number;
  /** Heavier images stay links, if readers can fetch them. They are weighed after `transform`. */
  readonly budget?: Budget;
  /** A CSS selector of elements to leave alone. */
  readonly exclude?: string;
  /** Default `'compatible'`: embed what mail clients show when it is embedded. */
  readonly mode?: Mode;
  /** The text part, a function that makes it from the HTML, or `false` for none. Default: generated. */
  readonly text?: string | false | ((html: string) => string | Promise<string>);
  /** By default a local failure throws, and a remote one keeps its URL with a warning. */
  readonly onError?: 'throw' | 'keep' | 'remove';
  readonly limits?: Partial<Limits>;
  /** Default: one cache of 64 MB for the process. */
  readonly cache?: Cache | false;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: { readonly done: number; readonly total: number }) => void;
  /** Told what became of each reference, in source order. */
  readonly onResource?: (resource: Resource) => void;
}

/** What our own packages may give besides. */
export interface AdapterOptions extends EmbedOptions {
  /** The `leftAlone` of an earlier pass over this HTML. */
  readonly leftAlone?: readonly string[];
  /** Told of each path that is read or looked for, before that happens. */
  readonly onFile?: (path: string) => void;
  /** For `check`: what would stop the message becomes a warning with `fatal: true`, so that every fault is found. */
  readonly keepGoing?: boolean;
  /** What the HTML was made from, for an adapter whose users have never seen that HTML. */
  readonly origin?: Origin;
  /** Stands in for one folder, which `baseDir` can then name. */
  readonly archive?: Archive;
}
