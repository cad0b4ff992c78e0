// What the other Mailinlay packages share with core. They pin core's exact version: this is not public API.

export { onAbort } from './abort.js';
export {
  cidInCssWarning,
  htmlSizeWarning,
  imageFormatWarning,
  messageSizeWarning,
} from './client-warnings.js';
export { abortable } from './embed/embed.js';
export { amend, hasOptOuts } from './embed/opt-outs.js';
export { formatBytes, invalidOption, messageOf, redact } from './errors.js';
export { decodeCss, decodeText } from './input/decode.js';
export { cannotRead, readHtml } from './input/read-html.js';
export { FileFinder, isInside } from './load/find-file.js';
export { readFile } from './load/read-file.js';
export { hostAndPort } from './load/source.js';
export { sniff } from './media-type.js';
export { contentLocations } from './mime/attachment.js';
export { base64Size, sharedBase64 } from './mime/base64.js';
export { bareCid, relate } from './mime/cids.js';
export { checkLayout } from './mime/compose.js';
export { encodeQuotedPrintable } from './mime/quoted-printable.js';
export { resolveOptions } from './options.js';
export { Edits, escapeValue } from './rewrite/edits.js';
export { attributeValue, type Element } from './scan/document.js';
export { isOnePixel } from './scan/inline-style.js';
export { parse } from './scan/parse.js';
export { positionOf, positions } from './scan/position.js';
export { isLoadable, isPlaceholder, type Reference, Scanner } from './scan/references.js';
export { titleOf } from './text/title.js';
