// What a server gives the views of this folder. The watch page and the playground both draw a message with them.

export interface Finding {
  readonly code: string;
  readonly severity: 'error' | 'warning' | 'note';
  readonly message: string;
  readonly url?: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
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
  readonly width?: number;
  readonly height?: number;
}

export interface Letter {
  readonly subject: string;
  readonly size: string;
  readonly text?: string;
  readonly previewHtml: string;
  readonly tree: Part;
}

/** What the watch page is sent after each build. */
export interface WatchState {
  readonly file: string;
  /** Such as "1 error, 2 warnings". */
  readonly verdict: string;
  readonly findings: readonly Finding[];
  readonly letter?: Letter;
  /** This build gave no message, so any `letter` is from an earlier one. */
  readonly isStale?: boolean;
}
