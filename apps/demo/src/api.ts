// What the server and the page say to each other.

export type Kind = 'html' | 'mjml' | 'react';

export interface Sample {
  readonly kind: Kind;
  readonly subject: string;
  /** HTML, MJML, or the React template's props as JSON. */
  readonly source: string;
}

export interface Options {
  readonly mode: 'compatible' | 'self-contained' | 'all';
  readonly layout: 'related' | 'alternative';
  readonly optimize: boolean;
}

export interface Draft extends Sample, Options {}

/** An error, a warning given while sending, or a problem found in what arrived. */
export interface Finding {
  readonly code: string;
  readonly severity: 'error' | 'warning';
  readonly message: string;
  readonly url?: string;
  readonly line?: number;
  /** The emails of a zip that has several. */
  readonly choices?: readonly string[];
}

export interface Part {
  readonly contentType: string;
  readonly size: string;
  readonly filename?: string;
  readonly cid?: string;
  readonly picture?: Picture;
  readonly children: readonly Part[];
}

export interface Picture {
  /** A `data:` URL. */
  readonly thumbnail: string;
  readonly width: number;
  readonly height: number;
}

/** A message, as read back from its bytes. */
export interface Reading {
  readonly subject: string;
  readonly size: string;
  readonly text?: string;
  readonly previewHtml: string;
  readonly tree: Part;
  readonly problems: readonly Finding[];
}

export interface Summary {
  readonly id: string;
  readonly subject: string;
  readonly size: string;
  /** How it came to be in the inbox. */
  readonly origin: string;
  readonly thumbnail?: string;
}

export interface Message extends Reading, Summary {
  readonly warnings: readonly Finding[];
  /** For a message that the playground made. */
  readonly options?: Options;
  readonly draft?: Draft;
}

export interface Comparison {
  readonly mixed: Reading;
  readonly related: Reading;
  readonly ours: Reading;
}

export interface Upload {
  readonly name: string;
  readonly thumbnail?: string;
}

export interface Setup {
  readonly samples: readonly Sample[];
  readonly smtpUrl: string;
}
