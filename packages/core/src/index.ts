export type { Email, InlinePart } from './email.js';
export { embed } from './embed/embed.js';
export { createMimeStream } from './embed/mime-stream.js';
export { MailinlayError, type Warning } from './errors.js';
export { type Cache, createCache } from './load/cache.js';
export type { Attachment } from './mime/attachment.js';
export { compose, type Message, type MessageFields, type MessageInput } from './mime/compose.js';
export type { MimeNode } from './mime/node.js';
export type { EmbedOptions, Transform } from './options.js';
