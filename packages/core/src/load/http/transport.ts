export const REQUESTS_PER_HOST = 10;

/** The reply headers that anything here reads. */
const HEADER_NAMES = [
  'age',
  'cache-control',
  'content-encoding',
  'content-length',
  'content-type',
  'date',
  'etag',
  'expires',
  'last-modified',
  'location',
  'pragma',
  'retry-after',
  'transfer-encoding',
  'vary',
] as const;

export type Headers = { readonly [Name in (typeof HEADER_NAMES)[number]]?: string | undefined };

export function pickHeaders(read: (name: keyof Headers) => string | null | undefined): Headers {
  return Object.fromEntries(HEADER_NAMES.map((name) => [name, read(name)]).filter(([, value]) => value));
}

interface RequestOptions {
  readonly headers: Record<string, string>;
  /** The host may be private. */
  readonly trusted: boolean;
  readonly isRetry: boolean;
  readonly timeoutMs: number;
  readonly signal: AbortSignal;
}

export interface Answer {
  readonly status: number;
  readonly headers: Headers;
  /** Decompressed. It fails when more than `limit` bytes arrive to be decompressed. */
  body(limit: number): AsyncIterable<Uint8Array>;
  close(): void | Promise<void>;
}

/** Sends one GET, follows no redirect, and answers as soon as the headers are there. */
export type Transport = (url: URL, options: RequestOptions) => Promise<Answer>;
