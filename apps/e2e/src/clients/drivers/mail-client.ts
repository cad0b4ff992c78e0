/** What a reader has before them once a message has loaded. */
export interface View {
  /** A PNG of the body, without the previews of attachments that clients put under it. */
  readonly screenshot: Buffer;
  /** The names in the attachment list. */
  readonly listed: readonly string[];
  /** The client says that it has blocked remote content. */
  readonly banner: boolean;
}

export interface MailClient {
  readonly version: string;
  open(message: Buffer): Promise<View>;
  close(): Promise<void>;
}
