// What the server and the page say to each other.

import type { Finding, Letter } from '@mailinlay/cli/internal';

export type { Finding };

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

export interface Draft extends Sample, Options {
  /** It is the visitor's own work and no edit of the sample, so the sample's files are closed to it. */
  readonly isOwn?: boolean;
}

/** Why a request was refused. */
export interface Failure extends Finding {
  /** The emails of a zip that has several. */
  readonly choices?: readonly string[];
  /** Each file that a draft lacks. */
  readonly missing?: readonly Pick<Finding, 'url' | 'line'>[];
}

/** A message, as read back from its bytes. */
export interface Reading extends Letter {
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

/** What is known of a message besides its bytes. */
export interface Note {
  readonly origin: string;
  /** For a message that the playground made. */
  readonly options?: Options;
  readonly warnings: readonly Finding[];
  readonly madeFrom?: 'sample' | 'draft' | 'zip' | 'repair';
  /** Known until the playground stops. */
  readonly draft?: Draft;
}

export interface Message extends Reading, Summary, Note {}

export interface Comparison {
  readonly mixed: Reading;
  readonly related: Reading;
  readonly ours: Reading;
}

export interface Upload {
  readonly name: string;
  readonly isImage: boolean;
  readonly thumbnail?: string;
}

export interface Setup {
  readonly samples: readonly Sample[];
  readonly smtpUrl: string;
  readonly dropFolder: string;
}
