import type { Readable, Writable } from 'node:stream';
import type { Warning } from '@mailinlay/core';

// The parts of Nodemailer that the plugin touches. They are alike in versions 6 to 10.

/** An attachment, an alternative, or the object form of `html`. */
export interface Entry {
  readonly content?: Content;
  readonly path?: string | false;
  readonly href?: string | false;
  readonly httpHeaders?: unknown;
  readonly tls?: unknown;
  readonly raw?: Content;
  readonly encoding?: string;
  readonly contentType?: string;
  readonly contentDisposition?: string;
  readonly contentLocation?: string;
  readonly filename?: string | false;
  readonly cid?: string;
  readonly headers?: Record<string, unknown> | { key: string; value: unknown }[];
}

export type Content = string | Uint8Array | Readable | Entry;

export function isEntry(content: Content): content is Entry {
  return typeof content === 'object' && !(content instanceof Uint8Array) && !('pipe' in content);
}

export function listOf(entries: Entry | Entry[] | undefined): Entry[] {
  if (Array.isArray(entries)) return entries;
  return entries ? [entries] : [];
}

export interface MailData {
  html?: Content;
  text?: Content;
  alternatives?: Entry | Entry[];
  attachments?: Entry | Entry[];
  embed?: boolean | object;
  /** These two are from a spread `Email`. */
  readonly leftAlone?: string[];
  readonly warnings?: readonly Warning[];
  readonly amp?: Content;
  readonly watchHtml?: Content;
  readonly icalEvent?: Content;
  readonly raw?: unknown;
  readonly encoding?: string;
  readonly textEncoding?: string;
  readonly signal?: AbortSignal;
  readonly attachDataUrls?: boolean;
  readonly disableFileAccess?: boolean;
  readonly disableUrlAccess?: boolean;
}

export interface TreeNode {
  childNodes: TreeNode[];
  parentNode: TreeNode | false;
  readonly content?: unknown;
  readonly _raw?: unknown;
  readonly _headers: readonly { readonly key: string; readonly value: unknown }[];
  /** Set by `buildHeaders()`. */
  readonly boundary?: string | false;
  getTransferEncoding(): string | false;
  getHeader(name: string): unknown;
  setHeader(name: string, value: string | object): unknown;
  buildHeaders(): string;
  stream(output: Writable, options: unknown, done: Callback): void;
}

export type Callback = (error?: Error | null) => void;

export interface Mail {
  readonly data: MailData;
  /** There from the `stream` step on. */
  readonly message: TreeNode;
  readonly mailer: {
    readonly options?: { readonly attachDataUrls?: boolean };
    readonly _userPlugins?: { readonly compile?: readonly unknown[] };
    use(step: 'stream', plugin: (mail: Mail, callback: Callback) => void): unknown;
  };
  resolveContent(
    holder: object,
    key: string,
    callback: (error: Error | null, content: string | Buffer) => void,
  ): void;
}
