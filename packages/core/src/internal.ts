// The door for our other packages, described in docs/architecture.md. They pin core's exact version: this is not public API.

export { Parser } from 'htmlparser2';
export { withTimeLimit } from './common/abort.js';
export * as clientWarnings from './common/client-warnings.js';
export { formatBytes, invalidOption, messageOf, redact } from './common/errors.js';
export { sniff } from './common/media-type.js';
export { Queue } from './common/queue.js';
export { buildTree, composeAround } from './compose/compose.js';
export { type PlacedAttachment, placeAttachments } from './compose/place-attachments.js';
export { processWarner, warnerOf } from './compose/warnings.js';
export type { AdapterOptions } from './embed/options.js';
export { cannotRead, type Html } from './embed/read-html.js';
export { type Reader, withReader } from './embed/reader.js';
export { type Fault, inWords, type Origin, type SourcePlace, sourceOf } from './embed/report.js';
export { checkOptions } from './embed/settings.js';
export { decodeText } from './html/decode.js';
export type { Element } from './html/document.js';
export { Edits } from './html/edits.js';
export { positionsIn } from './html/position.js';
export { cidOf } from './load/asset.js';
export { encodeBody } from './mime/encode-body.js';
export { essenceOf, extensionOf } from './mime/file-types.js';
export { isEightBit } from './mime/node.js';
export { joinSmall } from './mime/writer.js';
export type { Reference } from './references/reference.js';
export { type Scan, scanHtml } from './references/scan-html.js';
export { findRepaired } from './rewrite/repairs/find-repaired.js';
export { isPlaceholder, Template } from './template/tags.js';
