import type { Warning } from './errors.js';

/** An embedded image, font or stylesheet, in the shape of a Nodemailer attachment. */
export interface InlinePart {
  cid: string;
  filename: string;
  contentType: string;
  /** Shared with the cache and with other messages: copy it before you change it. */
  content: Buffer;
  contentDisposition: 'inline';
  /** Where a download came from, without credentials or query. */
  contentLocation?: string;
}

/** Plain data: it spreads into `compose()` and into Nodemailer's `sendMail()`. */
export interface Email {
  html: string;
  text: string | undefined;
  attachments: InlinePart[];
  warnings: Warning[];
  /** The URLs that `data-embed="false"`, `exclude` or `budget` kept out, if any. The Nodemailer plugin leaves them alone too. */
  leftAlone?: string[];
}
