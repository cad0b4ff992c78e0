const MB = 1024 ** 2;

export const LIMITS = {
  draftBytes: 2 * MB,
  imageBytes: 10 * MB,
  images: 20,
  messageBytes: 25 * MB,
  /** In the inbox, and in the drop folder. */
  messages: 20,
};
