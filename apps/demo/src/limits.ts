const MB = 1024 ** 2;

export const LIMITS = {
  draftBytes: 2 * MB,
  imageBytes: 10 * MB,
  /** Stylesheets, fonts and includes count too. */
  images: 100,
  messageBytes: 25 * MB,
  /** Kept of what the editor sent: this many samples, and this many drafts. */
  messages: 20,
  /** Listed of all other mail. The rest stays in the drop folder. */
  listed: 100,
};
